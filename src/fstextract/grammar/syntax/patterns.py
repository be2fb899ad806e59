"""Build the syntax tree of a grammar file: its pattern, alternatives, named parts, word lists and imports."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pynini

from fstextract.core.suggestions import suggest
from fstextract.grammar.syntax import regex
from fstextract.grammar.syntax.characters import PatternError
from fstextract.grammar.syntax.fst_files import read_rules, relabelled
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, is_number, read_source
from fstextract.grammar.syntax.tree import STATE_LIMIT, Automaton, Choice, Fallback, Marked, Node, Words
from fstextract.grammar.syntax.word_lists import read_word_list
from fstextract.grammar.values.value_template import ValueTemplate

KEYS = (
    *("pattern", "name", "description", "aliases", "region", "version", "import", "parts", "spaces"),
    *("drop", "value", "check", "range", "years", "near", "position", "phrase", "reader", "examples"),
)
_NEWER_KEYS = ("phrase", "reader")  # older files may have parts of these names
_MATCHERS = ("pattern", "words", "fst")
_ALTERNATIVE_KEYS = (*_MATCHERS, "rule", "cost", "value", "fallback")
_SPACES = ("loose", "required", "exact")
_HIGHEST_COST = 100

Imported = dict[Path, "Patterns | None"]  # the files read so far; None while one's own imports are being read


class Patterns:
    """The patterns of one file. A part is parsed when it is first used."""

    def __init__(self, source: Source, imported: Imported) -> None:
        source.refuse_unknown_keys(source.table, KEYS)
        self.source = source
        self.spaces = source.text_at("spaces", _SPACES[0])
        if self.spaces not in _SPACES:
            raise source.error(f"spaces can't be {self.spaces!r}. {suggest(self.spaces, _SPACES)}", "spaces")
        self._specs = source.table_at("parts")
        self._trees: dict[str, Node | None] = {}  # None while a part is being parsed
        self._owners: dict[str, Patterns] = {}
        for name in source.texts_at("import"):
            other = self._import(name, imported)
            self._owners |= other._owners
            if "pattern" in other.source.table:
                self._owners[other.source.text_at("name", Path(name).stem)] = other
        for name in self._specs:
            if name in KEYS and name not in _NEWER_KEYS and f"{{{name}}}" not in source.text:
                raise source.error(f"{name} is below [parts], which makes it a part. Move it above [parts].", name)
            if not re.fullmatch(regex.PART_NAME, name):
                raise source.error(f"a part can't be called {name!r}. Use letters, digits and _.", name)
            self._owners[name] = self

    def tree(self) -> Node:
        """The tree of `pattern`. Unused parts are parsed too, so that their faults show."""
        if "pattern" not in self.source.table:
            raise self.source.error(r"there is no pattern. Add a first line such as pattern = '\d{5}'.")
        tree = self._build(self.source.table["pattern"], "pattern")
        for name in self._specs:
            self._own_part(name)
        return tree

    def template(self, text: object, tree: Node, key: str) -> ValueTemplate:
        if not isinstance(text, str) or not (template := ValueTemplate(text)).is_well_formed:
            raise self.source.error("value must be a template in quotes. Write it as in '{year}-{month:02}'.", key)
        if unknown := template.names - tree.groups:
            name = min(unknown)
            advice = suggest(name, tree.groups, f"Name one in the pattern with (?P<{name}>...).")
            raise self.source.error(f"the value uses {{{name}}}, but no group has that name. {advice}", key, text)
        return template

    def _import(self, name: str, imported: Imported) -> "Patterns":
        file_name = name.replace("\\", "/").removesuffix(".toml") + ".toml"
        places = [self._folder / file_name, BUILT_IN_FOLDER / file_name]
        # A file may import the built-in that it replaces.
        own = self.source.path and self.source.path.resolve()
        path = next((place for place in places if _is_file(place) and place.resolve() != own), None)
        if path is None:
            built_ins = (path.relative_to(BUILT_IN_FOLDER).as_posix() for path in BUILT_IN_FOLDER.rglob("*.toml"))
            advice = suggest(file_name, built_ins, "Give its path from this file's folder.")
            raise self.source.error(f"there is no file {file_name!r} to import. {advice}", "import", name)
        key = path.resolve()
        if key not in imported:
            imported[key] = None
            imported[key] = Patterns(read_source(path), imported)
        if (patterns := imported[key]) is None:
            raise self.source.error(f"{name!r} leads back to this file. Remove one of the imports.", "import", name)
        return patterns

    @property
    def _folder(self) -> Path:
        return self.source.path.parent if self.source.path else Path()

    def _find_part(self, name: str, position: int) -> Node:
        if name not in self._owners:
            advice = suggest(name, self._owners, "Define it under [parts] in a grammar file.")
            raise PatternError(f"there is no part called {name!r}. {advice}", position)
        if (tree := self._owners[name]._own_part(name)) is None:
            raise PatternError(f"the part {name!r} contains itself. Use a repeat such as + or {{1,3}}.", position)
        return tree

    def _own_part(self, name: str) -> Node | None:
        if name not in self._trees:
            self._trees[name] = None
            self._trees[name] = self._build(self._specs[name], name) if name in self._specs else self._whole()
        return self._trees[name]

    def _whole(self) -> Node:
        tree = self.tree()
        if "value" not in self.source.table:
            return tree
        return Marked(tree, self.template(self.source.table["value"], tree, "value"))

    def _build(self, spec: object, key: str) -> Node:
        if isinstance(spec, str):
            try:
                return regex.parse(spec, self._find_part, loose_spaces=self.spaces == "loose")
            except PatternError as error:
                raise self.source.pattern_error(error, key, spec) from None
        options: list[Any] = spec if isinstance(spec, list) else [spec]
        if not options or not all(isinstance(option, str | dict) for option in options):
            raise self.source.error(f"{key} must be a pattern in single quotes, or a list of alternatives.", key)
        tree = Choice(tuple(self._alternative(option, key) for option in options))
        if tree.size.too_large:
            raise self.source.error(regex.TOO_LARGE, key)
        return tree

    def _alternative(self, spec: str | Mapping[str, Any], key: str) -> tuple[Node, float]:
        if isinstance(spec, str):
            return self._build(spec, key), 0.0
        self.source.refuse_unknown_keys(spec, _ALTERNATIVE_KEYS)
        if sum(matcher in spec for matcher in _MATCHERS) != 1:
            raise self.source.error("an alternative needs either pattern or words or fst. Give it one of them.", key)
        cost, fallback = spec.get("cost", 0), spec.get("fallback", False)
        if not is_number(cost) or not 0 <= cost <= _HIGHEST_COST:
            raise self.source.error(f"cost can't be {cost!r}. Give a number from 0 to {_HIGHEST_COST}.", key)
        if not isinstance(fallback, bool):
            raise self.source.error(f"fallback can't be {fallback!r}. Write true or false, without quotes.", key)
        if "fst" in spec:
            tree = self._automaton(spec["fst"], spec.get("rule"), key)
        else:
            tree = self._build(spec["pattern"], key) if "pattern" in spec else self._words(spec["words"], key)
        if "value" in spec:
            tree = Marked(tree, self.template(spec["value"], tree, key))
        return (Marked(tree, Fallback()) if fallback else tree), float(cost)

    def _automaton(self, given: object, rule: object, key: str) -> Node:
        if isinstance(given, pynini.Fst):
            return Automaton(relabelled(given, self.source.label), self.spaces == "loose")
        if not isinstance(given, str) or not _is_file(path := self._folder / given.replace("\\", "/")):
            raise self.source.error(f"there is no file {given!r}. Give a path from this file's folder.", key)
        rules = read_rules(path)
        if (name := min(rules) if rule is None and len(rules) == 1 else str(rule or "")) not in rules:
            raise self.source.error(f"say which transducer of {given} you mean, with rule. {suggest(name, rules)}", key)
        return Automaton(relabelled(rules[name], str(path)), self.spaces == "loose")

    def _words(self, name: object, key: str) -> Node:
        if not isinstance(name, str) or not _is_file(path := self._folder / name.replace("\\", "/")):
            raise self.source.error(f"there is no word list {name!r}. Give a file's path from this file's folder.", key)
        words = Words(read_word_list(path), self.spaces == "loose")
        if words.size.too_large:
            raise self.source.error(f"{name} has over {STATE_LIMIT:,} letters. Shorten it, or use --keywords.", key)
        return words


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False

import pytest
from forms_drawn import EXAMPLE
from PIL import Image

from fstextract import Extractor, GrammarError, UsageError
from fstextract.forms.template import read_template

FIRST = '[fields.first]\ngrammar = "zip"\nanchor = "ZIP"\ncells = 5\n\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "form.toml: it names no field"),
        ("version = 2", "form.toml:1: this template is in format 2"),
        (r"pattern = '\d'", "a grammar, not a template"),
        ("[field.a]", "form.toml:1: unknown key 'field'. Did you mean 'fields'"),
        ('[fields]\na = "date"', "form.toml:2: 'a' is no field"),
        (FIRST + "[fields.a]", "form.toml:6: a needs a grammar or a pattern"),
        (FIRST + '[fields.a]\ngrammar = "dtae"', "form.toml:7: a: Unknown field 'dtae'. Did you mean 'date'"),
        (FIRST + '[fields.a]\ngrammar = "zip"\ncells = "5"', "form.toml:8: cells must be a whole number"),
        (FIRST + "[fields.a]\npattern = '('", "form.toml:7: "),
        (FIRST + 'ancor = "a"', "Did you mean 'anchor'"),
        (FIRST + 'side = "under"', "side can't be 'under'. Choose from"),
        (FIRST + "zone = [0, 0, 50, 100]", "from 0 to 1"),
        (FIRST + 'required = "yes"', "true or false"),
        ('[fields.a]\ngrammar = "zip"\noccurrence = 2', "occurrence needs an anchor"),
        ('[fields.a]\ngrammar = "text"', "Give it an anchor or a zone"),
        ('[fields.a]\ngrammar = "text"\nanchor = "氏名"', "can't read"),
        ('[fields.a]\ngrammar = "own.toml"', "there is no file 'own.toml'"),
        ('sample = "white.png"\n' + FIRST, "white.png: Page 1 has too little print"),
        ('sample = "form.toml"\n' + FIRST, "not a readable image"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "form.toml").write_text(text, encoding="utf-8")
    Image.new("L", (200, 200), 255).save(tmp_path / "white.png")
    with pytest.raises(GrammarError) as error:
        Extractor(template=tmp_path / "form.toml")
    assert message in str(error.value)


def test_grammar_files_are_found_from_the_template_s_folder(tmp_path):
    (tmp_path / "member.toml").write_text(r"pattern = 'M\d{4}'")
    (tmp_path / "form.toml").write_text('[fields.id]\ngrammar = "member.toml"\nanchor = "Numéro :"', encoding="utf-16")
    (slot,) = read_template(tmp_path / "form.toml").slots
    assert (slot.name, slot.field_name, slot.anchors, slot.page) == ("id", "member", ("numero",), 1)


@pytest.mark.parametrize("option", [{"fields": "zip"}, {"crop": True}, {"zone": (0, 0, 1, 1)}, {"method": "cascade"}])
def test_options_that_contradict_a_template_are_refused(option):
    with pytest.raises(UsageError, match="--template"):
        Extractor(template=EXAMPLE / "membership.toml", **option)

"""People's and towns' names from many countries, which every form asks for, and common words of their languages."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator
from types import ModuleType

from faker.providers import address, lorem, person

from fstextract.training.corpus import clean_label

_NAME_LISTS = {
    person: ("first_names", "last_names", "first_romanized_names", "last_romanized_names"),
    address: ("cities", "states", "countries"),
}
MOST_NAMES = 2500  # of one list, so that no country's outweighs the rest


def proper_names() -> Iterator[str]:
    return _listed(_NAME_LISTS)


def common_words() -> Iterator[str]:
    return _listed({lorem: ("word_list",)})


def _listed(keys: dict[ModuleType, tuple[str, ...]]) -> Iterator[str]:
    """Those of Faker's lists that our alphabet can spell."""
    for package, lists in keys.items():
        for locale in pkgutil.iter_modules(package.__path__):
            provider = importlib.import_module(f"{package.__name__}.{locale.name}").Provider
            for names in (own for key in lists if isinstance(own := vars(provider).get(key), Iterable)):
                texts = sorted({name for name in names if isinstance(name, str)})
                yield from filter(None, map(clean_label, texts[:: 1 + len(texts) // MOST_NAMES]))

"""People's and towns' names from many countries, which no dictionary holds and every form asks for."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from faker.providers import address, person

from fstextract.training.corpus import clean_label

_LISTS = {
    person: ("first_names", "last_names", "first_romanized_names", "last_romanized_names"),
    address: ("cities", "states", "countries"),
}
MOST_NAMES = 2500  # of one list, so that no country's outweighs the rest


def proper_names() -> Iterator[str]:
    """Those of Faker's lists that our alphabet can spell."""
    for package, lists in _LISTS.items():
        for locale in pkgutil.iter_modules(package.__path__):
            provider = importlib.import_module(f"{package.__name__}.{locale.name}").Provider
            for names in (own for key in lists if isinstance(own := vars(provider).get(key), Iterable)):
                texts = sorted({name for name in names if isinstance(name, str)})
                yield from filter(None, map(clean_label, texts[:: 1 + len(texts) // MOST_NAMES]))

"""Checks on a value that fits its pattern. Each gives the fault in words, or None."""

import importlib
import pkgutil
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle
from types import ModuleType

from fstextract.core.alphabet import unaccented

WRONG_CHECK_DIGIT = "the check digit is wrong"
_MODULES = {"luhn": "luhn", "mod97": "iso7064.mod_97_10"}
_NUMBER = re.compile(r"[-+]?[0-9]+([.,][0-9]+)?")
# stdnum doesn't declare which of its formats have a check digit. These have none.
_FORMAT_ONLY = """
    ad.nrt al.nipt ar.dni at.businessid at.postleitzahl bic cfi cr.cpf cr.cpj cr.cr cu.ni de.handelsregisternummer
    de.stnr de.wkn dk.cpr do.ncf dz.nif eg.tn es.cae es.postal_code eu.excise eu.nace eu.oss fi.associationid
    fi.veronumero fo.vn fr.accise id.nik imsi in_.pan is_.vsk isil iso9362 isrc ke.pin kr.brn li.peid mac mx.rfc my.nric
    nl.brin nl.identiteitskaartnummer nl.postcode pk.cnic se.postnummer sm.coe tn.mf us.atin us.ein us.itin us.ptin
    us.ssn us.tin
"""


@dataclass(frozen=True, slots=True)
class StdnumCheck:
    """Validation by a python-stdnum module, imported only when a grammar names it."""

    name: str

    @property
    def module(self) -> ModuleType:
        return importlib.import_module(f"stdnum.{self.name}")

    @property
    def has_check_digit(self) -> bool:
        return self.name not in _FORMAT_ONLY.split()

    def fault(self, value: str) -> str | None:
        from stdnum import exceptions

        if self.name == "luhn":
            value = re.sub(r"[^0-9]", "", value)
        elif self.name == _MODULES["mod97"]:
            value = _letters_and_digits(value)
        try:
            if self.name == "iban":
                self.module.validate(value, check_country=False)
                with suppress(exceptions.InvalidComponent):  # a bank that its list lacks may be new
                    self.module.validate(value)
            else:
                self.module.validate(value)
        except exceptions.InvalidChecksum:
            return WRONG_CHECK_DIGIT
        except exceptions.InvalidLength:
            return "the length is wrong"
        except exceptions.InvalidComponent:
            return "a part of the number is impossible"
        except ValueError:
            return "the format is wrong"
        return None


@dataclass(frozen=True, slots=True)
class WeightedSum:
    """The sum of each character times its weight, modulo a number. The weights repeat if the value is longer."""

    weights: tuple[int, ...]
    modulus: int
    from_right: bool  # where the first weight applies
    symbols: str  # each is worth its place here
    remainder: int
    keys: str  # if any, the last character is left out of the sum, and must be the one at the remainder's place here

    name = "weighted-sum"
    has_check_digit = True

    def fault(self, value: str) -> str | None:
        summed = _letters_and_digits(value)
        summed, key = (summed[:-1], summed[-1:]) if self.keys else (summed, "")
        worths = [self.symbols.find(symbol) for symbol in (summed[::-1] if self.from_right else summed)]
        if not worths or min(worths) < 0:
            return "the format is wrong"
        left = sum(worth * weight for worth, weight in zip(worths, cycle(self.weights))) % self.modulus
        return None if (self.keys[left] == key if self.keys else left == self.remainder) else WRONG_CHECK_DIGIT


Check = StdnumCheck | WeightedSum
Predicate = Callable[[str], object]


def predicate_fault(predicate: Predicate, value: str) -> str | None:
    """A caller's own check fails by returning something false or, as validators do, by raising ValueError."""
    try:
        return None if predicate(value) else "it fails its check"
    except ValueError as error:
        return str(error) or "it fails its check"


def _letters_and_digits(value: str) -> str:
    return re.sub(r"[^0-9A-Z]", "", unaccented(value).upper())


@dataclass(frozen=True, slots=True)
class RangeCheck:
    group: str | None  # None is the whole value
    lowest: float
    highest: float

    def fault(self, text: str) -> str | None:
        if _NUMBER.fullmatch(text) and self.lowest <= float(text.replace(",", ".")) <= self.highest:
            return None
        return f"the {self.group or 'value'} is not a number from {self.lowest} to {self.highest}"


def find_check(name: str) -> StdnumCheck | None:
    """`luhn`, `mod97`, or a stdnum module such as `fr.siret`, with or without `stdnum.` in front."""
    name = name.lower().removeprefix("stdnum.")
    if not re.fullmatch(r"[a-z]\w*(\.[a-z]\w*)?", name):
        return None
    # Python keywords take an underscore in stdnum: India is `in_`.
    check = StdnumCheck(_MODULES.get(name) or re.sub(r"^(in|is)\.", r"\1_.", name))
    try:
        return check if hasattr(check.module, "validate") else None
    except ImportError:
        return None


def check_names() -> list[str]:
    import stdnum

    modules = pkgutil.walk_packages(stdnum.__path__, "stdnum.")
    return ["date", *_MODULES, *(module.name.removeprefix("stdnum.") for module in modules if not module.ispkg)]

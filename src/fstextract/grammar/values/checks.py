"""Checks on a value that fits its pattern. Each gives the fault in words, or None."""

import importlib
import pkgutil
import re
from dataclasses import dataclass
from types import ModuleType

from fstextract.core.alphabet import unaccented

_MODULES = {"luhn": "luhn", "mod97": "iso7064.mod_97_10"}
_NUMBER = re.compile(r"[-+]?[0-9]+([.,][0-9]+)?")


@dataclass(frozen=True, slots=True)
class StdnumCheck:
    """Validation by a python-stdnum module, imported only when a grammar names it."""

    module_name: str

    @property
    def module(self) -> ModuleType:
        return importlib.import_module(f"stdnum.{self.module_name}")

    @property
    def has_check_digit(self) -> bool:
        # stdnum doesn't declare this. A validator with a checksum raises its error, or calls another validator.
        return not {"InvalidChecksum", "validate"}.isdisjoint(self.module.validate.__code__.co_names)

    def fault(self, value: str) -> str | None:
        from stdnum import exceptions

        if self.module_name == "luhn":
            value = re.sub(r"[^0-9]", "", value)
        elif self.module_name == _MODULES["mod97"]:
            value = re.sub(r"[^0-9A-Z]", "", unaccented(value).upper())
        try:
            self.module.validate(value)
        except exceptions.InvalidChecksum:
            return "the check digit is wrong"
        except exceptions.InvalidLength:
            return "the length is wrong"
        except exceptions.InvalidComponent:
            return "a part of the number is impossible"
        except ValueError:
            return "the format is wrong"
        return None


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

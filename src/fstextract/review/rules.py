"""A template's rules as data, for templates/rules.js to check again after a correction."""

from collections.abc import Iterator
from typing import Any

from fstextract.core.reasons import Why
from fstextract.forms.template import Template
from fstextract.grammar.values.field import SPELLING
from fstextract.rules.kinds import Same, Sum
from fstextract.rules.rows import Row


def describe_rules(template: Template) -> Iterator[dict[str, Any]]:
    """Results lack a hidden field, so it counts as blank, and a sum that needs one is left out."""
    slots = {slot.name: slot for slot in template.slots}
    for rule in template.rules:
        if isinstance(rule, Sum) and any(slots[name].is_hidden for name in rule.names):
            continue
        yield {
            "template": template.name,
            "kind": type(rule).__name__.lower(),
            "names": rule.names,
            "spelt": [slots[name].field.reader == SPELLING for name in rule.names],
            "reasons": [Why.DIFFERS.value if isinstance(rule, Same) else rule.breach(name, {}) for name in rule.names],
            "code": (Why.DIFFERS if isinstance(rule, Same) else rule.breach(rule.names[0], {}).why).code,
            "rows": rule.rows if isinstance(rule, Row) else None,
        }
    for name in (slot.name for slot in template.slots if slot.has_total):
        column = {"template": template.name, "kind": "sum", "names": [name], "is_down_a_column": True, "spelt": []}
        yield column | {
            "reasons": [Why.WRONG_SUM(names=f"the rows of {name}", total="its last")],
            "code": Why.WRONG_SUM.code,
        }

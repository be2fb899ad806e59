"""What the review screen needs beside the results, in the offline page and in the service's."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from fstextract.core.results import FieldResult
from fstextract.forms.hints import date_order
from fstextract.pipeline import Options
from fstextract.pipeline.plan import templates_of
from fstextract.review.kinds import Warn, kinds_of_forms, kinds_sought
from fstextract.review.origin import Origin
from fstextract.review.pictures import Pictures
from fstextract.review.rules import describe_rules


def describe_job(options: Options, found: Sequence[FieldResult], warn: Warn) -> dict[str, Any]:
    """Raises UsageError or GrammarError."""
    templates = templates_of(replace(options, fields=()))
    kinds, grammars = kinds_of_forms(templates, found, warn) if templates else kinds_sought(options, found, warn)
    is_inferred = options.all or (options.table and not options.fields)
    return {
        "kinds": list(map(asdict, kinds)),
        "grammars": grammars,
        "rules": [rule for template in templates for rule in describe_rules(template)],
        "names_cells": options.all,
        "args": Origin(options).arguments(() if templates or is_inferred else (kind.field for kind in kinds)),
    }


def describe_page(fields: Sequence[FieldResult], pictures: Pictures) -> dict[str, Any]:
    """All but its image, which the browser needn't parse until it is shown."""
    orders = {index: date_order(field.label or "") for index, field in enumerate(fields) if field.field == "date"}
    bounds = pictures.whole and pictures.whole.bounds
    return {"bounds": bounds, "count": pictures.page_count, "error": pictures.error, "orders": orders}

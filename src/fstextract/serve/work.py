"""What the service's worker processes do."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fstextract.batch.plans import Plans
from fstextract.batch.pool import Cause, Failure
from fstextract.batch.tasks import Extent, Reading, Task, TaskDoer
from fstextract.core.errors import FileError, GrammarError, UsageError
from fstextract.files import Scan, open_document
from fstextract.output.reports import data_uri
from fstextract.pipeline import Options, Plan, resolve
from fstextract.serve.copies import Copy
from fstextract.serve.errands import Errand
from fstextract.serve.own_templates import unpacked

PICTURE_SIDE = 1600  # pixels at most


@dataclass(frozen=True, slots=True)
class Order:
    task: Task
    picture: bool
    template: Copy | None = None  # the client's own

    def __str__(self) -> str:
        return str(self.task)


@dataclass(frozen=True, slots=True)
class Done:
    reading: Reading
    warnings: tuple[str, ...]  # of the request's options


class Work:
    def __init__(self, defaults: Options) -> None:
        self._plans = Plans(resolve(defaults))
        self._do = TaskDoer(self._plans, alone=True)
        self._warm_up()

    def __call__(self, order: Order | Errand) -> Any:
        """A pattern is compiled here too, where it can be timed out."""
        try:
            return order.run(self._plan_of) if isinstance(order, Errand) else self._read(order)
        except (UsageError, GrammarError) as error:
            return Failure(str(error), Cause.OPTIONS)
        except FileError as error:
            return Failure(str(error))

    def _plan_of(self, options: Options) -> Plan:
        return self._plans.of(self._with_lists_sought(options))

    def _read(self, order: Order) -> Extent | Done | Failure:
        with unpacked(order.template, order.task.options or Options()) as given:
            options = self._with_lists_sought(given)
            if not isinstance(outcome := self._do(replace(order.task, options=options)), Reading):
                return outcome
            plan = self._plans.of(options)
        private = {known.warning for known in plan.known.values()}  # they quote a list's rows
        warnings = tuple(warning for warning in plan.warnings if warning not in private)
        return Done(replace(outcome, picture=_picture(order.task)) if order.picture else outcome, warnings)

    def _with_lists_sought(self, options: Options | None) -> Options | None:
        """A request need not ask for every field that the service has a list for."""
        if options is None or not options.known or options == self._plans.of(None).options:
            return options
        fields, lists = self._plans.of(replace(options, known=None)).fields, options.known
        known = {field.name: lists[name] for field in fields for name in field.names if name in lists}
        return replace(options, known=known or None)

    def _warm_up(self) -> None:
        """Networks are loaded when they first run."""
        page = Image.new("L", (480, 90), 255)
        ImageDraw.Draw(page).text((20, 20), "75001 06 39 98 04 33", 0, ImageFont.load_default(40))
        try:
            self._plans.of(None).read(Scan(np.asarray(page)))
        except FileError:
            return  # it is not the template's form


def _picture(task: Task) -> bytes:
    """An SVG, so that it has the size that boxes refer to, however few pixels it holds."""
    with open_document(task.path, alone=True) as document:
        picture = document.picture(task.page or 1)
        image = picture.image.convert("RGB")
    size = 'width="{}" height="{}"'.format(*(round(side * picture.scale) for side in image.size))
    image.thumbnail((PICTURE_SIDE, PICTURE_SIDE))
    inside = f'<image {size} preserveAspectRatio="none" href="{data_uri(image, "jpeg", quality=80)}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{inside}</svg>'.encode()

"""The page at /, and the routes behind it. The browser keeps the job, so each request brings all that it needs."""

from collections.abc import Sequence
from dataclasses import replace
from http import HTTPStatus
from importlib.resources import files
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from fstextract.batch.pool import Cause, Failure
from fstextract.batch.tasks import Task
from fstextract.core.errors import UsageError
from fstextract.output.reports import templates_of
from fstextract.review import pictures
from fstextract.review.screen import describe_page
from fstextract.serve import errands
from fstextract.serve.access import check_token
from fstextract.serve.copies import Copy, locked_folder
from fstextract.serve.crew import Turn
from fstextract.serve.extraction import Extraction, Route
from fstextract.serve.page_choices import choices_for, seeking_nothing
from fstextract.serve.queries import Offer, Query
from fstextract.serve.settings import Refusal, Settings

_POLICY = {"Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'"}
_FORMATS = ("csv", "xlsx", "pdf")
_PARTS = ("file", "results", "template")


def page_routes(offer: Offer, extraction: Extraction, settings: Settings) -> APIRouter:
    router, screen = APIRouter(include_in_schema=False), templates_of("fstextract.review")
    index = screen.from_string((files("fstextract.serve") / "page" / "index.html").read_text(encoding="utf-8")).render()
    script, style = (screen.get_template(name).render() for name in ("screen.js", "review.css"))
    router.get("/")(lambda: HTMLResponse(index, headers=_POLICY))
    router.get("/page/review.js")(lambda: Response(script, media_type="text/javascript"))
    router.get("/page/review.css")(lambda: Response(style, media_type="text/css"))

    def parse(pairs: Sequence[tuple[str, str]]) -> Query:
        """A table or the client's template takes the place of all that the service was started to find."""
        way = dict(pairs).get("way")
        query = offer.parse([pair for pair in pairs if pair[0] != "way"])
        return replace(query, options=replace(seeking_nothing(query.options), table=way == "table")) if way else query

    def route(serve: Any) -> Route:
        return Route(parse, serve, _PARTS, most_files=settings.max_pages + 2)

    def read(turn: Turn, query: Query, copies: Sequence[Copy]) -> Response:
        scan = _only(copies, "file")
        pages = turn.read(scan.name, scan.path, _template(copies))
        extraction.count(pages)
        results = [page.result for page in pages]
        # A page that is not the template's form is shown too, but a file that crashed a worker is not opened again.
        shown = [page.result for page in pages if page.cause in (None, Cause.FILE)]
        requests = [
            pictures.Request(scan.path, each.page or 1, writing=tuple(field.box for field in each.fields))
            for each in shown
        ]
        taken = dict(zip((each.page for each in shown), turn.run(errands.pictures(requests)), strict=True))
        if isinstance(extent := turn.submit(Task(scan.path))() if results[0].page else None, Failure):
            raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, extent.message)
        answers = []
        for result in results:
            own = taken.get(result.page, pictures.Pictures(None, ()))
            outline = describe_page(result.fields, replace(own, error=result.error or own.error))
            answers.append({"record": result.to_dict(), "outline": outline, "picture": own.whole and own.whole.uri})
        return JSONResponse({"pages": answers, "count": extent.pages if extent else 0})

    @router.get("/page/choices")
    def choices(request: Request, region: str = "") -> dict[str, Any]:
        check_token(request, settings)
        limits = {"megabytes": settings.max_megabytes, "pages": settings.max_pages, "workers": extraction.workers}
        try:
            return choices_for(offer.defaults, region) | {"limits": limits}
        except UsageError as error:
            raise Refusal(HTTPStatus.BAD_REQUEST, str(error)) from None

    @router.post("/page/job")
    async def job(request: Request) -> Response:
        return await extraction.answer(request, route(_describe))

    @router.post("/page/read")
    async def read_some(request: Request) -> Response:
        return await extraction.answer(request, route(read))

    @router.post("/page/learn")
    async def learn(request: Request) -> Response:
        def serve(turn: Turn, query: Query, copies: Sequence[Copy]) -> Response:
            scans = [each for each in copies if each.part == "file"]
            return JSONResponse(turn.run(errands.learning(query.options, scans, settings.max_pages)))

        return await extraction.answer(request, route(serve))

    @router.post("/page/export/{format}")
    async def export(request: Request, format: str) -> Response:
        return await extraction.answer(request, route(lambda turn, _, copies: _export(turn, copies, format)))

    return router


def _describe(turn: Turn, query: Query, copies: Sequence[Copy]) -> Response:
    return JSONResponse(turn.run(errands.description(query.options, _template(copies), _only(copies, "results"))))


def _export(turn: Turn, copies: Sequence[Copy], format: str) -> Response:
    if format not in _FORMATS:
        raise UsageError(f"There is no format {format!r}. Choose from {', '.join(_FORMATS)}.")
    with locked_folder() as folder:
        scans, output = [each for each in copies if each.part == "file"], folder / f"results.{format}"
        turn.run(errands.export(_only(copies, "results"), scans, output))
        return Response(output.read_bytes(), media_type="application/octet-stream")


def _template(copies: Sequence[Copy]) -> Copy | None:
    return next((each for each in copies if each.part == "template"), None)


def _only(copies: Sequence[Copy], part: str) -> Copy:
    if len(found := [each for each in copies if each.part == part]) != 1:
        raise UsageError(f"Send one file as multipart `{part}`.")
    return found[0]

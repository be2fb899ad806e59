"""The routes, and their OpenAPI description."""

import json
from importlib.resources import files
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from starlette.exceptions import HTTPException

from fstextract import __version__
from fstextract.serve.access import OwnSiteOnly, check_token
from fstextract.serve.crew import Crew
from fstextract.serve.extraction import Extraction, refused
from fstextract.serve.page_routes import page_routes
from fstextract.serve.queries import Offer, openapi_parameters
from fstextract.serve.settings import Refusal, Settings

_REFUSALS = {
    400: "A parameter, pattern or form is wrong.",
    401: "The token is missing or wrong.",
    403: "The service has no token, and the request is for another host, or from another site's page.",
    408: "The upload was too slow.",
    413: "Past a limit of bytes, pixels, pages or time.",
    422: "No page of the file can be read.",
    500: "The file crashed its worker, or the service is at fault.",
    503: "The queue is full. `Retry-After` says how many seconds to wait.",
    507: "The upload can't be stored.",
}
_SCHEMAS = "#/components/schemas/"


def create_app(offer: Offer, crew: Crew, settings: Settings) -> FastAPI:
    # Its own pages of docs would load scripts from the internet.
    app = FastAPI(title="fstextract", version=__version__, docs_url=None, redoc_url=None)
    if not settings.token:
        app.add_middleware(OwnSiteOnly, settings)
    extraction = Extraction(offer, crew, settings)
    bearer = [Depends(HTTPBearer(auto_error=False))] if settings.token else []  # for OpenAPI alone

    @app.post("/extract", dependencies=bearer, openapi_extra=_extract_operation())
    async def extract(request: Request) -> Response:
        """Find and read fields in one scan. The parameters are the command line's options."""
        return await extraction.answer(request)

    @app.get("/choices", dependencies=bearer)
    async def choices(request: Request) -> dict[str, Any]:
        """The fields, regions and templates that a request may name."""
        check_token(request, settings)
        return offer.choices

    @app.get("/metrics", dependencies=bearer, response_class=Response)
    async def metrics(request: Request) -> Response:
        """For Prometheus."""
        check_token(request, settings)
        return Response(generate_latest(extraction.metrics.registry), media_type=CONTENT_TYPE_LATEST)

    @app.get("/health")
    @app.head("/health", include_in_schema=False)
    async def health() -> dict[str, Any]:
        """It answers once the workers are warm, and however full the queue is."""
        return {"status": "ok", "version": app.version, "workers": crew.size}

    @app.exception_handler(Refusal)
    async def refuse(_: Request, refusal: Refusal) -> Response:
        return refused(refusal.status, str(refusal), refusal.headers)

    @app.exception_handler(HTTPException)
    async def no_route(_: Request, error: HTTPException) -> Response:
        return refused(error.status_code, f"{error.detail}. See /openapi.json.", dict(error.headers or {}))

    app.include_router(page_routes(offer, extraction, settings))
    app.mount("/page", StaticFiles(packages=[("fstextract.serve", "page")]))
    app.openapi().setdefault("components", {}).setdefault("schemas", {}).update(_result_schemas())
    return app


def _extract_operation() -> dict[str, Any]:
    """By hand, since FastAPI would take in a declared file before the queue has admitted it."""

    def holding(kind: str, required: str, **properties: Any) -> dict[str, Any]:
        return {"content": {kind: {"schema": {"type": "object", "required": [required], "properties": properties}}}}

    pages = {"type": "array", "items": {"$ref": f"{_SCHEMAS}page"}}
    pictures = {"type": "array", "items": {"type": ["string", "null"]}}
    error = holding("application/json", "error", error={"type": "string"}, pages=pages)
    warnings = {"type": "array", "items": {"type": "string"}, "description": "What was asked for and left out."}
    answer = holding("application/json", "pages", pages=pages, pictures=pictures, warnings=warnings)
    return {
        "parameters": openapi_parameters(),
        "requestBody": {"required": True}
        | holding("multipart/form-data", "file", file={"type": "string", "format": "binary"}),
        "responses": {"200": {"description": "A record for each page."} | answer}
        | {str(status): {"description": cause} | error for status, cause in _REFUSALS.items()},
    }


def _result_schemas() -> dict[str, Any]:
    text = (files("fstextract.output") / "results.schema.json").read_text(encoding="utf-8")
    page = json.loads(text.replace("#/$defs/", _SCHEMAS))
    del page["$schema"]
    return page.pop("$defs") | {"page": page}

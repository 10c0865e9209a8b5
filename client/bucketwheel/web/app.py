"""The page's addresses."""

from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from urllib.parse import quote

from pydantic import ValidationError
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from bucketwheel.client import (
    AuthenticationError,
    BucketwheelError,
    InvalidInputError,
    UnavailableError,
)
from bucketwheel.client.errors import FieldViolation
from bucketwheel.client.report.templates import style_sheet
from bucketwheel.web.guard import Guard
from bucketwheel.web.planning.commands import COMMAND
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.store.contents import CONVENTIONS
from bucketwheel.web.views.comparison import comparison_view
from bucketwheel.web.views.downloads import download
from bucketwheel.web.views.listing import Json, listing
from bucketwheel.web.views.plan import plan_view
from bucketwheel.web.views.yard import yard_view

_MOST_COMMAND_BYTES = 2**20
_STATIC = {
    "/": ("index.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
    "/icon.svg": ("icon.svg", "image/svg+xml"),
    "/licences.txt": ("licences.txt", "text/plain"),
}


def application(desk: Desk, token: str | None) -> ASGIApp:
    def view(path: str, make: Callable[[list[str]], Json]) -> Route:
        return Route(path, lambda request: _json(make(_names(request))))

    routes = [
        *(Route(path, _static) for path in _STATIC),
        Route("/report.css", _report_styles),
        view("/api/folder", lambda _: listing(desk)),
        view("/api/yard", lambda names: yard_view(desk, names[0])),
        view("/api/plan", lambda names: plan_view(desk, names[0])),
        view("/api/comparison", lambda names: comparison_view(desk, names)),
        Route("/api/download", _download),
        Route("/api/file", _upload, methods=["PUT"]),
        Route("/api/command", _command, methods=["POST"]),
    ]
    faults = (BucketwheelError, ClientDisconnect, HTTPException, OSError, ValidationError)
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(faults, _explain))
    app.state.desk = desk
    return Guard(app, token)


def _names(request: Request) -> list[str]:
    return request.query_params.getlist("name") or [""]


def _json(view: Json) -> Response:
    """pydantic's writer takes a third of the standard library's time over a month's moves."""
    return Response(to_json(view, inf_nan_mode="null"), media_type="application/json")


def _static(request: Request) -> Response:
    name, kind = _STATIC[request.scope["path"]]
    return Response((files("bucketwheel.web") / "static" / name).read_bytes(), media_type=kind)


def _report_styles(_: Request) -> Response:
    return Response(style_sheet("page tables drawings"), media_type="text/css")


def _download(request: Request) -> Response:
    form = request.query_params.get("as", "")
    name, content = download(request.app.state.desk, _names(request), form)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


async def _upload(request: Request) -> Response:
    desk: Desk = request.app.state.desk
    name = _names(request)[0]
    desk.folder.path(name)  # a bad name is refused before the content is read
    data = await _body(request, CONVENTIONS.max_bytes)
    await run_in_threadpool(desk.sync.run)  # so that a plan which it replaces is saved first
    await run_in_threadpool(desk.folder.receive, name, data)
    return JSONResponse({"name": name})


async def _command(request: Request) -> Response:
    desk: Desk = request.app.state.desk
    command = COMMAND.validate_json(await _body(request, _MOST_COMMAND_BYTES))

    def carry_out() -> Response:
        receipt, view = desk.carry_out(command), None
        with suppress(BucketwheelError):  # the command stands, even if its plan cannot be shown
            view = plan_view(desk, receipt.plan) if receipt.plan else None
        desk.sync.run_soon()
        return _json(receipt.model_dump() | {"view": view})

    return await run_in_threadpool(carry_out)


async def _body(request: Request, limit: int) -> bytes:
    too_large = HTTPException(413, f"this is too large: the limit is {limit // 2**20} MB")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > limit:
            raise too_large
    return bytes(data)


def _explain(_: Request, error: Exception) -> Response:
    """With 503 the page keeps a command, and tries it again."""
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, {"Connection": "close"})
    if isinstance(error, ValidationError):
        faults = (f"{'.'.join(map(str, x['loc'][1:]))}: {x['msg']}" for x in error.errors()[:5])
        return JSONResponse({"error": "; ".join(faults)}, 400)
    if isinstance(error, InvalidInputError) and error.violations:
        return JSONResponse({"error": "\n".join(map(_plainly, error.violations[:5]))}, 400)
    is_passing = isinstance(error, UnavailableError | AuthenticationError | OSError)
    return JSONResponse({"error": str(error)}, 503 if is_passing else 400)


def _plainly(fault: FieldViolation) -> str:
    """A path such as work_list[7].start means nothing to a planner, but its last word does."""
    field = fault.field.rpartition(".")[2]
    is_named = fault.description.startswith(field)
    return fault.description if is_named else f"{field.replace('_', ' ')}: {fault.description}"

"""The page's requests. Every path is relative to the printed address.

    GET  state                      the State; it waits for work in hand
    GET  model                      the meshes, as `packed_model` gives them
    GET  places?task=A&task=B       the Places for a Move; add `whole=1` for a whole module
    POST places                     the same for {"tasks", "whole"}, where they are many
    GET  progress                   {"busy", "stage", "count", "total", "seconds", "version"}
    POST change                     {"version", "change"} gives the new State. Where locked steps
                                    would move, it answers 428 with their "tasks"; send it again
                                    with those as "may_move"
    POST undo, redo, publish        {"version"}, or no body, gives the new State
    POST open                       plans again after a cancelled start, and gives the State
    POST cancel                     {"cancelled"}; the cancelled request itself answers 499
    POST upload?name=FILE           the body is the file, and its suffix tells what it is.
                                    A photo gives {"photo"}, and any other the State
    POST photo?name=FILE            the same, for a file that may only be a photo
    POST hold?name=FILE             keeps the file for `take`, and gives {"held"}
    POST take                       {"held": […]} uses these files together, and gives the State
    POST remove                     {"role"} does without a dropped file, and gives the State
    GET  outputs                    {"files"}: the published names
    GET  out/NAME                   a published file
    GET  NAME, or static/NAME       the page's files, and the shared viewer.js

A failure gives {"reason", "parts"}: 400 malformed, 409 stale, 413 too large, 422 refused.
"""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from dataclasses import asdict
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from masp_cad.exporters.folder import Manifest
from masp_cad.exporters.page.meshes import packed_model
from masp_cad.model.errors import MaspError
from masp_cad.run.progress import Progress

from .changes import Change, Id, Ids
from .errors import Cancelled, MovesLocked, Refused, Stale
from .files import output_file, page_file
from .job import Job
from .state import PLACES, STATE, State
from .uploads import ROLES, TooLarge, limited, role_of, safe_name
from .words import malformed
from .worker import Worker

MOST_BODY_BYTES = 10_000_000  # of any request but an upload
JSON = "application/json"
STATUSES = {Stale: 409, TooLarge: 413}

log = logging.getLogger(__name__)


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _OnVersion(_Body):
    version: str | None = None


class _Changing(_Body):
    version: str
    change: Change
    may_move: tuple[Id, ...] = ()


class _Taking(_Body):
    held: Ids


class _Removing(_Body):
    role: Id


class _Dragging(_Body):
    tasks: Ids
    whole: bool = False


Body = TypeVar("Body", bound=_Body)
Endpoint = Callable[[Request], Awaitable[Response]]


def application(job: Job, worker: Worker) -> Starlette:
    asked = _Endpoints(job, worker)
    reading = (asked.state, asked.model, asked.places, asked.progress, asked.outputs)
    writing = (asked.change, asked.undo, asked.redo, asked.publish, asked.open, asked.cancel)
    files = (asked.upload, asked.photo, asked.hold, asked.take, asked.remove)
    posted = (*writing, *files, asked.places)
    return Starlette(
        routes=[
            *(Route(f"/{each.__name__}", _explained(each)) for each in reading),
            *(Route(f"/{each.__name__}", _explained(each), methods=["POST"]) for each in posted),
            Route("/out/{name:path}", lambda r: output_file(job.out, r.path_params["name"])),
            Route("/{name:path}", lambda r: page_file(r.path_params["name"])),
        ]
    )


class _Endpoints:
    def __init__(self, job: Job, worker: Worker) -> None:
        self._job, self._worker = job, worker

    async def state(self, request: Request) -> Response:
        return await self._read(lambda progress: STATE.dump_json(self._job.state(progress)))

    async def model(self, request: Request) -> Response:
        return await self._read(lambda _: _encoded(packed_model(self._job.session.assembly)))

    async def places(self, request: Request) -> Response:
        query = request.query_params
        if request.method == "POST":
            drag = await _body(request, _Dragging)
        else:
            given = {"tasks": query.getlist("task"), "whole": query.get("whole", False)}
            drag = _Dragging.model_validate(given)
        return await self._read(
            lambda _: PLACES.dump_json(self._job.session.places(drag.tasks, drag.whole))
        )

    async def progress(self, request: Request) -> Response:
        return _json(asdict(self._worker.activity) | {"version": self._job.version})

    async def outputs(self, request: Request) -> Response:
        return _json({"files": sorted(Manifest.read(self._job.out).files)})

    async def change(self, request: Request) -> Response:
        body = await _body(request, _Changing)
        job, asked = self._job, (body.version, body.change)
        return await self._alter(lambda p: job.shown(job.session.apply(*asked, p, body.may_move)))

    async def undo(self, request: Request) -> Response:
        body = await _body(request, _OnVersion)
        return await self._alter(lambda progress: self._job.step(-1, body.version, progress))

    async def redo(self, request: Request) -> Response:
        body = await _body(request, _OnVersion)
        return await self._alter(lambda progress: self._job.step(1, body.version, progress))

    async def publish(self, request: Request) -> Response:
        body, job = await _body(request, _OnVersion), self._job
        return await self._alter(lambda p: job.shown(job.session.publish(body.version, p)))

    async def open(self, request: Request) -> Response:
        return await self._alter(self._job.open)

    async def cancel(self, request: Request) -> Response:
        return _json({"cancelled": self._worker.cancel()})

    async def upload(self, request: Request) -> Response:
        if role_of(request.query_params.get("name", "")) == "photo":
            return await self.photo(request)
        held = await self._received(request)
        return await self._alter(lambda progress: self._job.take([held], progress))

    async def photo(self, request: Request) -> Response:
        name = request.query_params.get("name", "")[-200:]
        announced = request.headers.get("content-length")
        chunks = limited(request.stream(), announced, ROLES["photo"].most_bytes, name)
        content = b"".join([chunk async for chunk in chunks])
        stored = self._worker.submit(lambda _: self._job.session.store_photo(name, content))
        return _json({"photo": await asyncio.wrap_future(stored)})

    async def hold(self, request: Request) -> Response:
        return _json({"held": await self._received(request)})

    async def take(self, request: Request) -> Response:
        body = await _body(request, _Taking)
        return await self._alter(lambda progress: self._job.take(body.held, progress))

    async def remove(self, request: Request) -> Response:
        body = await _body(request, _Removing)
        return await self._alter(lambda progress: self._job.remove(body.role, progress))

    async def _received(self, request: Request) -> str:
        given, dropped = request.query_params.get("name", ""), self._job.dropped
        role, name = role_of(given), safe_name(given)
        announced = request.headers.get("content-length")
        chunks = limited(request.stream(), announced, ROLES[role].most_bytes, name)
        return dropped.name_of(await dropped.receive(name, chunks))

    async def _read(self, work: Callable[[Progress], bytes]) -> Response:
        answer = self._worker.submit(work, cancellable=False)
        return Response(await asyncio.wrap_future(answer), media_type=JSON)

    async def _alter(self, work: Callable[[Progress], State]) -> Response:
        answer = self._worker.submit(lambda progress: STATE.dump_json(work(progress)))
        return Response(await asyncio.wrap_future(answer), media_type=JSON)


async def _body(request: Request, model: type[Body]) -> Body:
    announced = request.headers.get("content-length")
    chunks = limited(request.stream(), announced, MOST_BODY_BYTES, "the request")
    return model.model_validate_json(b"".join([chunk async for chunk in chunks]) or b"{}")


def _explained(endpoint: Endpoint) -> Endpoint:
    """Whatever goes wrong, the page gets one sentence to show."""

    async def answer(request: Request) -> Response:
        try:
            return await endpoint(request)
        except (Cancelled, ClientDisconnect):
            return _failure(499, "Cancelled.")
        except ValidationError as error:
            return _failure(400, malformed(error))
        except MovesLocked as error:
            return _json({"reason": error.reason, "parts": (), "tasks": error.tasks}, 428)
        except MaspError as error:
            parts = error.parts if isinstance(error, Refused) else ()
            return _failure(STATUSES.get(type(error), 422), str(error), parts)
        except OSError as error:
            words = filter(None, (error.filename, error.strerror or error))
            return _failure(422, ": ".join(map(str, words)))
        except Exception as error:
            log.exception("A fault in masp-cad itself:")
            return _failure(500, f"A fault in masp-cad itself ({type(error).__name__}: {error})")

    return answer


def _failure(status: int, reason: str, parts: tuple[str, ...] = ()) -> Response:
    return _json({"reason": reason, "parts": parts}, status)


def _json(content: object, status: int = 200) -> Response:
    return Response(_encoded(content), status, media_type=JSON)


def _encoded(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode("ascii")

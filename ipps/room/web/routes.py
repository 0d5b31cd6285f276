"""The routes under /room: the student's page, the files that it loads, and the two sockets."""

import asyncio
import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Match, Route, Router, WebSocketRoute
from starlette.types import Receive, Scope, Send
from starlette.websockets import WebSocket, WebSocketDisconnect

from ipps.room import limits
from ipps.room.addresses import Listening
from ipps.room.limits import Refused
from ipps.room.web.channel import Channel

if TYPE_CHECKING:
    from ipps.room.registry import Registry

_PACKAGE = Path(__file__).resolve().parents[2]
_FOLDERS = ("room/web/browser", "teaching/player", "teaching/quiz")
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_SWEEP_SECONDS = 30
_PAGE_HEADERS = {
    "Cache-Control": "no-cache",
    # No inline script can run. Evaluation is for browser automation; the page itself uses none.
    "Content-Security-Policy": "script-src 'self' 'unsafe-eval'; object-src 'none'",
}


@cache
def _files() -> dict[str, bytes]:
    paths = sorted(path for folder in _FOLDERS for path in (_PACKAGE / folder).rglob("*"))
    return {p.relative_to(_PACKAGE).as_posix(): p.read_bytes() for p in paths if p.suffix in _TYPES}


@cache
def files_folder() -> str:
    """Their address below /room. It changes with the sources, so that browsers may keep them."""
    return f"files/{hashlib.sha256(b''.join(_files().values())).hexdigest()[:12]}/"


async def _file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in _files():
        return Response("There is no such file.", 404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return Response(_files()[name], headers=headers, media_type=_TYPES[Path(name).suffix])


@cache
def _page_text() -> str:
    text = (_PACKAGE / _FOLDERS[0] / "student.html").read_text("utf-8")
    return text.replace("FILES/", files_folder())


async def _page(request: Request) -> Response:
    """The same for every code, so that only the socket, which is guarded, can tell a right one."""
    return HTMLResponse(_page_text(), headers=_PAGE_HEADERS)


async def _to_page(request: Request) -> Response:
    """By a relative address, which stays below a proxy's path."""
    code = request.path_params.get("code")
    return RedirectResponse(f"../{''.join(filter(str.isalnum, code))}" if code else "room/")


class RoomServer(BaseRoute):
    """`prepare` loads the search. It runs before the first socket is served, on a thread."""

    is_serving = False  # in this process. Under plain `streamlit run` there is none.

    def __init__(self, prepare: Callable[[], object]) -> None:
        self._prepare = prepare
        self._registry: asyncio.Task[Registry] | None = None
        self._connections = 0

    def listen(self, listening: Listening) -> None:
        """The routes follow Streamlit's base path, which is known only once that has started."""
        RoomServer.is_serving = True
        self._listening, base = listening, f"{listening.path}/room"
        self._router = Router(
            [
                Route(base, _to_page),
                Route(f"{base}/", _page),
                Route(f"{base}/{{code}}", _page),
                Route(f"{base}/{{code}}/", _to_page),
                Route(f"{base}/files/{{version}}/{{name:path}}", _file),
                WebSocketRoute(f"{base}/socket/{{role}}", self._socket),
            ]
        )

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        is_ours = f"{scope['path']}/".startswith(f"{self._listening.path}/room/")
        return Match.FULL if is_ours else Match.NONE, {}

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._router(scope, receive, send)

    async def _socket(self, socket: WebSocket) -> None:
        self._connections += 1
        try:
            # Starlette raises the last two for a socket that has closed meanwhile.
            with suppress(WebSocketDisconnect, RuntimeError, OSError):
                await socket.accept()
                if refusal := await self._serve(socket):
                    answer = {"refused": str(refusal), "retry": refusal.retry}
                    await socket.send_text(msgspec.json.encode(answer).decode())
                await socket.close()
        finally:
            self._connections -= 1

    async def _serve(self, socket: WebSocket) -> Refused | None:
        if self._connections > limits.MOST_CONNECTIONS:
            text = f"This server has {limits.MOST_CONNECTIONS:,} connections, which is its limit."
            return Refused(text, retry=True)
        self._registry = self._registry or asyncio.create_task(self._start())
        registry = await asyncio.shield(self._registry)
        from ipps.room.web import lecturer, student

        try:
            if socket.path_params["role"] == "lecturer":
                channel = Channel(socket, limits.LECTURER_MESSAGE_BYTES)
                await lecturer.serve(channel, registry, self._listening)
            else:
                await student.serve(Channel(socket, limits.STUDENT_MESSAGE_BYTES), registry)
        except Refused as refusal:
            return refusal
        return None

    async def _start(self) -> "Registry":
        def load() -> "Registry":
            self._prepare()
            import_module("ipps.room.web.lecturer")
            from ipps.room.registry import Registry

            return Registry()

        def sweep() -> None:
            registry.sweep()
            asyncio.get_running_loop().call_later(_SWEEP_SECONDS, sweep)

        registry = await asyncio.to_thread(load)
        sweep()
        return registry

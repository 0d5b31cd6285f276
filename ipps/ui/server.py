"""The dashboard's server: Streamlit's pages, and beside them the routes of live rooms."""

import sys
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager

import streamlit as st

from ipps.resources import APP_ROOT
from ipps.room import addresses
from ipps.room.web.routes import RoomServer

_OPEN_FILES = 8192


def serve(
    host: str, port: int, options: Mapping[str, object], prepare: Callable[[], object]
) -> None:
    """Runs until Ctrl-C. `options` are Streamlit's, and `prepare` loads the search."""
    _allow_many_connections()
    script = APP_ROOT / "app.py"
    sys.argv = [str(script)]  # Streamlit reads its configuration beside the script named here.
    rooms = RoomServer(prepare)

    @asynccontextmanager
    async def when_configured(_: object) -> AsyncIterator[None]:
        path = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        rooms.listen(addresses.Listening(host, port, path, scheme))
        yield

    st.App(script, routes=[rooms], lifespan=when_configured).run(config=options)


def _allow_many_connections() -> None:
    """Each phone in a room is an open file, of which macOS allows 256 unless asked for more."""
    if sys.platform != "win32":
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= allowed < _OPEN_FILES:
            wanted = min(_OPEN_FILES, most) if most >= 0 else _OPEN_FILES
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))

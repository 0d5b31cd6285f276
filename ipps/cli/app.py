"""`ipps app`: start the dashboard."""

import argparse
import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.resources import APP_ROOT, LIBRARY_VARIABLE
from ipps.room import addresses
from ipps.ui.session import precompiling

_USUAL_PORTS = range(8501, 8521)
_SWITCH_SECONDS = 0.0005
_OPEN_FILES = 8192


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 serves the whole network, with no log-in "
        "(default: this computer only)",
    )
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--library", metavar="DIR", type=Path, help="a folder of instances to list")
    parser.add_argument(
        "--embedded",
        action="store_true",
        help="let uploads work in another site's frame; ipps must then be reached over https",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    if arguments.library:
        if not arguments.library.is_dir():
            raise InputError(Problem("--library", f"{arguments.library} is not a folder"))
        os.environ[LIBRARY_VARIABLE] = str(arguments.library.resolve())
    host, port = arguments.host, _free_port(arguments.host, arguments.port)
    local = "localhost" if host in addresses.EVERY_INTERFACE else host
    threading.Thread(
        target=_announce, args=[host, local, port, arguments.no_browser], daemon=True
    ).start()

    if arguments.plugin:  # A search in plain Python would hold up each of a page's many turns.
        sys.setswitchinterval(_SWITCH_SECONDS)
    precompiling.start()
    _allow_many_connections()

    # The other options come from .streamlit/config.toml beside app.py. These are repeated here
    # because they protect the user. Streamlit's welcome message asks a web service for our address.
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "server.maxUploadSize": 10,
        "browser.gatherUsageStats": False,
        "logger.hideWelcomeMessage": True,
    }
    if arguments.embedded:  # The cookie that protects uploads is then kept for each outer site.
        options |= {"server.xsrfCookieSameSite": "none", "server.xsrfCookiePartitioned": True}
    with suppress(KeyboardInterrupt):
        _serve(host, port, options)
    return 0


def _serve(host: str, port: int, options: dict[str, object]) -> None:
    """The pages, and beside them the routes of rooms."""
    import streamlit as st

    from ipps.room.web.routes import RoomServer
    from ipps.ui.session import engine

    script = APP_ROOT / "app.py"
    sys.argv = [str(script)]  # Streamlit reads its configuration beside the script named here.
    rooms = RoomServer(prepare=lambda: engine.start().join())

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


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 65536:
        raise InputError(Problem("--port", f"{wanted} is not between 1 and 65535"))
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            cause = str(error.strerror).partition(" (while")[0]
        else:
            return port
    raise InputError(f"cannot listen on {host}, port {port}: {cause}")


def _announce(host: str, local: str, port: int, no_browser: bool) -> None:
    while True:
        try:
            socket.create_connection((local, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    print(f"ipps is running at {url} (Ctrl-C stops it)", flush=True)
    if host in addresses.EVERY_INTERFACE:
        for address in addresses.network_addresses():
            print(f"Others on this network can open http://{address}:{port}")
        print("There is no log-in: whoever reaches this computer can use it.", flush=True)
    # Without a desktop, Linux would start a text browser in this terminal.
    desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    if desktop and not no_browser:
        webbrowser.open(url)

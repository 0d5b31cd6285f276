"""`ipps app`: start the dashboard."""

import argparse
import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.resources import LIBRARY_VARIABLE
from ipps.room import addresses
from ipps.ui.session import precompiling

_USUAL_PORTS = range(8501, 8521)
_SWITCH_SECONDS = 0.0005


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
    from ipps.ui import server
    from ipps.ui.session import engine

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
        server.serve(host, port, options, prepare=lambda: engine.start().join())
    return 0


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

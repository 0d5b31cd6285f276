"""A real server on loopback and a real browser, for benchmarks and browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, Playwright

ROOT = Path(__file__).resolve().parent.parent
ROOM_HOST = "room.test"  # Loopback by a name that is no secure context, as in a served room.
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
SETTLED = """() => {
  const resting = document.querySelector('[data-test-script-state="notRunning"] .brand')
    && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]')
    && !document.querySelector("[data-module-loading]")
    && !document.querySelector(".st-key-player:not(:has(.player .heading:not(:empty)))")
    && ![...document.querySelectorAll(".chart:not(.drawn)")].some((c) => c.clientWidth);
  window.restingSince = resting ? window.restingSince || performance.now() : 0;
  const settled = resting && performance.now() - window.restingSince > 250;
  if (settled) window.restingSince = 0;
  return settled;
}"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


@contextmanager
def serving(
    *flags: str, environment: Mapping[str, str] | None = None, port: int = 0
) -> Iterator[Server]:
    """`ipps app`, by default on a free port, once it answers."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "ipps", "app", "--no-browser", f"--port={port}", *flags]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "server.log")
        with log.open("w") as output:
            variables = os.environ | {"IPPS_PRECOMPILE": "0"} | dict(environment or {})
            process = subprocess.Popen(
                command, cwd=ROOT, env=variables, stdout=output, stderr=output
            )
        try:
            deadline = time.monotonic() + 90
            while "ipps is running" not in log.read_text():
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"the server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield Server(f"http://127.0.0.1:{port}", process.pid, log)
        finally:
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            process.wait()


def find_chromium(playwright: Playwright) -> str | None:
    names = os.environ.get("IPPS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    found = map(shutil.which, (playwright.chromium.executable_path, *names))
    return next(filter(None, found), None)


def launch(playwright: Playwright) -> Browser:
    flags = [*_QUIET, f"--host-resolver-rules=MAP {ROOM_HOST} 127.0.0.1", "--no-proxy-server"]
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=flags)


def settle(page: Page, seconds: float = 90) -> None:
    """Wait until a page has been drawn and its script has been at rest for a moment."""
    page.wait_for_function(SETTLED, timeout=seconds * 1000, polling=25)

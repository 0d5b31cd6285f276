"""Running a user's own code: it can be stopped, and its mistakes are told by their own line."""

import ctypes
import linecache
import sysconfig
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from ipps.errors import IppsError, PluginError
from ipps.search.task import Monitor

T = TypeVar("T")
POLL_SECONDS = 0.005
_ENDING_SECONDS = 0.05
_LIBRARIES = (
    Path(__file__).parents[1],
    *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")),
)


def line_of(file: str, number: int) -> str:
    """'rules.py, line 7', and under it that line's text, where it is known."""
    text = linecache.getline(file, number).strip()
    return f"{Path(file).name}, line {number}" + (text and f":\n    {text}")


def _is_the_users(file: str) -> bool:
    return not file.startswith("<frozen") and not any(map(Path(file).is_relative_to, _LIBRARIES))


def mistake(who: str, error: BaseException) -> PluginError:
    """Name the last of the user's lines that the error passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno or 0) for frame in frames]
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno or 0))
        cause = f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, IppsError):
        cause = str(error)
    own = [place for place in places if _is_the_users(place[0])]
    return PluginError(f"{who} failed{f' at {line_of(*own[-1])}' if own else ''}\n{cause}")


@contextmanager
def blaming(who: str) -> Iterator[None]:
    """Run a user's code. Not even its `sys.exit()` may end the server."""
    try:
        yield
    except PluginError:
        raise
    except (Exception, SystemExit) as error:
        raise mistake(who, error) from error


def end_thread(thread: threading.Thread) -> None:
    """Raise `SystemExit` in the thread, as Ctrl-C would, so that no endless loop is left."""
    if thread.is_alive() and thread.ident:
        identity, exit_ = ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, exit_)
        thread.join(_ENDING_SECONDS)


def until_stopped(work: Callable[[], T], monitor: Monitor) -> T | None:
    """The result of `work`, or None if the monitor stops it first. It need never look at that."""
    results: list[T] = []
    errors: list[Exception] = []

    def attempt() -> None:
        with suppress(SystemExit):
            try:
                results.append(work())
            except Exception as error:
                errors.append(error)

    thread = threading.Thread(target=attempt, name="ipps-user-code", daemon=True)
    thread.start()
    try:
        thread.join(POLL_SECONDS)
        while thread.is_alive() and not monitor.stop_reason:
            thread.join(POLL_SECONDS)
        if errors:
            raise errors[0]
        return results[0] if results else None
    finally:
        end_thread(thread)

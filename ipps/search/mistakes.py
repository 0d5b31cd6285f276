"""A mistake in a user's own code, told by their line rather than by a traceback through ours."""

import linecache
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ipps.errors import IppsError, PluginError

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

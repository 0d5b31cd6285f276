"""Set ipps up in a virtual environment and start it.

python run.py [flags]         the dashboard; the flags are those of `ipps app`
python run.py test [flags]    the tests; the flags are pytest's
"""

from __future__ import annotations  # So that an old Python gets as far as saying that it is old.

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FAILED = ENVIRONMENT / "failed"
# Without a wheel pip would try to build these, for minutes, and fail for want of a compiler.
COMPILED = "llvmlite,numba,numpy,ortools,pandas,pyarrow,scipy"
_IDENTIFY = (
    "import platform, sys, sysconfig; system = sysconfig.get_platform(); print("
    "'Python %d.%d%s' % (*sys.version_info[:2], getattr(sys, 'abiflags', '')), 'on', "
    "'macosx-' + platform.machine() if sys.platform == 'darwin' else system)"
)
_OFFLINE = r"Retry\(total=0|Max retries exceeded|ReadTimeoutError|IncompleteRead|HTTP error \d"


def identity(python: Path | str) -> str:
    """Such as 'Python 3.12 on win-amd64', or nothing if it does not run."""
    try:
        return subprocess.check_output([str(python), "-c", _IDENTIFY], text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def way_out(python: str) -> str:
    if python.endswith("macosx-x86_64"):
        return (
            "On a Mac with an Apple processor, install Python for Apple silicon and run this with "
            "it. On an Intel Mac, run ipps in a Linux container, or open one that another "
            "computer serves."
        )
    if python.endswith(("win-arm64", "win32")):
        return (
            "Install the 64-bit (x64) Python, which Windows on ARM runs too, and run this with it."
        )
    return (
        "Run this with a Python that the README lists under Platforms, such as "
        f"`{'py -3.13' if os.name == 'nt' else 'python3.13'} run.py`."
    )


def explain(log: str, python: str) -> str:
    """Why pip failed, and what to do."""
    missing = re.search(r"No matching distribution found for ([\w.-]+)", log)
    unbuilt = re.search(r"Failed (?:building wheel for|to build) '?(?!installable)([\w.-]+)", log)
    package = found[1] if (found := missing or unbuilt) else None
    if re.search("No space left|not enough space|Disk quota", log):
        return "The disk is full. Free about 1 GB, and run this again."
    # The build tool is fetched first and runs anywhere, so only the index can be at fault.
    if re.search(_OFFLINE, log) or package == "hatchling":
        return (
            "The package index could not be reached. Check the network connection and any proxy, "
            "and run this again to carry on."
        )
    if package or "ResolutionImpossible" in log:
        what = f"{package}, which ipps needs," if package else "A package that ipps needs"
        return f"{what} has no ready-made build (wheel) for {python}.\n{way_out(python)}"
    return "The installation failed, for the reason that pip gives above."


def create_environment() -> None:
    """Keep one that works. One that does not belongs to the Python which runs this now."""
    inside = identity(PYTHON)
    works = shutil.which("ipps", path=PYTHON.parent) and not FAILED.exists()
    foreign = not inside or (not works and inside != identity(sys.executable))
    if not foreign and list(PYTHON.parent.glob("pip*")):
        return
    try:
        venv.create(ENVIRONMENT, clear=foreign, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit(
            "This Python cannot put pip into a virtual environment. On Debian or Ubuntu, install "
            "the package python3-venv, and run this again."
        )


def install(extras: str) -> None:
    """Install what is missing. Once that is done, ipps starts with no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    create_environment()
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    ended = subprocess.run(
        [*pip, f"--only-binary={COMPILED}", "--editable", f".{extras}"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if ended.returncode:
        print(*ended.stdout.splitlines()[-20:], "", sep="\n", file=sys.stderr)
        cause = explain(ended.stdout, identity(PYTHON))
        FAILED.touch()
        sys.exit(cause)
    FAILED.unlink(missing_ok=True)
    stamp.write_text(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"ipps needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    testing = words[:1] == ["test"]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # As after Ctrl-C, pip is ended too.
    try:
        install("[test]" if testing else "")
    except OSError as error:
        sys.exit(f"{ENVIRONMENT} could not be set up: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to carry on.")
    command = ["pytest", "--numprocesses=auto", *words[1:]] if testing else ["ipps", "app", *words]
    if testing:
        os.chdir(ROOT)
    return become([str(PYTHON), "-m", *command])


def become(command: list[str]) -> int:
    """Run `command` in place of this process, so that whatever ends the one ends the other."""
    if os.name != "nt":
        os.execv(command[0], command)
    process = subprocess.Popen(command)  # Windows cannot replace a process.
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The program got the same Ctrl-C, and is closing down.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

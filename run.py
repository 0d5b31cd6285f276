"""Set ipps up in a virtual environment and start it.

python run.py [flags]         the dashboard; the flags are those of `ipps app`
python run.py test [flags]    the tests; the flags are pytest's
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install what is missing. Once that is done, ipps starts with no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    if not (PYTHON.exists() and list(PYTHON.parent.glob("pip*"))):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, check=True)
    stamp.write_text(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"ipps needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    testing = words[:1] == ["test"]
    try:
        install("[test]" if testing else "")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The installation failed: {error}\nIt needs a network connection and, on Debian or "
            "Ubuntu, the package python3-venv. Run this again to carry on."
        )
    command = ["pytest", "--numprocesses=auto", *words[1:]] if testing else ["ipps", "app", *words]
    process = subprocess.Popen([str(PYTHON), "-m", *command], cwd=ROOT if testing else None)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The program got the same Ctrl-C, and is closing down.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

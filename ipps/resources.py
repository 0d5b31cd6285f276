"""Where the dashboard's scripts and the data files are, in a checkout or an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_bundled"

APP_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
DATA = APP_ROOT / "data"
PLAYER = _PACKAGE / "teaching" / "player"
LIBRARY_VARIABLE = "IPPS_LIBRARY"  # names a folder of instances for the dashboard to list

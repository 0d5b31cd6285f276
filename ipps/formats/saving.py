"""Writing a file so that it is replaced whole or not at all."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from ipps.formats.source import naming


def save(path: str | os.PathLike[str], data: bytes) -> None:
    """Write `data` to `path`. If that fails, an older file there stays as it was.

    Raises:
        InputError: The file could not be written. The message names it and the cause.
    """
    with naming(path, "it could not be written"):
        try:
            mode = Path(path).stat().st_mode
        except FileNotFoundError:
            mode = None
        if mode is None or stat.S_ISREG(mode):
            _replace(Path(path).resolve(), data, mode)
        else:  # A pipe or a device has no old content to keep.
            Path(path).write_bytes(data)


def _replace(target: Path, data: bytes, mode: int | None) -> None:
    if mode is not None:
        target.open("ab").close()  # Renaming alone would overwrite a read-only file too.
    temporary = target.with_name(f".ipps-{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            if mode is not None:
                with suppress(OSError):  # Some file systems have no permissions.
                    temporary.chmod(stat.S_IMODE(mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()

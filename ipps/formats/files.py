"""Read and write instance files. A file is recognised by its content."""

import io
import os
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats import recognising
from ipps.formats.opening.opened_file import SIZE_LIMIT, OpenedFile
from ipps.formats.opening.options import Columns, Options
from ipps.formats.saving import save
from ipps.formats.source import load
from ipps.formats.writers import WRITERS
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]
TABLE_FORMATS = ("csv", "tsv", "xlsx")
FORMATS = tuple(WRITERS)
_PAIRED = {".job": ".mch", ".mch": ".job"}


def read(
    path: FilePath,
    *more: FilePath,
    columns: Columns | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    rows: str | None = None,
    repeats: str | None = None,
    drop_zero_times: bool = False,
    unit: str | None = None,
    start: str | date | None = None,
    dates: str | None = None,
    per_piece: bool = False,
    round_times: bool = False,
    joins: Mapping[str, str] | None = None,
) -> Instance:
    """Read an instance from a file, which is recognised by its content.

    The keywords settle what the file does not say. A refusal lists those that would help.

    Args:
        path: The file.
        *more: Further files of the same instance, such as its set-up times.
        columns: A table's columns by their roles: `{"part": "Order", "ignore": ["Type", "Lot"]}`.
        layout: The name of a layout, such as `flow-shop`.
        sheet: A workbook's sheet, by its name or its number from 1.
        header_row: The number of the row that names the columns, or 0 if none does.
        rows: Whether the rows of a matrix are `jobs`, `machines` or `operations`.
        repeats: `"again"` if an operation that is named twice is done twice, else `"once"`.
        drop_zero_times: Leave out the operations of time 0.
        unit: That of times which are plain numbers: `second`, `minute`, `hour` or `day`.
        start: The date and time that is time 0, such as `"2031-03-03 06:00"`.
        dates: `"day-first"` or `"month-first"`, or `"none"` if 28.01 is a number.
        per_piece: The times are for one piece, and are multiplied by the quantity.
        round_times: Round times to three decimals, instead of refusing them.
        joins: The column by which each further sheet is joined, or `""` to leave the sheet out.

    Returns:
        The instance. Its `notes` say what was assumed.

    Raises:
        InputError: The file cannot be opened, is invalid or past a limit, or has several readings.
    """
    options = Options(layout, columns or {}, sheet, header_row, rows, repeats, drop_zero_times)
    options |= Options(unit=unit, start=start, dates=dates, joins=joins or {})
    options |= Options(per_piece=per_piece, round_times=round_times)
    return read_with(options, path, *more)


def read_with(options: Options, path: FilePath, *more: FilePath) -> Instance:
    paths = [Path(path), *map(Path, more)]
    contents = [(each.name, load(each)) for each in paths + _beside(paths)]
    return _instance(recognising.read(opened(contents), options))


def read_bytes(data: bytes, name: str, **options: Any) -> Instance:
    """Like `read`. `name` is the file's name, which names an instance that has none."""
    given = Options(**{key: value for key, value in options.items() if value is not None})
    return _instance(recognising.read(opened([(name, data)]), given))


def opened(contents: Sequence[tuple[str, bytes]]) -> list[OpenedFile]:
    """The files with these names and bytes. The limit on size holds for them together."""
    if sum(len(data) for _, data in contents) > MAX_FILE_BYTES and contents[1:]:
        raise InputError(f"together the files are past {SIZE_LIMIT}")
    files = []
    for name, data in contents:
        try:
            files.append(OpenedFile(data, name))
        except InputError as error:
            if len(contents) == 1:
                raise
            places = (", ".join(filter(None, [name, p.place])) for p in error.problems)
            raise InputError(map(Problem, places, (p.cause for p in error.problems))) from None
    return files


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write an instance to a file, which is replaced whole or not at all.

    It warns first of all that the format cannot hold.

    Args:
        instance: The shop.
        path: Its extension names the format: json, csv, tsv, xlsx, fjs or ipps.

    Raises:
        InputError: The extension is unknown, or the file would be too large or cannot be written.
    """
    format_name = format_of(path)
    data = to_bytes(instance, format_name)
    if lost := losses(instance, format_name):
        warnings.warn(f".{format_name} cannot hold {'; '.join(lost)}", stacklevel=2)
    save(path, data)


def format_of(path: str | os.PathLike[str], formats: tuple[str, ...] = FORMATS) -> str:
    if (suffix := Path(path).suffix.lower().lstrip(".")) not in formats:
        cause = f"end the name in one of {', '.join(f'.{name}' for name in formats)}"
        raise InputError(Problem(os.fspath(path), cause))
    return suffix


def losses(instance: Instance, format_name: str) -> list[str]:
    """What the instance would lose in this format."""
    return WRITERS[format_name].losses(instance)


def to_bytes(instance: Instance, format_name: str) -> bytes:
    """The file's content. One that would be too large to read back is refused."""
    data = WRITERS[format_name].write(instance)
    size = len(data)
    if format_name == "xlsx":
        size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"as .{format_name} this instance is past {SIZE_LIMIT}; try another format"
        )
    return data


def _instance(reading: recognising.Reading) -> Instance:
    if reading.instance is None:
        raise reading.error or InputError("the file was not read")
    return reading.instance


def _beside(paths: Sequence[Path]) -> list[Path]:
    """The other file of LEKIN's pair, unless it was named too."""
    other = _PAIRED.get(paths[0].suffix.lower())
    if not other or any(path.suffix.lower() == other for path in paths):
        return []
    spellings = (paths[0].with_suffix(suffix) for suffix in (other, other.upper()))
    return [path for path in spellings if path.is_file()][:1]

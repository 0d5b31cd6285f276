"""Read and write instance files. A file is recognised by its content."""

import io
import json
import os
import re
import warnings
import zipfile
from pathlib import Path, PurePath

from ipps.errors import InputError, Problem
from ipps.formats.benchmarks import and_or_export, fjs_export, recognising
from ipps.formats.opening import documents
from ipps.formats.opening.notes import with_notes
from ipps.formats.opening.spreadsheet import to_csv, to_xlsx
from ipps.formats.own import instance_json
from ipps.formats.source import SIZE_LIMIT, Source, load, naming
from ipps.formats.tables import instance_table, table_export
from ipps.formats.tables.header_words import INSTANCE_ROLES
from ipps.formats.tables.table import Columns, ColumnsNeeded, Table
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES, MAX_NAME_LENGTH, MAX_OPERATIONS

TABLE_FORMATS = ("csv", "tsv", "xlsx")
FORMATS = ("json", *TABLE_FORMATS, "fjs", "ipps")
_TIMES_KEY = re.compile(r'"times"\s*:\s*\{')


def read(
    path: str | os.PathLike[str], *, columns: Columns | None = None, layout: str | None = None
) -> Instance:
    """The instance in a file. Its `notes` hold the assumptions made.

    `columns` names a table's columns where their headers are not known: `{"part": "Order"}`.
    """
    return read_bytes(load(path), Path(path).name, columns=columns, layout=layout)


def read_bytes(
    data: bytes, name: str, *, columns: Columns | None = None, layout: str | None = None
) -> Instance:
    """Like `read`. `name` is the file's name, which names an instance that has none."""
    source = Source(data)
    return with_notes(_instance(source, PurePath(name), columns or {}, layout), source.notes)


def column_question(data: bytes, columns: Columns) -> ColumnsNeeded | None:
    """What is needed to ask which column is which, if the file is a table."""
    try:
        source = Source(data)
        heading = None if source.json else source.heading(INSTANCE_ROLES)
        if not heading or (source.text and not (heading.claims or columns)):
            return None
        return Table(heading, INSTANCE_ROLES, columns, source.notes).question("")
    except InputError:
        return None


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write the format that the path's extension names. Warns first of what it cannot hold."""
    format_name = format_of(path)
    data = to_bytes(instance, format_name)
    if lost := losses(instance, format_name):
        warnings.warn(f".{format_name} cannot hold {'; '.join(lost)}", stacklevel=2)
    with naming(path):
        Path(path).write_bytes(data)


def format_of(path: str | os.PathLike[str], formats: tuple[str, ...] = FORMATS) -> str:
    if (suffix := Path(path).suffix.lower().lstrip(".")) not in formats:
        cause = f"end the name in one of {', '.join(f'.{name}' for name in formats)}"
        raise InputError(Problem(os.fspath(path), cause))
    return suffix


def losses(instance: Instance, format_name: str) -> list[str]:
    """What the instance would lose in this format."""
    if format_name == "json":
        return []
    if format_name == "ipps":
        return and_or_export.losses(instance)
    return fjs_export.losses(instance) if format_name == "fjs" else table_export.losses(instance)


def to_bytes(instance: Instance, format_name: str) -> bytes:
    """The file's content. One that would be too large to read back is refused."""
    if format_name == "json":
        document = instance_json.to_document(instance)
        if len(data := documents.dump(document)) > MAX_FILE_BYTES:
            data = json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()
    elif format_name == "fjs":
        data = fjs_export.write(instance)
    elif format_name == "ipps":
        data = and_or_export.write(instance)
    elif format_name == "xlsx":
        data = to_xlsx({"Instance": table_export.rows(instance)})
    else:
        data = to_csv(table_export.rows(instance), "\t" if format_name == "tsv" else ",")
    size = len(data)
    if format_name == "xlsx":
        size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"as .{format_name} this instance is past {SIZE_LIMIT}; try another format"
        )
    return data


def _instance(source: Source, path: PurePath, columns: Columns, layout: str | None) -> Instance:
    name = "".join(c for c in path.stem if c.isprintable() or c == "\u200c")
    name = name[:MAX_NAME_LENGTH].strip() or "instance"
    if source.json:
        if len(_TIMES_KEY.findall(source.json)) > MAX_OPERATIONS:
            raise InputError(f"the file is past the limit of {MAX_OPERATIONS:,} operations")
        return instance_json.from_document(documents.parse(source.json, source.notes), name)
    heading = source.heading(INSTANCE_ROLES)
    is_table = heading and (heading.certain or columns)
    if source.text and not is_table:
        instance = recognising.read(source.text, name, path.suffix.lower(), layout)
        if instance:
            return instance
    if not heading:
        raise InputError(
            "this is not an instance file: expected JSON, a table with a header row (CSV, TSV or "
            "xlsx), or a benchmark file that starts with its numbers of jobs and machines"
        )
    return instance_table.read(Table(heading, INSTANCE_ROLES, columns, source.notes), name, columns)

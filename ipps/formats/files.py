"""Read and write instance files. A file is recognised by its content."""

import os
from dataclasses import replace
from pathlib import Path

from ipps.errors import InputError
from ipps.formats import documents, fjs, instance_json
from ipps.formats.notes import Notes
from ipps.formats.number_lines import NumberFile, content_lines
from ipps.formats.text import decode
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES


def read(path: str | os.PathLike[str]) -> Instance:
    with Path(path).open("rb") as file:
        return read_bytes(file.read(MAX_FILE_BYTES + 1), Path(path).name)


def read_bytes(data: bytes, name: str) -> Instance:
    if len(data) > MAX_FILE_BYTES:
        raise InputError("the file is past the limit of 10 MB")
    notes, stem = Notes(), Path(name).stem or "instance"
    text = decode(data, notes)
    if text.lstrip().startswith("{"):
        instance = instance_json.from_document(documents.parse(text), stem)
    elif (header := next(content_lines(text), None)) and len(header.words(2)) == 2:
        instance = fjs.read(NumberFile(text, header, stem, notes))
    else:
        raise InputError("this is neither instance JSON nor an .fjs file")
    return replace(instance, notes=[*notes, *instance.notes])


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    as_fjs = Path(path).suffix.lower() == ".fjs"
    data = fjs.write(instance) if as_fjs else documents.dump(instance_json.to_document(instance))
    Path(path).write_bytes(data)

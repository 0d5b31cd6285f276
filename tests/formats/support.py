import io

import pytest
from openpyxl import Workbook

from ipps import InputError
from ipps.formats import files

HEADER = "part,operation,machine,time\n"


def read(content, name="shop", **options):
    data = content.encode() if isinstance(content, str) else content
    return files.read_bytes(data, name, **options)


def refusal(content, name="shop", **options):
    with pytest.raises(InputError) as caught:
        read(content, name, **options)
    return str(caught.value)


def outline(instance):
    """'P/O M1:3 M2:4 <A' for each operation: its times, and then its predecessors."""
    return [
        " ".join(
            [f"{part.name}/{op.name}"]
            + [f"{machine}:{time}" for machine, time in op.times.items()]
            + [f"<{name}" for name in op.after]
        )
        for part, op in instance.operations
    ]


def noted(instance, words):
    return any(words in note for note in instance.notes)


def workbook(rows, change=lambda sheet: None):
    book, buffer = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(buffer)
    return buffer.getvalue()

import io

import pytest
from openpyxl import Workbook

from ipps import InputError
from ipps.formats import files, recognising
from ipps.formats.opening.options import Options, Question
from ipps.formats.spreadsheet_export import to_xlsx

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


def cells(text):
    """Rows from 'a,1/b,2', with numbers as numbers."""
    rows = (line.split(",") for line in text.split("/"))
    return [[int(cell) if cell.isdigit() else cell or None for cell in row] for row in rows]


def sheets(**texts):
    return to_xlsx({title.replace("_", " "): cells(text) for title, text in texts.items()})


def routes(instance):
    """'2:14 1:22 / 3:17': each part's operations, by machine position from 1 and time."""
    number = {machine.name: position for position, machine in enumerate(instance.machines, 1)}
    return " / ".join(
        " ".join(
            "|".join(f"{number[m]}:{t}" for m, t in op.times.items()) for op in part.operations
        )
        for part in instance.parts
    )


def offered(content, name="shop", **options):
    """The flags of each reading that a refusal offers."""
    with pytest.raises(Question) as caught:
        read(content, name, **options)
    return [" ".join(offer.options.flags()) for offer in caught.value.offers]


def read_files(options=None, **contents):
    named = [
        (name.replace("_", "."), data.encode() if isinstance(data, str) else data)
        for name, data in contents.items()
    ]
    reading = recognising.read(files.opened(named), options or Options())
    if reading.error:
        raise reading.error
    return reading.instance

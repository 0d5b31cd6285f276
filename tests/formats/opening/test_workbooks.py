import io
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import ipps
from tests.formats.support import noted, outline, read, refusal, workbook

HEADER = ["Job", "Operation", "Machine", "Time"]
ROWS = [HEADER, ["P", 1, "M1", 3]]


def rewritten(data, old, new):
    """The workbook with a change to its XML."""
    source, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    assert any(old in source.read(name) for name in source.namelist())
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()


def test_numbers_text_and_formatted_text_read_alike():
    bold = CellRichText([TextBlock(InlineFont(b=True), "M"), "1"])
    rows = [["Week 12"], [], HEADER, ["P", 1, "M1", 1.125], ["P", "2", bold, " 2,5 "]]
    assert outline(read(workbook(rows), "shop.csv")) == ["P/1 M1:1.125", "P/2 M1:2.5 <1"]


def test_shared_strings_are_read_as_a_spreadsheet_writes_them():
    main = b'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    data = rewritten(workbook(ROWS), b't="n"><v>1</v>', b't="s"><v>0</v>')
    part = b'<Override PartName="/xl/names.xml" ContentType="%s"/><Override' % kind
    buffer = io.BytesIO(
        rewritten(data, b'<Override PartName="/xl/styles', part + b' PartName="/xl/styles')
    )
    with zipfile.ZipFile(buffer, "a") as archive:
        strings = b"<sst %s><si><t>Cut_x000D_</t><rPh><t>kat</t></rPh></si></sst>" % main
        archive.writestr("xl/names.xml", strings)
    assert outline(read(buffer.getvalue())) == ["P/Cut M1:3"]


def test_merged_cells_and_a_header_of_two_rows():
    def merge(sheet):
        for area in ("A1:A2", "B1:B2", "C1:D1", "A3:A4", "C4:D4"):
            sheet.merge_cells(area)

    rows = [["Job", "Op", "Time"], [None, None, "M1", "M2"], ["P", 1, 3, "-"], [None, 2, 4]]
    instance = read(workbook(rows, merge))
    assert outline(instance) == ["P/1 M1:3", "P/2 M1:4 M2:4 <1"]
    assert noted(instance, "merged cells")


def test_the_sheet_with_the_table_is_found_and_the_others_are_named():
    data = workbook(ROWS, lambda sheet: sheet.parent.create_sheet("Read me", 0).append(["a", "b"]))
    assert outline(read(data)) == ["P/1 M1:3"]
    assert noted(read(data), "only the sheet 'Sheet' was read, and not 'Read me'")


def test_lines_of_csv_in_one_column_are_cut():
    assert outline(read(workbook([["job,op,machine,time"], ["P,1,M1,3"]]))) == ["P/1 M1:3"]


def test_a_formula_counts_by_its_saved_result():
    data = workbook([HEADER, ["P", 1, "M1", "=0.1+0.2"]])
    assert "cell D2: its formula has no saved result" in refusal(data)
    saved = rewritten(data, b"<v />", b"<v>0.30000000000000004</v>")
    assert outline(read(saved)) == ["P/1 M1:0.3"]


@pytest.mark.parametrize(
    ("value", "cause"),
    [(date(2026, 5, 2), "but a date"), ("#DIV/0!", "not a number"), (True, "'TRUE'")],
)
def test_a_cell_that_is_no_time_is_named(value, cause):
    message = refusal(workbook([["Job", "Op", "M1"], ["P", 1, 2], ["P", 2, value]]))
    assert message.startswith("cell C3: ")
    assert cause in message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"</sheetData>", b"", "damaged"),
        (b'r="D2"', b'r="ZZZZ2"', "damaged"),
        (b'<row r="2"', b'<row r="2000000000"', "past the limit of 1,048,576 rows"),
        (b"</sheetData>", b" " * 11_000_000, "unpacked, the workbook is past the limit of 10 MB"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "XML entities"),
    ],
    ids=["cut short", "far column", "far row", "swollen", "entities"],
)
def test_a_damaged_or_swollen_workbook_is_refused(old, new, message):
    assert message in refusal(rewritten(workbook(ROWS), old, new))


@pytest.mark.parametrize(
    ("first", "last", "told"),
    [("D", "F", "columns D, E and F are"), ("F", "XFD", "column F is"), ("G", "H", None)],
)
def test_every_hidden_column_that_holds_something_is_named(first, last, told, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Part", "Operation", "M1", "M2", "M3", "M4"])
    book.active.append(["P", "Cut", 1, 2, 3, 4])
    book.active.column_dimensions.group(first, last, hidden=True)
    book.save(tmp_path / "shop.xlsx")
    warnings = [note for note in ipps.read(tmp_path / "shop.xlsx").notes if "hidden" in note]
    expected = f"Warning: in the sheet 'Sheet', {told} hidden, and read all the same."
    assert warnings == [expected] * bool(told)


@pytest.mark.parametrize("name", ["<r>a</r>", "<r>&</r>", "_x0041_", "=1+1", "#N/A", "http://a.b"])
def test_a_name_that_looks_like_markup_comes_back_as_it_was(name, tmp_path):
    part = ipps.Part(name, [ipps.Operation(name, {name: 1})])
    ipps.write(ipps.Instance("Shop", [ipps.Machine(name)], [part]), tmp_path / "shop.xlsx")
    assert ipps.read(tmp_path / "shop.xlsx").parts == (part,)

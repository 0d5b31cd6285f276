"""A file as people save it reads the same as a clean one."""

import unicodedata

import pytest

from tests.formats.support import HEADER, noted, outline, read, refusal

CLEAN = """part,operation,machine,time,after
Gehäuse,Sägen,M1,2.5,
Gehäuse,Fräsen,M1,4,Sägen
Gehäuse,Fräsen,M2,13,Sägen
Welle,Sägen,M2,1,
"""
TOP, BODY = CLEAN.split("\n", 1)
LINES = CLEAN.splitlines()
PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
MARKDOWN = [f"| {line.replace(',', ' | ')} |" for line in (TOP, "---,---,---,--:,---", *LINES[1:])]

# Each quirk, with words from the note that it must leave. Where nothing is assumed there is none.
QUIRKS = {
    "byte-order mark": (CLEAN.encode("utf-8-sig"), ""),
    "UTF-16": (CLEAN.encode("utf-16"), ""),
    "UTF-32": (CLEAN.encode("utf-32"), ""),
    "UTF-16 without a mark": (CLEAN.encode("utf-16-be"), "UTF-16"),
    "Windows code page": (CLEAN.encode("cp1252"), "cp1252, as in 'Gehäuse'"),
    "DOS code page": (CLEAN.encode("cp850"), "cp850"),
    "one Windows letter in UTF-8": (CLEAN.encode().replace("ä".encode(), b"\xe4", 1), "line 2"),
    "accents apart": (unicodedata.normalize("NFD", CLEAN), ""),
    "Windows line ends": (CLEAN.replace("\n", "\r\n"), ""),
    "old Mac line ends": (CLEAN.replace("\n", "\r"), ""),
    "doubled line ends": (CLEAN.replace("\n", "\r\r\n"), ""),
    "tabs": (CLEAN.replace(",", "\t"), ""),
    "decimal commas": (CLEAN.replace(",", ";").replace(".", ","), "'2,5' is 2.5"),
    "declared delimiter": ("sep=|\n" + CLEAN.replace(",", "|"), ""),
    "aligned with spaces": (CLEAN.replace(",", "   "), ""),
    "Persian digits": (CLEAN.replace("13", "۱۳"), "'۱۳' is 13"),
    "Persian decimal mark": (CLEAN.replace("2.5", "۲٫۵"), "is 2.5"),
    "Persian decimal slash": (CLEAN.replace("2.5", "۲/۵"), "slash"),
    "header in capitals": (f"{TOP.upper()}\n{BODY}", ""),
    "synonyms": (f"Job No.,Task,Resource,Duration (min),Predecessors\n{BODY}", ""),
    "name in another case": (CLEAN.replace("13,Sägen", "13,SÄGEN"), "'SÄGEN' is 'Sägen'"),
    "stray spaces": (CLEAN.replace(",", "\xa0, \u200b"), ""),
    "everything quoted": ("\n".join(f'"{x}"'.replace(",", '","') for x in LINES), ""),
    "numbers as text": (CLEAN.replace("13", '="13"').replace(",4,", ",'4,"), ""),
    "float noise": (CLEAN.replace("2.5", "2.5000000000000004"), "15 digits"),
    "empty rows": ("\n,,,,\n" + CLEAN.replace("\n", "\n,,,,\n \n"), ""),
    "empty columns": ("\n".join(f",{line},," for line in LINES), ""),
    "title": ("Plan for week 12, hall 3\n\n" + CLEAN, "Line 1"),
    "footnote": (CLEAN + "\nTimes in minutes\n", "Line 7"),
    "totals": (CLEAN + "Total,,,20.5,\n", "is a total"),
    "units": (f"{TOP}\n,,,[min],\n{BODY}", "names units"),
    "header twice": (CLEAN.replace("Welle", f"{TOP}\nWelle"), "repeats the header"),
    "blank repeats": (CLEAN.replace("Gehäuse,Fräsen,M2", ",,M2"), "blank part cell"),
    "row twice": (CLEAN + LINES[-1], "Line 6 repeats"),
    "dash for none": (CLEAN.replace(",\n", ",-\n"), "no other operation"),
    "code fence": (f"```csv\n{CLEAN}```\n", "```"),
    "Markdown": ("\n".join(MARKDOWN), "is a rule"),
    "a line per cell": ("".join(f'"{line}"\n' for line in LINES), "single cell"),
    "a line per cell, with semicolons": (CLEAN.replace("\n", ";;\n"), "single cell"),
    "extra column": (CLEAN.replace(TOP, f"{TOP},colour"), "not used: 'colour'"),
}


def test_the_clean_file_reads_without_a_note():
    assert outline(read(CLEAN)) == [
        "Gehäuse/Sägen M1:2.5",
        "Gehäuse/Fräsen M1:4 M2:13 <Sägen",
        "Welle/Sägen M2:1",
    ]
    assert read(CLEAN).notes == ()


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_quirk_changes_nothing_and_is_noted(quirk):
    content, words = QUIRKS[quirk]
    instance = read(content)
    assert instance == read(CLEAN)
    assert noted(instance, words) if words else not instance.notes


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1256", "شفت,برش,اره"),
        ("cp1251", "Вал,Резка,Пила"),
        ("cp1252", "Boîtier,Perçage,Fraiseuse à métaux"),
        ("cp1250", "Hřídel,Řezání,Pila"),
        ("cp1250", "Wał,Cięcie,Piła"),
        ("cp1253", "Άξονας,Κοπή,Πριόνι"),
        ("cp1254", "Dişli,Taşlama,Tezgâh"),
        ("gbk", "齿轮,钻孔,钻床"),
        ("cp950", "齒輪,鑽孔,鑽床"),
        ("cp932", "歯車,穴あけ,ボール盤"),
        ("cp949", "기어,절단,선반"),
    ],
)
def test_a_code_page_is_recognised(page, names):
    text = f"{HEADER}{names},3\n"
    assert read(text.encode(page)) == read(text)


def test_persian_headers_and_both_keyboards_are_understood():
    text = "قطعه\tعمليات\tماشين\tزمان\tپیش‌نیاز\nشفت\t1\tيك\t12\t\nشفت\t2\tیک\t3\t1\n"
    instance = read(text.translate(PERSIAN_DIGITS))
    assert outline(instance) == ["شفت/1 يك:12", "شفت/2 يك:3 <1"]


@pytest.mark.parametrize(
    ("delimiter", "written", "times"),
    [
        (";", ["1.200", "2,5"], [1200, 2.5]),
        (";", ["1,200", "2.5"], [1200, 2.5]),
        (";", ["1,200", "2"], [1.2, 2]),
        ("\t", ["1.200", "2"], [1.2, 2]),
        ("\t", ["1 200", "1'000.5"], [1200, 1000.5]),
    ],
)
def test_the_other_numbers_say_what_a_separator_means(delimiter, written, times):
    rows = [HEADER.strip().split(","), *([f"P{n}", "O", "M", t] for n, t in enumerate(written))]
    instance = read("\n".join(map(delimiter.join, rows)))
    assert [op.times["M"] for _, op in instance.operations] == times
    assert noted(instance, f"'{written[0]}'")


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ('"1,200"', "could be 1200 or 1.200; write 1200 or 1.2"),
        ("3.3333", "more than 3 decimals"),
        ("-2", "is negative"),
        ("1e10", "past the limit of 1,000,000,000"),
        ("nan", "is not a number"),
        ("2/5", "is not a number"),
        ("#DIV/0!", "is not a number"),
        ("0:75", "nor a duration"),
        ("3 kg", "nor a duration"),
        ("", "the time is missing"),
    ],
)
def test_a_time_that_is_broken_or_ambiguous_is_named_by_cell(time, cause):
    message = refusal(f"{HEADER}P,A,M,1\n\nP,B,M,{time}\n")
    assert message.startswith("line 4, column D: ")
    assert cause in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "the file is empty"),
        ("Hello\n", "not an instance file"),
        (b"%PDF-1.4\n\x01\x02", "line 2: it holds binary data"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "save it as xlsx or CSV"),
        (CLEAN.encode("utf-16")[:-1], "line 5: it is not valid UTF-16LE"),
        (HEADER + 'P,"A,M,1\nP,B,M,1\n', "line 2: a quotation mark is never closed"),
        (HEADER + "P,A,M,2,5\n", "line 2, column E: '5' has no header above it"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(content, message):
    assert message in refusal(content)

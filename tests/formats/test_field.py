"""Made-up files in the layouts of real ones, each with the outcome that expected.csv lists."""

import csv
import io
import json
import shlex
import zipfile
from pathlib import Path

import pytest

import ipps
from ipps.cli import main
from tests.exhaustive import optimum
from tests.formats.support import noted, outline, read, read_files, refusal

FIELD = Path(__file__).with_name("field")
ROWS = list(csv.DictReader((FIELD / "expected.csv").read_text("utf-8").splitlines()))
SIZES = ("parts", "machines", "operations", "total_min_time")
# What a note or a refusal must say.
SAID = {
    "formulas_not_calculated.xlsx": "cell D3: its formula has no saved result",
    "hidden_row.xlsx": "row 3 is hidden",
    "zero_time_waits.txt": "time 0 still waits for its machine",
    "machines_times_transport.txt": "From line 12 on are travel times",
    "fjs_with_workers.fjsw": "does not read this layout of a job shop with workers",
    "wide_type_columns.csv": "'Job_Type' and 'Operation_Type'",
    "wide_id_columns.xlsx": "'Job_Id' and 'Operation_Id'",
    "long_read_as_wide.csv": "'material_qty'",
    "arc_list_extra_first_line.txt": "line 1, above the counts, is not used",
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_each_file_has_its_outcome(row, capsys):
    command = ["inspect", str(FIELD / row["file"]), "--json", *shlex.split(row["flags"])]
    status, output = main(command), capsys.readouterr()
    assert SAID.get(row["file"], "") in output.out + output.err
    assert status == (0 if row["outcome"].startswith("read") else 2)
    if not status:
        assert [str(json.loads(output.out)[size]) for size in SIZES] == [row[s] for s in SIZES]
    offers = [line.split("  ")[1] for line in output.err.splitlines() if line.startswith("  --")]
    assert (len(offers) > 1) == (row["outcome"] == "ask")
    assert [main([*command, *shlex.split(flags)]) for flags in offers] == [0] * len(offers)


def test_what_the_counts_do_not_show():
    def parts(name):
        return ipps.read(FIELD / name).parts

    assert [part.due for part in parts("times_routes_due_dates.txt")] == [60, 70]
    assert [(p.release, p.due, p.tardiness_weight) for p in parts("lekin.job")] == [
        (0, 20, 1),
        (2, 15, 2),
    ]
    assert (
        outline(ipps.read(FIELD / "lekin_flexible.mch"))[1] == "Hub/Mill Mill.01:6 Mill.02:6 <Saw"
    )
    assert outline(ipps.read(FIELD / "dwave_table.txt"))[:2] == ["0/O1 1:7", "0/O2 0:4 <O1"]
    assert outline(ipps.read(FIELD / "taillard_flow_shop_original.txt"))[1] == "P1/O2 M2:17 <O1"
    assert [part.name for part in parts("job_and_operation_in_one_id.csv")] == ["j01", "j02"]
    assert optimum(ipps.read(FIELD / "alternative_routes.csv"), "makespan") == 6


def test_lekins_statuses_are_families_and_what_is_not_modelled_is_named():
    jobs = (FIELD / "lekin.job").read_text().replace("Saw;5;A", "Saw;5;B")
    shop = (
        "Ordinary:\nWorkcenter: Saw\n Release: 4\n"
        " Status: A\n Setup: A;B;1 B;A;2\nWorkcenter: Mill\n"
    )
    instance = read_files(a_mch=shop, a_job=jobs)
    assert dict(instance.machines[0].setups) == {"A": {"B": 1}, "B": {"A": 2}}
    assert instance.families == ("A", "A", "A", "B")
    assert noted(instance, "a.mch, line 3 is not used, since ipps does not model machines that")
    assert "open it together with its .job file" in refusal(shop)
    with pytest.raises(
        ValueError, match=r"a\.job, line 8: the \.mch file has no work centre 'Mill'"
    ):
        read_files(a_job=jobs, a_mch=shop.replace("Mill", "Drill"))


def test_a_workbook_saved_as_strict_open_xml_opens():
    data, buffer = (FIELD / "hidden_row.xlsx").read_bytes(), io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(buffer, "w") as strict:
        for name in source.namelist():
            xml = source.read(name).replace(b"<workbook ", b'<workbook conformance="strict" ')
            for kind in (b"spreadsheetml", b"officeDocument"):
                usual = b"http://schemas.openxmlformats.org/%s/2006/" % kind
                xml = xml.replace(usual, b"http://purl.oclc.org/ooxml/%s/" % kind)
            strict.writestr(name, xml)
    assert read(buffer.getvalue()) == read(data)

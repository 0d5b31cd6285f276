import io
import json
import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from openpyxl import load_workbook

import ipps
from ipps import InputError, Instance, Machine, Operation, Part, Schedule, ScheduledOperation
from ipps.charts import export
from ipps.formats import files, schedules
from ipps.formats.tables.table_export import TEMPLATE

FORMULAS = Instance("f", [Machine("@M")], [Part("=SUM(A1)", [Operation("+1", {"@M": 2})])])
SCHEDULE = Schedule([ScheduledOperation("=SUM(A1)", "+1", "@M", 0, 2)])


@pytest.mark.parametrize(
    "write",
    [
        lambda kind: files.to_bytes(FORMULAS, kind),
        lambda k: schedules.to_bytes(FORMULAS, SCHEDULE, k),
    ],
)
def test_a_name_that_looks_like_a_formula_stays_text(write):
    assert write("csv").splitlines()[1].startswith(b"'=SUM(A1),'+1,'@M,")
    cells = load_workbook(io.BytesIO(write("xlsx"))).active[2]
    assert [(cell.value, cell.data_type) for cell in cells[:3]] == [
        (name, "s") for name in ("=SUM(A1)", "+1", "@M")
    ]
    assert cells[3].data_type == "n"


def test_fjs_says_what_it_cannot_hold(tmp_path):
    with pytest.warns(UserWarning, match="transport.*release.*due.*weights.*free order.*names"):
        ipps.write(TEMPLATE, tmp_path / "shop.fjs")


def test_names_that_a_table_would_merge_are_refused():
    twins = replace(FORMULAS, machines=[Machine("@M"), Machine("@m")])
    with pytest.raises(InputError, match="cannot tell '@m' from '@M'"):
        files.to_bytes(twins, "csv")


@pytest.mark.parametrize(("name", "cause"), [("a.doc", "end the name in"), ("no/a.csv", "No such")])
def test_a_path_that_cannot_be_written_is_bad_input(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        ipps.write(TEMPLATE, tmp_path / name)


def test_names_cannot_break_out_of_an_html_file():
    name = "</script><b>x</b>"
    html = export.to_html({name: go.Figure(go.Bar(y=[1], name=name))}, name).decode()
    assert name not in html
    [figure] = json.loads(re.search(r'id="figures">(.*?)</script>', html)[1])
    assert figure["data"][0]["name"] == name

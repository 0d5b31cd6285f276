import csv
import io

import pytest

import ipps
from ipps.charts import comparing, export, theme
from ipps.charts.chart_data import points_csv
from ipps.charts.gantt import gantt

SHOP = ipps.Instance(
    "shop",
    [ipps.Machine("=Saw <b>")],
    [ipps.Part("P", [ipps.Operation("A", {"=Saw <b>": 3}), ipps.Operation("B", {"=Saw <b>": 2})])],
)


def rows_of(figure):
    text = points_csv(export.on_white(figure), "Seed 4.").decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_the_data_of_stacked_schedules_has_each_bar_once_and_names_stay_text():
    result = ipps.solve(SHOP)
    rows = rows_of(comparing.gantts(SHOP, [result, result], ["One", "Two"]))
    assert [(r["panel"], r["y"], float(r["Time: from"]), float(r["Time: to"])) for r in rows] == [
        (name, "'=Saw <b>", entry.start, entry.end)
        for name in ("One", "Two")
        for entry in result.schedule
    ]
    assert rows[0]["made_by"] == "Seed 4."


def test_the_data_has_the_ends_of_error_bars_and_the_cells_of_a_heat_map():
    line = {"type": "scatter", "x": [0.1, 1], "y": [5, None], "error_y": {"array": [2, None]}}
    classes = theme.axis("Class", tickvals=[0, 1], ticktext=["small", "large"])
    [row] = rows_of(theme.figure([line], xaxis=classes, yaxis=theme.axis("Gain")))
    assert [row[name] for name in ("Class", "Gain: low", "Gain: high")] == ["small", "3", "7"]
    frame = {"type": "scatter", "x": [0.5, 1.5], "y": [0.5, 1.5]}
    traces = [{"type": "heatmap", "z": [[1, 2], [None, 4]]}, frame]
    rows = theme.axis(tickvals=[0, 1], ticktext=["a", "b"])
    cells = rows_of(theme.figure(traces, xaxis=classes, yaxis=rows))
    assert [(cell["Class"], cell["y"], cell["value"]) for cell in cells] == [
        ("small", "a", "1"),
        ("large", "a", "2"),
        ("large", "b", "4"),
    ]


def test_a_chart_that_needs_more_room_keeps_the_chosen_size_with_smaller_text():
    usual, wide = (export.image_size({"meta": {"minWidth": w}}, 85, 51) for w in (0, 900))
    assert (usual["points"], wide["points"]) == (8, 4)
    for image in (usual, wide):
        assert image["width"] * image["scale"] == pytest.approx(85 / 25.4 * 300)
        assert image["height"] / image["width"] == pytest.approx(0.6, abs=0.01)


def test_an_html_file_says_what_made_its_charts_as_text():
    figures = {"Gantt": gantt(SHOP, ipps.solve(SHOP).schedule)}
    assert b"Seed 4 on &lt;shop&gt;." in export.to_html(figures, made_by="Seed 4 on <shop>.")

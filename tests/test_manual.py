"""The manual's examples run, and its links lead somewhere."""

import inspect
import re
import shlex
import sys
from types import ModuleType

import pytest

import ipps
from ipps.cli import main
from ipps.search.methods import METHODS, Method
from tests.search.plugins.support import no_plugins_left  # noqa: F401
from tests.support import CASES, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert found
    return found


@pytest.mark.parametrize("page", ["README.md", "docs/interface.md", "docs/own-methods.md"])
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for code in blocks(page, "python"):
        assert "assert " in code
        exec(code, {"__name__": "__main__"})


def test_the_homework_runs_and_its_search_has_thirty_lines():
    search, comparison = blocks("docs/homework.md", "python")
    assert len([line for line in search.splitlines() if line]) <= 30
    exec(search + comparison, names := {})
    exec(search.replace("<= value", "< value").replace('"local-search"', '"strict"'), {})
    shops = [ipps.generate(1, seed=seed) for seed in range(5)]
    strict, loose = (
        sum(ipps.solve(shop, method, max_evaluations=2000).value for shop in shops)
        for method in ("strict", "local-search")
    )
    assert strict > loose
    assert len(names["rows"]) == 10


def test_the_homeworks_study_ends_and_is_refused_without_its_limit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(blocks("docs/homework.md", "python")[0])
    command = blocks("docs/homework.md", "sh")[0].replace("\\\n", "")
    words = [*shlex.split(command)[1:], "--workers", "1", "--samples", "2", "--starts", "1"]
    assert main(words) == 0
    assert "with a limit of 20,000 evaluations a run" in capsys.readouterr().out
    place = words.index("--max-evaluations")
    assert main(words[:place] + words[place + 2 :]) == 2
    assert "never ends by itself" in capsys.readouterr().err


@pytest.mark.parametrize("page", ["docs/dispatching.md", "docs/own-methods.md", "docs/player.md"])
def test_the_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("".join(blocks("docs/own-methods.md", "python")[:2]))
    for line in "".join(blocks(page, "sh")).splitlines():
        words = shlex.split(line)[1:]
        if words[0] != "app":
            assert main(words + ["--estimate"] * (words[0] == "experiment")) == 0, line


def test_the_readmes_commands_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("README.md", "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "ipps":
            assert main(words) == 0, line
    assert "the schedule is feasible" in capsys.readouterr().out


def test_a_method_added_as_described_is_on_the_command_line(monkeypatch, capsys):
    module = ModuleType("sampling")
    monkeypatch.setitem(sys.modules, "sampling", module)
    exec(blocks("docs/architecture.md", "python")[0], vars(module))
    monkeypatch.setitem(METHODS, "sampling", Method("sampling", "Sampling", "", "sampling"))
    path = CASES / "worked-example.json"
    assert main(["solve", str(path), "--method=sampling", "--set=samples=7"]) == 0
    assert "7 solutions valued" in capsys.readouterr().out


def test_the_example_files_are_read_as_the_text_says(tmp_path):
    def read(text):
        (path := tmp_path / "example").write_text(text, "utf-8")
        return ipps.read(path)

    texts = blocks("docs/formats.md", "json") + blocks("docs/formats.md", "csv")
    *pins, flange, cart = map(read, texts)
    for instance in pins:
        found = [(op.name, dict(op.times), op.after) for _, op in instance.operations]
        assert found == [("Cut", {"Saw": 3}, ()), ("Harden", {"Saw": 9, "Oven": 2}, ("Cut",))]
    assert ipps.solve(flange, "cpsat").value == 4 + 2  # Burn and paint; no mix of the routes.
    assert ipps.solve(cart, "cpsat").value == 4 + 2 + 1  # The lid is painted first.


@pytest.mark.parametrize("name", [n for n in ipps.__all__ if inspect.isfunction(getattr(ipps, n))])
def test_a_public_function_documents_its_arguments_and_its_result(name):
    function = getattr(ipps, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    listed = re.findall(r"^    \**(\w+): ", text.partition("Args:")[2].partition("\n\n")[0], re.M)
    assert listed == list(signature.parameters)
    assert ("Returns:" in text) == (signature.return_annotation is not None)


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "interface.md").read_text("utf-8")
    assert [name for name in ipps.__all__ if name not in text] == []


def anchors(page):
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), (path, anchor)

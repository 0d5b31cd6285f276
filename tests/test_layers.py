"""The layout that the architecture page describes."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "ipps"
LOOSE = "*"  # stands for a package's own files, beside its folders

# Each part imports only from those before it, and from itself.
ORDER = {
    "": [
        *("model", "formats", "search", "exact", "replanning", "study"),
        *("charts", "teaching", "room", "ui", "cli"),
    ],
    "room": [LOOSE, "web"],
    "formats": ["opening", "tables", "matrices", "benchmarks", "own", LOOSE],
    "search": [
        "kernels",
        LOOSE,
        "two_loop",
        "dispatching",
        "critical_path",
        "genetic",
        "two_stage",
        "plugins",
    ],
    "study": ["plan", "execution", LOOSE, "analysis", "report"],
    "charts": [LOOSE, "experiments"],
    "ui": [
        *(LOOSE, "session", "widgets", "frame"),
        *("step", "learn", "practice", "build", "solve", "compare", "experiments"),
    ],
}
MOST_FILES = 18


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


IMPORTS = {
    path.relative_to(ROOT).with_suffix("").parts: list(imports(path))
    for path in PACKAGE.rglob("*.py")
}


@pytest.mark.parametrize("package", ORDER)
def test_every_folder_has_its_place(package):
    folders = {path.parent.name for path in (PACKAGE / package).glob("*/__init__.py")}
    assert folders == set(ORDER[package]) - {LOOSE}


@pytest.mark.parametrize("package", ORDER)
def test_a_part_imports_only_those_before_it(package):
    order, prefix = ORDER[package], ("ipps", package)[: 1 + bool(package)]

    def rank(name):
        if tuple(name[: len(prefix)]) != prefix or len(name) == len(prefix):
            return None
        part = name[len(prefix)] if name[len(prefix)] in order else LOOSE
        return order.index(part) if part in order else None

    backward = [
        (".".join(module), ".".join(name))
        for module, names in IMPORTS.items()
        for name in names
        if None not in (rank(module), rank(name)) and rank(name) > rank(module)
    ]
    assert backward == []


def module_of(name):
    """The file of ours that an imported name lies in."""
    for end in range(len(name), 0, -1):
        for module in (tuple(name[:end]), (*name[:end], "__init__")):
            if module in IMPORTS:
                return module
    return None


def test_no_imports_form_a_circle_not_even_inside_functions():
    needs = {
        module: set(filter(None, map(module_of, names))) - {module}
        for module, names in IMPORTS.items()
    }
    order = list(TopologicalSorter(needs).static_order())
    assert order.index(("ipps", "model", "instance")) < order.index(("ipps", "notebook"))


def test_no_layer_reaches_a_later_one_through_a_file_at_the_top():
    def layers_reached(module):
        for target in filter(None, map(module_of, IMPORTS[module])):
            yield from [target[1]] if len(target) > 2 else layers_reached(target)

    rank = {name: place for place, name in enumerate(ORDER[""])}
    backward = {
        ".".join(module)
        for module in IMPORTS
        if len(module) > 2 and any(rank[to] > rank[module[1]] for to in layers_reached(module))
    }
    assert backward == set()


def test_only_the_dashboard_imports_streamlit():
    users = {m for m, names in IMPORTS.items() if any(name[0] == "streamlit" for name in names)}
    assert {module for module in users if module[1] != "ui"} == set()


def test_a_folder_can_be_taken_in_at_a_glance():
    folders = [path.parent for path in PACKAGE.rglob("__init__.py")]
    sizes = {str(f.relative_to(ROOT)): len(list(f.glob("[!_]*.py"))) for f in folders}
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}


def test_importing_ipps_loads_nothing_heavy():
    heavy = "{'numba', 'ortools', 'pandas', 'plotly', 'streamlit'}"
    command = [sys.executable, "-c", f"import ipps, sys; print({heavy} & set(sys.modules))"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "set()"

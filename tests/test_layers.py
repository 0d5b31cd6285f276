import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

LAYERS = [
    {"model"},
    {"formats"},
    {"search", "exact"},
    {"study"},
    {"charts"},
    {"teaching"},
    {"ui", "cli"},
]
RANK = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_package_has_a_layer():
    assert {path.parent.name for path in ROOT.glob("ipps/*/__init__.py")} == set(RANK)


@pytest.mark.parametrize("package", sorted(RANK))
def test_a_layer_imports_only_those_before_it(package):
    for path in (ROOT / "ipps" / package).rglob("*.py"):
        for name in imports(path):
            if name[0] == "ipps" and len(name) > 1:
                assert RANK.get(name[1], 0) <= RANK[package], (path, name)
            is_launcher = path == ROOT / "ipps" / "cli" / "app.py"
            assert name[0] != "streamlit" or package == "ui" or is_launcher, path


def test_importing_ipps_loads_nothing_heavy():
    heavy = "{'numba', 'ortools', 'pandas', 'plotly', 'streamlit'}"
    command = [sys.executable, "-c", f"import ipps, sys; print({heavy} & set(sys.modules))"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "set()"

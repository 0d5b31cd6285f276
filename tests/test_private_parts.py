"""What we take from libraries' private parts. When a library changes one, its name fails here."""

import io
import re
import tomllib
from datetime import datetime
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import numba
import openpyxl
import pytest
import streamlit
from packaging.requirements import Requirement
from streamlit.testing.v1 import AppTest

from ipps.formats.opening.openpyxl_internals import workbook_parts
from ipps.search.kernels import numba_internals
from tests.support import ROOT

PACKAGE = ROOT / "ipps"
BROWSER_SIDE = PACKAGE / "ui" / "scripts" / "streamlit"
IN_PAGES = r"\bst[A-Z]\w+|data-test-[a-z-]+|data-stale|_streamlit_xsrf"
# By library: how a use of its private parts looks, and the only places that may have one.
PRIVATE = {
    "streamlit": (
        rf"streamlit\.(runtime|web|proto|components\.v1)|import runtime|data-testid|{IN_PAGES}",
        [PACKAGE / "ui" / "streamlit_internals.py", BROWSER_SIDE],
    ),
    "numba": (
        r"numba\.(core|cpython|np)|\b_nrt\b|no_cpython|make_array|\._cache\b|\.stats\.cache",
        [PACKAGE / "search" / "kernels" / "numba_internals.py"],
    ),
    "openpyxl": (
        r"openpyxl\.(reader|xml|styles\.stylesheet)|_(date|timedelta)_formats",
        [PACKAGE / "formats" / "opening" / "openpyxl_internals.py"],
    ),
}
NAMES = """
streamlit.runtime.scriptrunner:get_script_run_ctx
numba.core.cgutils:get_or_insert_function
numba.core.base:BaseContext.make_array
numba.core.caching:IndexDataCacheFile.save
numba.core.caching:IndexDataCacheFile.load
numba.core.caching:IndexDataCacheFile.flush
numba.core.caching:IndexDataCacheFile._dump
numba.core.caching:FunctionCache.load_overload
numba.core.caching:FunctionCache.save_overload
numba.core.caching:FunctionCache.cache_path
numba.core.caching:CacheImpl.filename_base
numba.core.config:CACHE_DIR
openpyxl.reader.excel:ExcelReader.read_manifest
openpyxl.reader.excel:ExcelReader.read_workbook
openpyxl.reader.workbook:WorkbookParser.find_sheets
openpyxl.styles.stylesheet:apply_stylesheet
openpyxl.xml.constants:SHARED_STRINGS
"""
USED_IN_PAGES = sorted(
    {n for path in BROWSER_SIDE.iterdir() for n in re.findall(IN_PAGES, path.read_text("utf-8"))}
)


@pytest.mark.parametrize("library", PRIVATE)
def test_private_parts_are_used_in_one_place(library):
    pattern, homes = PRIVATE[library]
    sources = (path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".js", ".css"))
    users = [path for path in sources if re.search(pattern, path.read_text("utf-8"))]
    assert users
    assert [path for path in users if not any(map(path.is_relative_to, homes))] == []


@pytest.mark.parametrize("library", PRIVATE)
def test_the_library_is_capped_at_the_minor_version_under_test(library):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (allowed,) = (r.specifier for r in map(Requirement, listed) if r.name == library)
    major, minor = map(int, version(library).split(".")[:2])
    assert version(library) in allowed
    assert f"{major}.{minor + 1}" not in allowed


@pytest.mark.parametrize("name", NAMES.split())
def test_a_private_name_still_exists(name):
    module, _, path = name.partition(":")
    owner = import_module(module)
    for attribute in path.split("."):
        assert hasattr(owner, attribute)
        owner = getattr(owner, attribute)


@cache
def streamlits_scripts():
    paths = Path(streamlit.__file__).with_name("static").joinpath("static", "js").glob("*.js")
    return "".join(path.read_text("utf-8") for path in paths)


@pytest.mark.parametrize("name", [*USED_IN_PAGES, "SET_QUERY_PARAM", "Connection error"])
def test_streamlits_pages_still_have(name):
    assert bool(re.search(rf"\b{name}\b", streamlits_scripts()))


def ask_streamlit(question):
    def script(question):
        from pathlib import Path

        import streamlit as st

        from ipps.ui import streamlit_internals

        st.button("Go", key="a-key")
        arguments = ["folder", Path.cwd()] * (question == "serve_folder")
        st.session_state["answer"] = getattr(streamlit_internals, question)(*arguments)

    return AppTest.from_function(script, args=[question], default_timeout=60).run()


def test_streamlits_widget_ids_end_in_their_keys():
    assert ask_streamlit("widgets_heard").button[0].click().run().session_state["answer"] == {
        "a-key"
    }


def test_streamlit_has_is_history_navigation():
    assert ask_streamlit("came_by_history").session_state["answer"] is False


def test_streamlit_serves_component_folders_under_their_names():
    address = ask_streamlit("serve_folder").session_state["answer"]
    assert address == "component/ipps.ui.streamlit_internals.folder/"
    routes = import_module("streamlit.web.server.starlette.starlette_routes")
    assert routes.BASE_ROUTE_COMPONENT == "component"


def test_numba_takes_the_option_nrt():
    allocating = numba.njit(**numba_internals.NO_ALLOCATION)(lambda size: [0] * size)
    with pytest.raises(Exception, match="NRT"):
        allocating(3)


def test_numba_takes_the_options_for_no_wrappers():
    double = numba.njit(**numba_internals.NOT_FROM_PYTHON)(lambda number: 2 * number)
    assert numba.njit(lambda number: double(number))(4) == 8
    assert "cpython" not in double.inspect_llvm(double.signatures[0])


def test_openpyxl_gives_a_workbooks_sheets_date_styles_and_epoch():
    book = openpyxl.Workbook()
    book.active.title, book.active.sheet_state = "Old", "hidden"
    sheet = book.active = book.create_sheet("New")
    sheet.append([datetime(2031, 3, 3)])
    sheet["A1"].number_format = "[h]:mm"
    book.save(file := io.BytesIO())
    parts = workbook_parts(file.getvalue())
    assert set(parts.duration_styles) == {sheet["A1"].style_id}
    assert list(parts.sheets.items()) == [
        ("New", "xl/worksheets/sheet2.xml"),
        ("Old", "xl/worksheets/sheet1.xml"),
    ]
    assert (set(parts.date_styles), parts.epoch) == ({sheet["A1"].style_id}, datetime(1899, 12, 30))

import pytest

from ipps.formats.tables.table_export import TEMPLATE
from ipps.ui.build.workbench import Workbench


@pytest.fixture
def bench():
    return Workbench(TEMPLATE)


@pytest.fixture
def blank(bench):
    bench.start_blank()
    return bench

import pytest

from ipps.formats.tables.table_export import TEMPLATE
from ipps.ui.build.history import DraftHistory


@pytest.fixture
def history():
    return DraftHistory(TEMPLATE)


@pytest.fixture
def blank(history):
    history.start_blank()
    return history

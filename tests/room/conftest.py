import pytest

from tests.room.support import serving_rooms


@pytest.fixture
def hall(caplog):
    with serving_rooms() as running:
        yield running
    assert not [entry for entry in caplog.get_records("call") if entry.exc_info]

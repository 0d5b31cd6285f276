import pytest

from ipps import InputError
from ipps.formats.library import best_known_beside, best_known_in, list_library


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "more").mkdir()
    for name in ("mk10.fjs", "mk2.fjs", "mk2.txt", "more/mk3", "README.md", ".hidden", "~$a.xlsx"):
        (tmp_path / name).write_text("1 1\n1 1 1 5\n")
    return tmp_path


def test_instances_are_listed_in_natural_order_with_their_best_known_values(folder):
    values = "Instance;Lower bound;Best known\r\nMK10;4;5,5\r\nmk2.txt;-;7\r\nmk3;;9\r\n"
    (folder / "best-known.csv").write_text(values, "utf-16", newline="")
    assert [(e.name, e.lower_bound, e.best_known) for e in list_library(folder).entries] == [
        ("mk2.fjs", None, None),
        ("mk2.txt", None, 7),
        ("mk10", 4, 5.5),
        ("more/mk3", None, 9),
    ]


def test_a_broken_list_of_values_is_a_note_and_the_instances_stay(folder):
    (folder / "best-known.csv").write_text("instance,best_known\nmk10,about 5\n")
    library = list_library(folder)
    assert [entry.best_known for entry in library.entries] == [None] * 4
    assert "line 2, column B: 'about 5' is not a number" in library.notes[0]


def test_a_changed_or_deleted_file_is_noticed(folder):
    entry = list_library(folder).entries[0]
    assert entry.load().total_min_time == 5
    entry.path.write_text("1 1\n1 1 1 12\n")
    assert entry.load().total_min_time == 12
    entry.path.unlink()
    with pytest.raises(InputError, match="No such file"):
        entry.load()


def test_a_best_known_value_is_found_by_a_files_name(tmp_path):
    (tmp_path / "best-known.csv").write_bytes(content := b"instance,best_known\nmk01,40\n")
    assert list(map(best_known_in(content), ["MK01.fjs", "mk01", "mk02"])) == [40, 40, None]
    assert best_known_beside(tmp_path / "below" / "mk01.fjs") == 40

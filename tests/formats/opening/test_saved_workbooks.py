"""Workbooks that LibreOffice Calc 7.4 has calculated and saved."""

from datetime import datetime
from pathlib import Path

import ipps
from ipps.formats import template
from tests.formats.support import outline, read

SAVED = Path(__file__).with_name("libreoffice")


def test_formulas_give_dates_durations_and_shifts_in_any_format():
    """It has a merged title, a merged product, a total, and a shift that ends at 24:00."""
    shop = ipps.read(SAVED / "formulas.xlsx")
    assert outline(shop) == ["W1/10 Saw:20", "W1/20 Lathe:300 <10", "W2/10 Lathe:31200"]
    assert shop.clock == ipps.Clock(datetime(2031, 3, 3, 8), "minute")
    assert [(part.release, part.due) for part in shop.parts] == [(0, 1800), (960, 3840)]
    assert [machine.cycle.down[0] for machine in shop.machines] == [(480, 1440), (0, 480)]


def test_cells_are_read_as_they_were_typed():
    """Calc made its own cells of 2:30, 26:15 and 3/5/2031 2:30 PM, and kept 45 min as text."""
    shop = ipps.read(SAVED / "typed.xlsx", start="2031-03-03")
    assert outline(shop) == ["A/1 Saw:150", "A/2 Mill:1575 <1", "B/1 Mill:45"]
    assert [part.due for part in shop.parts] == [2880, 3750]


def test_the_template_is_the_same_once_it_has_been_saved_again():
    assert ipps.read(SAVED / "template.xlsx") == read(template.workbook(), "template")

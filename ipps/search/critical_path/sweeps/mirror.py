"""The shop with time running backwards. Decoding a list from its end gives the latest starts."""

from typing import NamedTuple

from ipps.model.scaled import Scaled
from ipps.model.shop_limits.calendars import Calendar
from ipps.search.kernels.limits import limits_of
from ipps.search.kernels.setups import setups_of
from ipps.search.kernels.shop import Extensions, Shop


class Mirror(NamedTuple):
    """Its time t is the real shop's `horizon` - t. Its release dates stand for a deadline."""

    shop: Shop
    extensions: Extensions
    horizon: int

    def for_one_run(self) -> "Mirror":
        """With release dates of its own to write to."""
        return self._replace(shop=self.shop._replace(release=self.shop.release.copy()))


def mirror_of(data: Scaled, shop: Shop, extensions: Extensions) -> Mirror:
    assert data.limits
    calendars = tuple(_mirrored(calendar, data.horizon) for calendar in data.limits.calendars)
    limits = data.limits._replace(calendars=calendars, travel=data.limits.travel.T.copy())
    return Mirror(
        shop._replace(limits=limits_of(limits)),
        extensions._replace(
            first_component=extensions.first_assembly,
            component=extensions.assembly,
            setups=setups_of(data.instance, backwards=True),
        ),
        data.horizon,
    )


def _mirrored(calendar: Calendar, horizon: int) -> Calendar:
    length, repeated = calendar.length, []
    for start, end in calendar.repeated:
        first = (horizon - end) % length
        last = first + end - start
        repeated += [(first, min(last, length))] + [(0, last - length)] * (last > length)
    once = [(horizon - end, horizon - start) for start, end in calendar.once]
    return Calendar(once, length, repeated)

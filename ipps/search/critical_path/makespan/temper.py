"""The settings of one run of tabu search. No one value suits every shop, so they evolve.

A new run draws its own. A child's run takes those that found its parents, a little changed.
"""

from typing import NamedTuple

import numpy as np


class Temper(NamedTuple):
    """Where a path has a few operations with many near-equal machines, the search would only ever
    shuffle those. A longer `rest` and a smaller `attention` make it turn to the crowded machine.
    """

    thrift: float  # how much a move's added burden counts against it
    rest: float  # the least iterations for which an operation stays on its new machine
    attention: float  # the share of the path's operations that an iteration tries to insert
    order_tenure: float  # a factor on the ban of a reversed order


USUAL = Temper(thrift=0.5, rest=1.0, attention=1.0, order_tenure=1.0)
_LOWEST = Temper(thrift=0.2, rest=0.7, attention=0.3, order_tenure=0.4)
_HIGHEST = Temper(thrift=3.0, rest=6.0, attention=1.5, order_tenure=2.0)
_DRIFT = 0.15  # as a share of a setting's range, on a logarithmic scale


def drawn(random: np.random.Generator) -> Temper:
    return Temper(*np.exp(random.uniform(np.log(_LOWEST), np.log(_HIGHEST))))


def inherited(one: Temper, other: Temper, random: np.random.Generator) -> Temper:
    low, high = np.log(_LOWEST), np.log(_HIGHEST)
    child = random.normal((np.log(one) + np.log(other)) / 2, _DRIFT * (high - low))
    return Temper(*np.exp(child.clip(low, high)))

"""The settings of one run of tabu search. No one value suits every shop, so they evolve.

A new run draws its own. A child's run takes those that found its parents, a little changed.
"""

from typing import NamedTuple

import numpy as np


class SearchParameters(NamedTuple):
    """Where the critical path has a few operations with many near-equal machines, the search would
    only ever shuffle those. A longer tenure and a smaller share make it turn to the others.
    """

    load_penalty: float  # how much the machine time that a move adds counts against it
    tabu_tenure: float  # the least iterations for which an operation stays on its new machine
    path_share: float  # the share of the path's operations that an iteration tries to insert
    order_tenure: float  # a factor on the ban of a reversed order


DEFAULT_PARAMETERS = SearchParameters(
    load_penalty=0.5, tabu_tenure=1.0, path_share=1.0, order_tenure=1.0
)
_LOWEST = SearchParameters(load_penalty=0.2, tabu_tenure=0.7, path_share=0.3, order_tenure=0.4)
_HIGHEST = SearchParameters(load_penalty=3.0, tabu_tenure=6.0, path_share=1.5, order_tenure=2.0)
_DRIFT = 0.15  # as a share of a setting's range, on a logarithmic scale


def drawn(random: np.random.Generator) -> SearchParameters:
    return SearchParameters(*np.exp(random.uniform(np.log(_LOWEST), np.log(_HIGHEST))))


def inherited(
    one: SearchParameters, other: SearchParameters, random: np.random.Generator
) -> SearchParameters:
    low, high = np.log(_LOWEST), np.log(_HIGHEST)
    child = random.normal((np.log(one) + np.log(other)) / 2, _DRIFT * (high - low))
    return SearchParameters(*np.exp(child.clip(low, high)))

"""Random numbers that follow from a seed and a count, so that any draw can be made again."""

from typing import Any

import numpy as np

from ipps.search.kernels.compiling import helper


@helper
def mix(state: Any, number: int) -> Any:
    """The `number`-th output of SplitMix64 from `state`."""
    z = np.uint64(state) + np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))

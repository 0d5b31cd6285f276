"""Random numbers for the kernels. The state is an array of one element that the caller owns."""

import numpy as np
from numpy.typing import NDArray

from ipps.search.kernels.compiling import helper

Stream = NDArray[np.uint64]


def new_stream(random: np.random.Generator) -> Stream:
    return random.integers(2**63, size=1, dtype=np.uint64)


@helper
def _next_32_bits(stream: Stream) -> int:
    """The high half of Knuth's 64-bit linear congruential generator."""
    stream[0] = stream[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(stream[0] >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(stream: Stream, limit: int) -> int:
    return _next_32_bits(stream) * limit >> 32


@helper
def fraction(stream: Stream) -> float:
    """Uniform between 0 and 1, and never either."""
    return (_next_32_bits(stream) + 0.5) / 2**32

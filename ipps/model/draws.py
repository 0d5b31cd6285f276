"""Seeded random draws that stay the same for good, so that a seed always names the same run."""

import random


class Draws:
    """Built on `random()` alone: Python keeps only that sequence fixed across its versions."""

    def __init__(self, seed: int | str) -> None:
        self.fraction = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        return low + int(self.fraction() * (high - low + 1))

    def shuffled(self, population: int, count: int) -> list[int]:
        """`count` distinct numbers below `population`, in random order."""
        pool = list(range(population))
        return [pool.pop(self.between(0, len(pool) - 1)) for _ in range(count)]

    def sample(self, population: int, count: int) -> list[int]:
        return sorted(self.shuffled(population, count))

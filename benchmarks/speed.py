"""The tabu search against the straightforward Numba version, and on two threads against one.

python -m benchmarks.speed [--repeats N]

Both sides run the same outer iterations of the same run in turn, and the best time of each counts.
"""

import argparse
import time
from collections.abc import Callable
from itertools import islice
from typing import Any

import ipps
from benchmarks.plain_search import plain_search

# Class, outer iterations (None for whole runs), instances, and the least speed-up wanted.
_WORK = ((1, None, 10, 1), (5, 8, 3, 6), (7, 2, 2, 12))
_THREAD_TARGET = 1.7


def _best_seconds(repeats: int, *sides: Callable[[], object]) -> list[float]:
    times: list[list[float]] = [[] for _ in sides]
    for _ in range(repeats):
        outcomes = []
        for side, taken in zip(sides, times, strict=True):
            started = time.perf_counter()
            outcomes.append(side())
            taken.append(time.perf_counter() - started)
        if any(outcome != outcomes[0] for outcome in outcomes):
            raise SystemExit("the two sides made different runs")
    return [min(taken) for taken in times]


def _against_plain(
    number: int, objective: str, iterations: int | None, count: int, repeats: int
) -> list[float]:
    instances = [ipps.generate(number, seed=seed) for seed in range(count)]

    def plain() -> object:
        runs = (islice(plain_search(instance, objective, 0), iterations) for instance in instances)
        return [(step.costs, step.chosen, step.options) for run in runs for step in run]

    def fast() -> object:
        runs = (
            ipps.trace(i, "tabu", objective, max_iterations=iterations, workers=1)
            for i in instances
        )
        steps = (step for run in runs for step in islice(run, 1, None))
        return [(s.moves.costs.tolist(), s.chosen, s.rows.options.tolist()) for s in steps]

    return _best_seconds(repeats, plain, fast)


def _threads(objective: str, repeats: int) -> list[float]:
    instance = ipps.generate(7)

    def on(workers: int) -> Callable[[], object]:
        limits: dict[str, Any] = {"max_iterations": 30, "workers": workers}
        return lambda: ipps.solve(instance, "tabu", objective, **limits).schedule

    return _best_seconds(2 * repeats, on(1), on(2))


def _row(label: str, objective: str, times: list[float], target: float) -> None:
    ratio = times[0] / times[1]
    verdict = "met" if ratio >= target else "MISSED"
    figures = f"{times[0]:7.3f} s {times[1]:7.3f} s {ratio:6.2f}x"
    print(f"{label:<27}{objective:<10} {figures}  target {target}x {verdict}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    _against_plain(1, "makespan", 1, 1, 1)  # Compile both sides.
    for objective in ("makespan", "flow-time"):
        for number, iterations, count, target in _WORK:
            times = _against_plain(number, objective, iterations, count, repeats)
            _row(f"class {number}: plain, ipps", objective, times, target)
        _row("class 7: 1 thread, 2", objective, _threads(objective, repeats), _THREAD_TARGET)


if __name__ == "__main__":
    main()

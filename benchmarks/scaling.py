"""How the tabu search's time and memory grow, and whether it keeps a time limit when huge.

python -m benchmarks.scaling

Instances have class 7's shape: two operations a part, six machines, MNAM 6.
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import ipps
from ipps.formats.workspace import Position, Workspace
from ipps.search.task import Monitor
from ipps.teaching.timeline import END, Timeline

_MOST_CANDIDATES = 20  # Each costs about the same, so a few tell what all would.


def _shaped(operations: int) -> ipps.Instance:
    return ipps.generate(7, parts=operations // 2, operations=operations)


def _peak_megabytes(work: Callable[[], object]) -> float:
    """Kernels allocate nothing themselves, so Python's tracing sees all of it."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _growth() -> None:
    print("operations  inner iteration  outer iteration  peak memory")
    for operations in (100, 200, 500, 1000):
        instance = _shaped(operations)
        once = partial(ipps.solve, instance, max_iterations=1, workers=1)
        sample = once(candidates=_MOST_CANDIDATES)
        flexible = sum(len(operation.times) > 1 for _, operation in instance.operations)
        inner = sample.seconds * flexible / (sample.evaluations or 1)
        outer = sample.seconds * operations / _MOST_CANDIDATES
        # A short inner loop takes the same memory as a long one.
        memory = _peak_megabytes(partial(once, inner_stall_limit=2))
        print(f"{operations:>10,} {inner * 1e6:>13.1f} µs {outer:>14.2f} s {memory:>9.2f} MB")


def _stepping() -> None:
    timeline = Timeline(Workspace(ipps.generate(7)))

    def step_through() -> None:
        for step in range(timeline.reach(Position(END), Monitor()).step + 1):
            timeline.moment(timeline.reach(Position(step, 0, END), Monitor()))

    memory = _peak_megabytes(step_through)
    steps = len(timeline.records) - 1
    print(f"Stepping through a class 7 run and {steps} inner loops: {memory:.1f} MB (target 100)")
    short, long = (
        _peak_megabytes(partial(ipps.solve, ipps.generate(7), max_iterations=count))
        for count in (5, 100)
    )
    print(f"Solving class 7: {short:.2f} MB over 5 iterations, {long:.2f} MB over 100")


def _time_limit() -> None:
    instance = _shaped(10_000)
    started = time.perf_counter()
    result = ipps.solve(instance, time_limit=2)
    seconds, broken = time.perf_counter() - started, ipps.check(instance, result.schedule)
    verdict = "INFEASIBLE" if broken else "feasible"
    print(f"10,000 operations, 2 s limit: {verdict} after {seconds:.2f} s (target 3)")


def main() -> None:
    for operations in (100, 10_000):  # Compile for both integer widths.
        ipps.solve(_shaped(operations), max_iterations=0)
    _growth()
    _stepping()
    _time_limit()


if __name__ == "__main__":
    main()

"""10,000 operations on weekly shifts over a year, beside the same shop without them.

python -m benchmarks.weekly_shifts [--iterations 100000]

Each run reads the file and solves it in a process of its own, after a small run that loads the
kernels. Compiling them would count in the peak memory, so after a change run this twice. Both shops
get the same iterations, as they do by default, but those of `critical-path` differ in kind.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipps

_DAY, _HOUR = 1440, 60
_SHAPE: dict[str, Any] = {"machines": 20, "min_time": 60, "max_time": 480, "density": 1}
_MOST_RATIO = 2


def _shop(operations: int, on_shifts: bool) -> ipps.Instance:
    """In minutes. Monday to Friday from 6 to 14, with ten holidays; every other machine pauses."""
    shop = ipps.generate(parts=operations // 8, operations=operations, **_SHAPE)
    if not on_shifts:
        return shop
    edges = [0, *(day * _DAY + hour * _HOUR for day in range(5) for hour in (6, 14)), 7 * _DAY]
    week = ipps.Cycle(7 * _DAY, list(zip(edges[::2], edges[1::2], strict=True)))
    holidays = [(day * _DAY, (day + 1) * _DAY) for day in range(15, 365, 35)]
    machines = [
        replace(machine, cycle=week, down=holidays, pauses=number % 2 == 0)
        for number, machine in enumerate(shop.machines)
    ]
    return replace(shop, machines=machines)


def _measure(path: str, method: str, objective: str, iterations: int) -> None:
    options: dict[str, Any] = {} if method == "dispatching" else {"max_iterations": iterations}
    small = _shop(320, "shifts" in Path(path).name)
    ipps.solve(small, method, objective, max_iterations=None if method == "dispatching" else 1)
    started = time.perf_counter()
    result = ipps.solve(ipps.read(path), method, objective, **options)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([time.perf_counter() - started, peak, result.gap, result.measures.makespan]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=100_000, help="of critical-path")
    iterations = parser.parse_args().iterations
    print(
        "| Method | Objective | Without, s | With, s | Time ratio | Memory ratio | Gaps, % | Days |"
    )
    print("|---|---|---|---|---|---|---|---|")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("plain.json", "shifts.json")]
        for path, on_shifts in zip(paths, (False, True), strict=True):
            ipps.write(_shop(10_000, on_shifts), path)
        for method, objective, count in (
            ("dispatching", "makespan", 0),
            ("genetic", "makespan", 10),
            ("critical-path", "makespan", iterations),
            ("critical-path", "flow-time", iterations),
        ):
            command = [sys.executable, "-m", __spec__.name, "--measure"]
            runs = ([*command, str(path), method, objective, str(count)] for path in paths)
            plain, shifts = (json.loads(subprocess.check_output(run)) for run in runs)
            ratios += [shifts[0] / plain[0], shifts[1] / plain[1]]
            cells = [f"{figure:.2f}" for figure in (plain[0], shifts[0], *ratios[-2:])]
            cells += [f"{plain[2]:.1f}, {shifts[2]:.1f}", f"{shifts[3] / _DAY:.0f}"]
            print(f"| `{method}` | {objective} | {' | '.join(cells)} |", flush=True)
    verdict = "met" if max(ratios) <= _MOST_RATIO else "MISSED"
    print(f"\n{verdict}: every ratio at most {_MOST_RATIO}. The gaps are to the lower bounds.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        _measure(sys.argv[2], sys.argv[3], sys.argv[4], int(sys.argv[5]))
    else:
        main()

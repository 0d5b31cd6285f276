"""Flow time and tardiness at 10,000 operations: `critical-path` beside every dispatching rule.

python -m benchmarks.large_shops [--seconds 10]
"""

import argparse
from typing import Any

import ipps
from ipps.search.dispatching.rules import BUILT_IN

SHAPE: dict[str, Any] = {"parts": 1250, "operations": 10_000, "machines": 20, "seed": 3}
CASES: list[tuple[str, dict[str, Any]]] = [
    ("flow-time", {}),
    ("flow-time", {"max_release": 3000}),
    ("tardiness", {"due_factor": 2}),
    ("tardiness", {"due_factor": 25}),
    ("tardiness", {"due_factor": 3, "max_release": 1800}),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    seconds = parser.parse_args().seconds
    print("| Objective | Settings | Best rule | First solution | Result | Lower bound |")
    print("|---|---|---|---|---|---|")
    for objective, settings in CASES:
        instance = ipps.generate(**SHAPE, **settings)
        by_rule = {
            r: ipps.solve(instance, "dispatching", objective, rule=r).value for r in BUILT_IN
        }
        rule = min(by_rule, key=by_rule.__getitem__)
        result = ipps.solve(instance, "critical-path", objective, time_limit=seconds)
        flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())
        figures = result.history[0].best, result.value, result.lower_bound
        cells = [objective, flags and f"`{flags}`", f"{by_rule[rule]:,.0f} (`{rule}`)"]
        print("|", " | ".join(cells + [f"{figure:,.0f}" for figure in figures]), "|", flush=True)


if __name__ == "__main__":
    main()

"""Dispatching rules at 10,000 operations, and `ipps.evaluate` against decoding a schedule."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ipps
from ipps.model.objectives import Objective
from ipps.search.dispatching import Parameters, run
from ipps.search.dispatching.rules import BUILT_IN
from ipps.search.task import Monitor, Task

SHOPS: dict[str, dict[str, Any]] = {
    "1,000 parts, 20 machines": {"parts": 1000, "machines": 20},
    "1,000 parts, 500 machines, ways, set-ups and assemblies": {
        "parts": 1000,
        "machines": 500,
        "max_setup": 5,
        "alternatives": 1,
        "assemblies": 100,
    },
    "10,000 parts in one queue, with set-ups": {
        "parts": 10_000,
        "machines": 1,
        "flexibility": 1,
        "max_setup": 5,
    },
}


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    began = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - began) / repeats


def by_rule(shop: ipps.Instance, parameters: Parameters) -> None:
    run(Task(shop, Objective.MAKESPAN, parameters), Monitor())


def main() -> None:
    ipps.solve(ipps.generate(1), "dispatching")
    print("Shop | slowest rule, s | first call of solve, with bound and check, s")
    for name, shape in SHOPS.items():
        shop = ipps.generate(operations=10_000, due_factor=300, **shape)
        first = seconds(partial(ipps.solve, shop, "dispatching"))
        slowest = max(
            seconds(partial(by_rule, shop, Parameters(rule, schedule=kind)))
            for rule in BUILT_IN
            for kind in ("non-delay", "active")
        )
        print(f"{name} | {slowest:.2f} | {first:.2f}")
    for paper_class in (1, 7):
        shop = ipps.generate(paper_class)
        rows = ipps.random_solution(shop)
        ipps.evaluate(shop, rows)
        quick = seconds(partial(ipps.evaluate, shop, rows), 10_000)
        whole = seconds(partial(ipps.decode, shop, rows), 200)
        print(f"{shop.tor} operations: evaluate {quick * 1e6:.0f} µs, decode {whole * 1e6:.0f} µs")


if __name__ == "__main__":
    main()

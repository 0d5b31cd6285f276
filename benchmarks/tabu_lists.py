"""Count what each tabu list does, by replaying runs of the two ablation presets.

`python -m benchmarks.tabu_lists` rewrites tabu-lists.csv and inner-loops.csv in data/paper. It also
prints how often no schedule with the first solution's machines could match the full search.
"""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from ipps.model.bounds import lower_bound
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule
from ipps.search import critical_path
from ipps.search.decoding import random_solution
from ipps.search.records import Iteration, Status
from ipps.search.task import Monitor, Task
from ipps.search.tracing import iterations
from ipps.search.two_loop.outer import OuterLoop
from ipps.search.two_loop.parameters import TabuParameters
from ipps.study.analysis.ablation import INNER_LOOPS_FILE, MOVES_FILE
from ipps.study.plan.ablation import FULL, HARD_SHOPS
from ipps.study.plan.presets import PRESETS
from ipps.study.plan.protocol import Kind
from ipps.study.plan.records import Order
from ipps.study.stored import stored_results

# How many of a class's instances are replayed; the first ones.
REPLAYED = {f"Class {n}": count for n, count in enumerate((10, 10, 10, 10, 4, 2, 1), 1)}
REPLAYED |= dict.fromkeys(HARD_SHOPS, 3)
INNER_LOOPS = 10  # of a run, evenly spread: those of the candidates that were taken


def timetable(schedule: Schedule) -> int:
    """The same for two schedules that only list their operations in another order."""
    return hash(frozenset((e.part, e.operation, e.machine, e.start) for e in schedule))


def count_loop(records: Iterable[Iteration]) -> Counter[str]:
    counts, visited = Counter[str](), set()
    for before, now in pairwise(records):
        swaps = now.loop.kind.swaps
        was, becomes = (timetable(r.schedule) if swaps else r.machines for r in (before, now))
        visited.add(was)
        counts["iterations"] += 1
        counts["changed"] += now.chosen != int(now.moves.costs.argmin())
        counts["worsened"] += now.cost > int(now.moves.costs.min())
        counts["level"] += now.cost == before.cost
        counts["returned"] += becomes in visited
    return counts


def count_critical_path(task: Task[critical_path.Parameters]) -> Counter[str]:
    """Over the first run of local search, which is the one that can be traced."""
    counts, visited = Counter[str](), set()
    for before, now in pairwise(iterations(critical_path.Stepper(task))):
        if now.chosen is None:
            continue
        visited.add(timetable(before.schedule))
        taken, least = now.candidates[now.chosen], min(move.score for move in now.candidates)
        best = [move for move in now.candidates if move.score == least]
        counts["iterations"] += 1
        counts["changed"] += any(move.status is Status.TABU for move in best if move is not taken)
        counts["worsened"] += taken.score > least
        counts["level"] += now.value == before.value
        counts["returned"] += timetable(now.schedule) in visited
    return counts


def replayed(kind: Kind) -> Iterator[Order]:
    study = PRESETS[kind].study()
    for key in study.places():
        if key.entrant == FULL and key.sample <= REPLAYED[key.group]:
            yield study.order(key)


def task_of(order: Order, parameters: Any) -> Task[Any]:
    run = order.blank
    start = random_solution(order.instance, run.start_seed)
    return Task(order.instance, Objective(run.objective), parameters, run.seed, start)


def count_moves() -> dict[tuple[str, str, str, bool], Counter[str]]:
    found: dict[tuple[str, str, str, bool], Counter[str]] = defaultdict(Counter)
    for order in replayed(Kind.ABLATION):
        place = order.blank.objective, order.blank.group
        for memory in (True, False):
            search = OuterLoop(task_of(order, TabuParameters(memory=memory, inner_memory=memory)))
            records = list(iterations(search))
            found["Outer loop", *place, memory].update(count_loop(records))
            for before, now in list(pairwise(records))[:: max(1, len(records) // INNER_LOOPS)]:
                inner = search.inner(before, now, now.chosen or 0)
                found["Inner loop", *place, memory].update(count_loop(inner))
    for order in replayed(Kind.CRITICAL_PATH_ABLATION):
        place = order.blank.objective, order.blank.group
        for memory in (True, False):
            task = task_of(order, critical_path.Parameters(memory=memory))
            found["Critical-path search", *place, memory].update(count_critical_path(task))
    return found


def compare_inner_loops() -> dict[tuple[str, str], Counter[str]]:
    """Run the full search's inner loops again without their list, from the same starts."""
    found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for order in replayed(Kind.ABLATION):
        search = OuterLoop(task_of(order, TabuParameters()))
        others = [
            OuterLoop(task_of(order, parameters)).inner_loops
            for parameters in (TabuParameters(inner_memory=False), TabuParameters(inner_loop=False))
        ]
        records = list(iterations(search))
        for before, now in list(pairwise(records))[:: max(1, len(records) // INNER_LOOPS)]:
            valued = [loops.swaps(before.rows, now.iteration, now.moves.moves) for loops in others]
            for loops, swaps in zip(others, valued, strict=True):
                loops.value(swaps, Monitor().halt)
            costs, without, start = now.moves.costs, valued[0].cost, valued[1].cost
            found[order.blank.objective, order.blank.group].update(
                loops=len(costs),
                improved=int((costs < start).sum()),
                better=int((costs < without).sum()),
                worse=int((costs > without).sum()),
            )
    return found


def print_bounds_of_frozen_machines() -> None:
    results = stored_results(Kind.ABLATION)
    beyond: dict[str, list[bool]] = defaultdict(list)
    for run in results.runs:
        if run.entrant == FULL:
            instance = results.study.instance(run.group, run.sample)
            machines = iter(random_solution(instance, run.start_seed).machines)
            parts = [
                replace(
                    part,
                    operations=[
                        replace(operation, times={machine: operation.times[machine]})
                        for operation, machine in zip(part.operations, machines, strict=False)
                    ],
                )
                for part in instance.parts
            ]
            bound = lower_bound(replace(instance, parts=parts), Objective(run.objective))
            beyond[run.objective].append(bound > (run.value or 0))
    for objective, found in beyond.items():
        print(
            f"{objective}: with the first solution's machines, the lower bound lies above the "
            f"full search's result on {sum(found)} of {len(found)} instances."
        )


def write(path: Path, keys: list[str], found: Mapping[Any, Counter[str]]) -> None:
    names = list(dict.fromkeys(name for counts in found.values() for name in counts))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*keys, *names])
        writer.writerows([*place, *(counts[n] for n in names)] for place, counts in found.items())


def main() -> None:
    write(MOVES_FILE, ["list", "objective", "group", "memory"], count_moves())
    write(INNER_LOOPS_FILE, ["objective", "group"], compare_inner_loops())
    print_bounds_of_frozen_machines()


if __name__ == "__main__":
    main()

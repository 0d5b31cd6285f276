"""The readable search's steps in the form that `ipps trace` prints."""

from ipps import Solution
from ipps.search.two_loop.readable import Search, decode
from tests.exhaustive import objective_value

MOVE_KEYS = {2: ("operation", "machine"), 3: ("part", "choice", "way")}


def value_of(instance, objective, priorities, machines, ways=()):
    completions = decode(instance, Solution(priorities, machines, ways))
    return objective_value(instance, objective, list(completions.values()))


def routes(solution):
    ways = {"ways": list(solution.ways)} if solution.ways else {}
    return {"machines": list(solution.machines)} | ways


def shown(candidate):
    if isinstance(candidate.move[1], int):
        return {"swap": list(candidate.move)} | routes(candidate.solution)
    return dict(zip(MOVE_KEYS[len(candidate.move)], candidate.move, strict=True))


def lines(steps, **further):
    return [
        {
            "iteration": step.iteration,
            "priorities": list(step.solution.priorities),
            **routes(step.solution),
            "value": float(step.value),
            "best": float(step.best),
            "aspiration": float(step.best),
            "stall": step.stall,
            "tabu_list": list(map(list, step.tabu_list)),
            "candidates": [
                shown(candidate) | {"value": float(candidate.value), "status": verdict}
                for candidate, verdict in zip(step.candidates, step.verdicts, strict=True)
            ],
            "chosen": step.chosen,
            "forced": set(step.verdicts) == {"tabu"},
            **further,
        }
        for step in steps
    ]


def hierarchical_lines(search: Search):
    first, second = search.hierarchical()
    return lines(first, stage=1) + lines(second, stage=2)


def solution_of(line):
    return Solution(line["priorities"], line["machines"], line.get("ways", []))

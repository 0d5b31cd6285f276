"""The method in plain Python and exact fractions: the yardstick for the compiled search.

It shares only the random draws with the product. Records have the form that `ipps trace` prints.
"""

from fractions import Fraction

from ipps.search.decoding import random_solution
from ipps.search.two_loop.outer import draw_pairs
from tests.exhaustive import exact, objective_value, setup_time


def holds(instance, ways, part, when):
    picked = {(c.part, c.name, way) for c, way in zip(instance.choices, ways, strict=True)}
    return all((part, choice, way) in picked for choice, way in when)


def completions(instance, priorities, machines, ways):
    waiting = dict(enumerate(instance.operations))
    part_free = {part.name: exact(part.release) for part in instance.parts}
    machine_free, families, done = {}, {}, set()
    while waiting:
        unfinished = {part.name for part, _ in waiting.values()}
        ready = [
            index
            for index, (part, op) in waiting.items()
            if unfinished.isdisjoint(part.needs) and all((part.name, a) in done for a in op.after)
        ]
        index = max(ready, key=lambda i: priorities[i])
        (part, operation), machine = waiting.pop(index), machines[index]
        done.add((part.name, operation.name))
        if not holds(instance, ways, part.name, operation.when.items()):
            continue
        [station] = [each for each in instance.machines if each.name == machine]
        journey, family = exact(station.transport), operation.family or part.name
        prepared = machine_free.get(machine, 0) + setup_time(station, families.get(machine), family)
        start = max(max(part_free[name] for name in (part.name, *part.needs)) + journey, prepared)
        machine_free[machine], families[machine] = start + exact(operation.times[machine]), family
        part_free[part.name] = machine_free[machine] + journey
    return list(part_free.values())


def value_of(instance, objective, priorities, machines, ways=()):
    return objective_value(instance, objective, completions(instance, priorities, machines, ways))


def imbalance(instance, machines, ways):
    loads = dict.fromkeys(instance.transport, Fraction(0))
    for (part, operation), machine in zip(instance.operations, machines, strict=True):
        if holds(instance, ways, part.name, operation.when.items()):
            loads[machine] += exact(operation.times[machine])
    mean = sum(loads.values()) / len(loads)
    return sum(abs(load - mean) for load in loads.values())


def routes(rows):
    return {"machines": list(rows[1])} | ({"ways": list(rows[2])} if rows[2] else {})


def put(row, index, value):
    return [*row[:index], value, *row[index + 1 :]]


def mix(state, number):
    z = (state + (number + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def draw_other(others, operation, key):
    bits = (operation * 0x9E3779B9 + key) % 2**32
    bits = (bits ^ bits >> 16) * 0x7FEB352D % 2**32
    bits = (bits ^ bits >> 15) * 0x846CA68B % 2**32
    return others[(bits >> 10) * len(others) >> 22]


def tabu_search(start, value, draw, length, limit, aspiration):
    """`draw(iteration, rows)` gives (shown move, its tabu entry, entry to add, rows, value)."""
    rows, best, stall, tabu_list, iteration = start, value, 0, [], 0
    candidates, chosen, forced = [], None, False
    while True:
        yield {
            "iteration": iteration,
            "priorities": list(rows[0]),
            **routes(rows),
            "value": value,
            "best": best,
            "aspiration": best,
            "stall": stall,
            "tabu_list": tabu_list,
            "candidates": candidates,
            "chosen": chosen,
            "forced": forced,
        }
        iteration += 1
        if stall >= limit or not (moves := list(draw(iteration, rows))):
            return
        candidates = []
        for shown, entry, _, _, cost in moves:
            barred = "aspirated" if aspiration and cost < best else "tabu"
            status = barred if entry in tabu_list else "admissible"
            candidates.append(shown | {"value": cost, "status": status})
        allowed = [index for index, c in enumerate(candidates) if c["status"] != "tabu"]
        chosen = min(allowed or range(len(moves)), key=lambda index: candidates[index]["value"])
        forced = not allowed
        _, _, entry, rows, value = moves[chosen]
        tabu_list = [*tabu_list, entry][-length:] if length else []
        stall = 0 if value < best else stall + 1
        best = min(best, value)


class Reference:
    def __init__(self, instance, objective, seed, **parameters):
        self.instance, self.objective, self.seed = instance, objective, seed
        self.parameters = parameters
        first = random_solution(instance, seed)
        self.start = list(first.priorities), list(first.machines), list(first.ways)

    def value(self, rows):
        return value_of(self.instance, self.objective, *rows)

    def rules(self, prefix, limit):
        given = self.parameters.get
        length = given(f"{prefix}tabu_length", max(1, self.instance.tor // 2))
        return (
            length if given(f"{prefix}memory", True) else 0,
            given(f"{prefix}stall_limit", max(1, limit)),
            given(f"{prefix}aspiration", True),
        )

    def inner(self, start, iteration, candidate, value=None):
        instance, value = self.instance, value or self.value
        stream = mix(mix(self.seed, iteration), candidate)

        def draw(number, rows):
            (priorities, machines, ways), key = rows, mix(stream, number)
            for index, (part, operation) in enumerate(instance.operations):
                eligible = [m.name for m in instance.machines if m.name in operation.times]
                others = [name for name in eligible if name != machines[index]]
                if others and holds(instance, ways, part.name, operation.when.items()):
                    new = draw_other(others, index, key)
                    moved = priorities, put(machines, index, new), ways
                    entries = [index + 1, new], [index + 1, machines[index]]
                    yield {"operation": index + 1, "machine": new}, *entries, moved, value(moved)
            for index, choice in enumerate(instance.choices):
                [part] = [each for each in instance.parts if each.name == choice.part]
                named = [op.when.items() for op in part.operations if choice.name in op.when]
                if holds(instance, ways, part.name, set.intersection(*map(set, named))):
                    others = [way for way in choice.ways if way != ways[index]]
                    new = draw_other(others, instance.tor + index, key)
                    moved = priorities, machines, put(ways, index, new)
                    entries = [part.name, choice.name, new], [part.name, choice.name, ways[index]]
                    shown = {"part": part.name, "choice": choice.name, "way": new}
                    yield shown, *entries, moved, value(moved)

        limit = instance.tor * instance.mnam // 3
        return list(tabu_search(start, value(start), draw, *self.rules("inner_", limit)))

    def outer(self, start=None, frozen=False):
        start, tor = start or self.start, self.instance.tor

        def draw(iteration, rows):
            wanted = self.parameters.get("candidates", tor)
            for candidate, pair in enumerate(draw_pairs(self.seed, iteration, tor, wanted)):
                moved = swapped(rows[0], pair), *rows[1:]
                if not frozen:
                    moved = best_rows(self.inner(moved, iteration, candidate))
                shown = {"swap": list(pair)} | routes(moved)
                yield shown, list(pair), list(pair), moved, self.value(moved)

        return list(tabu_search(start, self.value(start), draw, *self.rules("", tor)))

    def hierarchical(self):
        first = self.inner(self.start, 0, 0, lambda rows: imbalance(self.instance, *rows[1:]))
        second = self.outer(best_rows(first), frozen=True)
        return [{"stage": 1} | r for r in first] + [{"stage": 2} | r for r in second]


def swapped(priorities, pair):
    result, (a, b) = list(priorities), pair
    result[a - 1], result[b - 1] = result[b - 1], result[a - 1]
    return result


def best_rows(records):
    return rows_of(min(records, key=lambda record: record["value"]))


def rows_of(record):
    return record["priorities"], record["machines"], record.get("ways", [])


def as_floats(data):
    if isinstance(data, dict):
        return {key: as_floats(value) for key, value in data.items()}
    if isinstance(data, list):
        return [as_floats(item) for item in data]
    return float(data) if isinstance(data, Fraction) else data

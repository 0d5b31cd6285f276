"""The optimum of any small instance by trying everything, with no code from the product."""

from fractions import Fraction
from functools import cache
from heapq import merge
from itertools import count, product


def exact(number):
    return number if type(number) is int else Fraction(str(number))


def objective_value(instance, objective, completions):
    ends = list(zip(instance.parts, completions, strict=True))
    if objective == "makespan":
        return max(completions)
    if objective == "flow-time":
        return sum(end - exact(part.release) for part, end in ends) / Fraction(len(ends))
    dated = [(part, end) for part, end in ends if part.due is not None]
    return sum(exact(p.tardiness_weight) * max(0, end - exact(p.due)) for p, end in dated)


def setup_time(machine, earlier, later):
    if earlier is None:
        return 0
    return exact(machine.setups.get(earlier, {}).get(later, machine.setup * (earlier != later)))


def operation_sets(part):
    """Each set of operations that a plan of the part can do."""
    ways = {}
    for operation in part.operations:
        for choice, way in operation.when.items():
            ways.setdefault(choice, set()).add((choice, way))
    return {
        frozenset(op.name for op in part.operations if set(op.when.items()) <= set(picked))
        for picked in product(*ways.values())
    }


def ancestors(part, name):
    [operation] = [op for op in part.operations if op.name == name]
    return set(operation.after).union(*(ancestors(part, other) for other in operation.after))


def windows_from(machine, time):
    """The windows that end after `time`, in order of their starts."""
    once = sorted((exact(a), exact(b)) for a, b in machine.down)
    repeated = ()
    if machine.cycle and machine.cycle.down:
        length, down = exact(machine.cycle.length), sorted(machine.cycle.down)
        laps = count(time // length)
        repeated = ((n * length + exact(a), n * length + exact(b)) for n in laps for a, b in down)
    return (window for window in merge(once, repeated) if window[1] > time)


def after_work(machine, time, work):
    for start, end in windows_from(machine, time):
        if not work or time + work <= start:
            break
        work, time = work - max(0, start - time), max(time, end)
    return time + work


def first_start(machine, time, work):
    for start, end in windows_from(machine, time):
        if time < start and (machine.pauses or time + work <= start):
            break
        time = max(time, end)
    return time


def first_span(instance, machine, operation, ready, held):
    """The earliest start and end beside what is `held`, as (resource, start, end, units)."""
    work, capacity = (
        exact(operation.times[machine.name]),
        {r.name: r.capacity for r in instance.resources},
    )
    for time in sorted({ready, *(end for _, _, end, _ in held if end > ready)}):
        start = first_start(machine, time, work)
        end = after_work(machine, start, work)
        moments = [at for at in (start, *(each[1] for each in held)) if start <= at < end]
        if all(
            units + sum(u for r, a, b, u in held if r == name and a <= at < b) <= capacity[name]
            for name, units in operation.uses.items()
            for at in moments
        ):
            return start, end
    raise AssertionError("nothing is held after the last end")


def optimum(instance, objective):
    parts, machines = instance.parts, instance.machines
    number = {part.name: index for index, part in enumerate(parts)}
    before = {(p.name, op.name): ancestors(p, op.name) for p in parts for op in p.operations}

    def put(row, index, value):
        return (*row[:index], value, *row[index + 1 :])

    @cache
    def best(left, back, free, onward, held):
        values = []
        for p, part in enumerate(parts):
            if any(left[number[name]] for name in part.needs):
                continue
            ready = max([back[p], *(back[number[name]] for name in part.needs)])
            for op in part.operations:
                if op.name not in left[p] or left[p] & before[part.name, op.name]:
                    continue
                family = op.family or part.name
                for m, machine in enumerate(machines):
                    if machine.name in op.times:
                        trip, (idle, last) = exact(machine.transport), free[m]
                        there = ready + trip + exact(dict(onward[p]).get(machine.name, 0))
                        prepared = after_work(machine, idle, setup_time(machine, last, family))
                        start, end = first_span(instance, machine, op, max(there, prepared), held)
                        holds = {(name, start, end, units) for name, units in op.uses.items()}
                        after = (
                            put(left, p, left[p] - {op.name}),
                            put(back, p, end + trip),
                            put(free, m, (end, family)),
                            put(onward, p, tuple(machine.travel.items())),
                            tuple(sorted((*held, *holds))),
                        )
                        values.append(best(*after))
        return min(values) if values else objective_value(instance, objective, back)

    start = tuple(exact(part.release) for part in parts), ((0, None),) * len(machines)
    start += ((),) * len(parts), ()
    return float(min(best(left, *start) for left in product(*map(operation_sets, parts))))

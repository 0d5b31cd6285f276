"""The optimum of any small instance by trying everything, with no code from the product."""

from fractions import Fraction
from functools import cache
from itertools import product


def exact(number):
    return Fraction(str(number))


def objective_value(instance, objective, completions):
    ends = list(zip(instance.parts, completions, strict=True))
    if objective == "makespan":
        return max(completions)
    if objective == "flow-time":
        return sum(end - exact(part.release) for part, end in ends) / len(ends)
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


def optimum(instance, objective):
    parts, machines = instance.parts, instance.machines
    number = {part.name: index for index, part in enumerate(parts)}
    before = {(p.name, op.name): ancestors(p, op.name) for p in parts for op in p.operations}

    def put(row, index, value):
        return (*row[:index], value, *row[index + 1 :])

    @cache
    def best(left, back, free):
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
                        start = max(ready + trip, idle + setup_time(machine, last, family))
                        end = start + exact(op.times[machine.name])
                        rest = put(left, p, left[p] - {op.name})
                        values.append(
                            best(rest, put(back, p, end + trip), put(free, m, (end, family)))
                        )
        return min(values) if values else objective_value(instance, objective, back)

    start = tuple(exact(part.release) for part in parts), ((0, None),) * len(machines)
    return float(min(best(left, *start) for left in product(*map(operation_sets, parts))))

"""A plugin as it could be written for 0.2.0."""

import ipps


def returns_rows(instance, objective, seed):
    return ipps.random_solution(instance, seed)


def returns_schedule(instance, objective, seed):
    return list(ipps.decode(instance, ipps.random_solution(instance, seed + 1)))


def yields(instance, objective, seed):
    tries = [ipps.random_solution(instance, seed + number) for number in range(6)]
    yield from sorted(tries, key=lambda rows: -ipps.evaluate(instance, rows, objective))


def every_field(waiting):
    names = waiting.part + waiting.name + waiting.machine + waiting.family
    times = waiting.time + 2 * waiting.setup + waiting.start + waiting.end + waiting.arrival
    dates = waiting.release + min(waiting.due, 100) * waiting.weight
    left = waiting.remaining_work + waiting.remaining_operations
    return times + dates + left + len(names), waiting.operation


ipps.register("returns-rows", returns_rows)
ipps.register("returns-schedule", returns_schedule)
ipps.register("yields", yields)
ipps.register_rule("every-field", every_field)

"""Questions on a Gantt chart: when the next operation starts, and which ones are critical."""

from collections.abc import Iterable, Iterator, Sequence

from ipps.formats.opening.notes import listed
from ipps.model.draws import Draws
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum, show
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.waiting import Cause, critical_path, gap_passed, setups_in, waits
from ipps.search.decoding import decode, random_solution
from ipps.teaching.quiz.moments import SEEDS
from ipps.teaching.quiz.pictures import duration, facts, gantt
from ipps.teaching.quiz.question import (
    Option,
    Question,
    multiple_choice,
    numbers_around,
    one_of,
    shuffled,
)

_MOST_PLACED = 10


def _random_schedule(instance: Instance, draws: Draws) -> Schedule:
    return decode(instance, random_solution(instance, draws.between(0, SEEDS)))


def _back(instance: Instance, entry: ScheduledOperation) -> float:
    return exact_sum([entry.end, instance.transport[entry.machine]])


def _further_facts(instance: Instance, entries: Sequence[ScheduledOperation]) -> str:
    """What a Gantt chart of these operations does not show."""
    rows = [
        (machine, f"is {show(away)} away from the shop, each way")
        for machine, away in instance.transport.items()
        if away and any(entry.machine == machine for entry in entries)
    ]
    for part in instance.parts:
        if any(entry.part == part.name for entry in entries):
            rows += [(part.name, f"is released at {show(part.release)}")] * bool(part.release)
            if part.needs:
                rows.append((part.name, f"waits for all of {listed(part.needs, len(part.needs))}"))
    for setup in setups_in(instance, Schedule(entries)):
        before = f"before operation {instance.index_of(setup.later) + 1}"
        text = f"needs a set-up of {show(setup.time)} {before}, which need not wait for the part"
        rows.append((setup.later.machine, text))
    return facts(rows) if rows else ""


def start(instance: Instance, draws: Draws) -> Question | None:
    schedule = _random_schedule(instance, draws)
    waited, by_part = waits(instance, schedule), draws.fraction() < 0.5
    for place in shuffled(draws, range(2, min(len(schedule), _MOST_PLACED + 1))):
        entry, placed = schedule[place], schedule[:place]
        earlier = [other for other in placed if other.machine == entry.machine]
        if not earlier or not (arrival := waited[entry].arrival):
            continue
        free = exact_sum([earlier[-1].end, instance.setup(earlier[-1], entry)])
        if arrival == free or (arrival > free) != by_part or entry.start != max(arrival, free):
            continue
        part, machine = entry.part, entry.machine
        slips = [
            (
                gap_passed(instance, entry, arrival, earlier),
                "This fills an earlier gap, but the decoder only adds after the last operation.",
            ),
            (free, f"This forgets the part: {part} cannot be there until {show(arrival)}."),
            (arrival, f"This forgets the machine: {machine} is not ready until {show(free)}."),
            (earlier[-1].end, f"This forgets the set-up on {machine}."),
            (
                max((other.end for other in placed if other.part == part), default=None),
                "This forgets the time for transport.",
            ),
        ]
        rarer = [
            (
                max(other.end for other in placed),
                "This waits for every machine, but only its own machine and part matter.",
            ),
            (entry.end, "This is when the operation ends, and not when it starts."),
            (
                exact_sum([arrival, free]),
                "This adds the two waits, but the machine and the part wait at the same time.",
            ),
            (earlier[-1].start, f"This lets {machine} work on two operations at once."),
            (0, "This forgets that both the machine and the part have to be free."),
        ]
        slips += shuffled(draws, rarer)
        text = (
            f"The decoder has placed the operations in the chart. Next is operation "
            f"{instance.index_of(entry) + 1} of {part}, which takes {show(duration(entry))} on "
            f"{machine}. When does it start?"
        )
        reason = (
            f"{machine} is ready at {show(free)}, and {part} can be there at {show(arrival)}. "
            "The operation starts at the later of those two times."
        )
        picture = gantt(instance, placed) + _further_facts(instance, [*placed, entry])
        wrong = numbers_around(draws, entry.start, slips)
        right = Option(show(entry.start))
        return multiple_choice(draws, "start", text, picture, right, reason, wrong)
    return None


def critical(instance: Instance, draws: Draws) -> Question | None:
    schedule = _random_schedule(instance, draws)
    path = critical_path(instance, schedule)
    if not 3 <= len(path) <= len(schedule) - 2 or not _is_only_path(instance, schedule, path):
        return None
    if len({entry.machine for entry in path}) == 1 or len({entry.part for entry in path}) == 1:
        return None

    def numbers(entries: Iterable[ScheduledOperation]) -> str:
        found = sorted(instance.index_of(entry) + 1 for entry in entries)
        return listed(found, len(found))

    def option(entries: Sequence[ScheduledOperation], slip: str) -> Option:
        if spare := [entry for entry in entries if entry not in path]:
            fault = f"Operation {numbers(spare[:1])} could end later at no cost."
        else:
            fault = f"It misses {numbers(entry for entry in path if entry not in entries)}."
        return Option(numbers(entries), f"{slip} {fault}")

    chain = " → ".join(str(instance.index_of(entry) + 1) for entry in path)
    reason = (
        "Start from the operation that finishes last, and follow back what each one waited for, "
        f"on its machine or in its part. That gives the chain {chain}."
    )
    text = (
        "An operation is critical if any delay to it makes the whole schedule longer, while every "
        "machine and part keeps its order. Which operations are critical?"
    )
    slips = shuffled(draws, list(_false_paths(draws, schedule, path)))
    wrong = (option(entries, slip) for entries, slip in slips if len(entries) > 1)
    picture = gantt(instance, schedule) + _further_facts(instance, schedule)
    return multiple_choice(draws, "critical", text, picture, Option(numbers(path)), reason, wrong)


def _is_only_path(instance: Instance, schedule: Schedule, path: list[ScheduledOperation]) -> bool:
    """A tie anywhere on the path would make further operations critical."""
    waited, back = waits(instance, schedule), [_back(instance, entry) for entry in schedule]
    if back.count(max(back)) > 1 or any(entry.start == entry.end for entry in schedule):
        return False
    for entry in path:
        wait = waited[entry]
        if wait.cause in (Cause.MACHINE, Cause.SETUP) and wait.arrival == entry.start:
            return False
        if wait.on and wait.cause is Cause.COMPONENT and back.count(_back(instance, wait.on)) > 1:
            return False
    return True


def _false_paths(
    draws: Draws, schedule: Schedule, path: list[ScheduledOperation]
) -> Iterator[tuple[list[ScheduledOperation], str]]:
    last, spare = path[-1], [entry for entry in schedule if entry not in path]
    yield [e for e in schedule if e.part == last.part], "This follows only the last part."
    yield [e for e in schedule if e.machine == last.machine], "This follows only the last machine."
    longest = sorted(schedule, key=duration)[-len(path) :]
    yield longest, "This takes the longest operations, but length does not make one critical."
    yield [*path, one_of(draws, spare)], "This counts an operation that has time to spare."
    if idle := [entry for entry in spare if entry.end < path[1].start]:
        yield [one_of(draws, idle), *path[1:]], "This follows the chain across idle time."

"""The critical path of a schedule: the chain of operations that holds up its end."""

from ipps.model.instance import Instance
from ipps.model.numbers import thousandths
from ipps.model.schedule import Schedule, ScheduledOperation


def critical_path(instance: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    """From the last part to be complete, follow back whatever each operation waited for."""
    entries = sorted(schedule, key=lambda entry: (entry.start, entry.end))
    if not entries:
        return []

    def journey(entry: ScheduledOperation) -> int:
        return thousandths(instance.transport[entry.machine])

    def back_in_shop(index: int) -> int:
        return thousandths(entries[index].end) + journey(entries[index])

    waited_for: list[int | None] = []
    last_of_part: dict[str, int] = {}
    last_on_machine: dict[str, int] = {}
    for index, entry in enumerate(entries):
        in_part, on_machine = last_of_part.get(entry.part), last_on_machine.get(entry.machine)
        if on_machine is not None and entries[on_machine].end == entry.start:
            waited_for.append(on_machine)
        elif in_part is not None and back_in_shop(in_part) + journey(entry) == thousandths(
            entry.start
        ):
            waited_for.append(in_part)
        else:
            waited_for.append(None)
        last_of_part[entry.part] = last_on_machine[entry.machine] = index

    path = [max(range(len(entries)), key=back_in_shop)]
    while (earlier := waited_for[path[-1]]) is not None:
        path.append(earlier)
    return [entries[index] for index in reversed(path)]

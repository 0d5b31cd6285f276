"""A machine's from-to table of set-up times, whose rows and columns are families."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ipps.ui.build.draft import Draft
from ipps.ui.build.rows import Record


def families(draft: Draft, machine: Record) -> list[str]:
    """Those of the operations that the machine can do, then any others that its table names."""
    own = dict.fromkeys(draft.family_of(row) for row in draft.operations if machine.id in row.times)
    return [*own, *sorted(_named(machine) - own.keys())]


def with_times(machine: Record, times: Iterable[tuple[str, str, str]]) -> Record:
    """Write (from, to, time) into its table. A blank time takes the pair out."""
    changes: dict[str, dict[str, str]] = {}
    for earlier, later, text in times:
        changes.setdefault(earlier, {})[later] = text
    table = dict(machine.setups.items())
    for earlier, cells in changes.items():
        row = {**table.get(earlier, {}), **cells}
        table[earlier] = {later: time for later, time in row.items() if time != ""}
    return replace(machine, setups={earlier: row for earlier, row in table.items() if row})


def without(machine: Record, family: str) -> Record:
    pairs = [(other, family) for other in machine.setups]
    pairs += [(family, other) for other in machine.setups.get(family, ())]
    return with_times(machine, ((earlier, later, "") for earlier, later in pairs))


def renamed(machine: Record, names: Mapping[str, str]) -> Record:
    """Where two families become one, the times of the one that keeps its name stand."""
    if not names.keys() & _named(machine):
        return machine
    table: dict[str, dict[str, str | int | float]] = {}
    for earlier, row in machine.setups.items():
        merged = table.setdefault(names.get(earlier, earlier), {})
        for later, time in row.items():
            if names.get(later, later) not in merged or not {earlier, later} & names.keys():
                merged[names.get(later, later)] = time
    return replace(machine, setups=table)


def following_renames(before: Draft, draft: Draft) -> Draft:
    """A part's name is its operations' family, so a new name must not change a set-up time.

    The tables take the new name. Where either name means something else too, the operations
    keep the old one as their family instead.
    """
    old = {
        p.id: before.names[p.id] for p in draft.parts if before.names.get(p.id, p.name) != p.name
    }
    if not old or "setups" not in draft.in_use:
        return draft
    others = {draft.family_of(r) for r in draft.operations if r.family or r.part not in old}
    tabled = set[str]().union(*map(_named, draft.machines))
    free = {
        part: name
        for part, name in old.items()
        if name not in others and draft.names[part] not in others | tabled
    }
    names = {name: draft.names[part] for part, name in free.items()}
    rows = (
        replace(row, family=row.family or old[row.part])
        if row.part in old and row.part not in free
        else row
        for row in draft.operations
    )
    machines = tuple(renamed(machine, names) for machine in draft.machines)
    return replace(draft, machines=machines, operations=tuple(rows))


def _named(machine: Record) -> set[str]:
    return set(machine.setups).union(*machine.setups.values())

"""Operations of time 0, which many write for a machine that a job does not visit."""

from dataclasses import replace
from graphlib import TopologicalSorter

from ipps.errors import InputError
from ipps.model.instance import Instance, Operation, Part
from ipps.model.numbers import counted


def count(instance: Instance) -> int:
    return sum(_is_idle(operation) for _, operation in instance.operations)


def note(instance: Instance) -> str:
    part, first = next((p, op) for p, op in instance.operations if _is_idle(op))
    return (
        f"An operation of time 0 still waits for its machine ({count(instance):,} here, first "
        f"{first.name} of {part.name}). If 0 means that the machine is not visited, leave them "
        "out with --drop-zero-times."
    )


def dropped(instance: Instance) -> Instance:
    """The instance without them. What came after one comes after its predecessors."""
    parts = {part.name: _without(part) for part in instance.parts}
    gone = {name for name, part in parts.items() if not part.operations}
    if len(gone) == len(parts):
        raise InputError("every operation has a time of 0, so none is left")
    needs = _bridged({name: list(part.needs) for name, part in parts.items()}, gone)
    kept = [replace(parts[name], needs=needs[name]) for name in parts if name not in gone]
    said = f"Left out for a time of 0: {counted(count(instance), 'operation')}"
    said += f", and with them {counted(len(gone), 'whole part')}." if gone else "."
    return replace(instance, parts=kept, notes=[*instance.notes, said])


def _is_idle(operation: Operation) -> bool:
    """One that belongs to a way stays, since the way may have no other."""
    return not any(operation.times.values()) and not operation.when


def _without(part: Part) -> Part:
    gone = {operation.name for operation in part.operations if _is_idle(operation)}
    after = _bridged({op.name: list(op.after) for op in part.operations}, gone)
    kept = [replace(op, after=after[op.name]) for op in part.operations if op.name not in gone]
    return replace(part, operations=kept)


def _bridged(earlier: dict[str, list[str]], gone: set[str]) -> dict[str, list[str]]:
    for name in TopologicalSorter(earlier).static_order():
        reached = (
            last for one in earlier[name] for last in (earlier[one] if one in gone else [one])
        )
        earlier[name] = list(dict.fromkeys(reached))
    return earlier

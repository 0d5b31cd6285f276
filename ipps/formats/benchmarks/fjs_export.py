"""Write an .fjs file: one process plan for each part, and then any set-up matrices."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import pairwise

from ipps.errors import InputError
from ipps.formats.benchmarks import fjs_setups, numbered_export
from ipps.model.choices import choices_of, network
from ipps.model.instance import Instance, Operation, Part
from ipps.model.limits import MAX_FILE_BYTES
from ipps.model.numbers import show

_Plans = dict[str, list[Operation]]


def losses(instance: Instance) -> list[str]:
    plans = _plans(instance)
    chains = all(a.name in b.after for plan in plans.values() for a, b in pairwise(plan))
    lost = {
        "the free order of operations (each part is fixed to one process plan)": not chains,
        "names (machines, parts and operations become numbers)": not _keeps_names(instance, plans),
        "families (their set-up times are written out for each pair)": _loses_families(instance),
    }
    return [what for what, applies in lost.items() if applies]


def write(instance: Instance) -> bytes:
    plans = _plans(instance)
    counts = [len(operation.times) for plan in plans.values() for operation in plan]
    lines = [f"{len(plans)} {len(instance.machines)} {show(sum(counts) / len(counts), 2)}"]
    for plan in plans.values():
        lines.append(" ".join([str(len(plan)), *(numbered_export.work(instance, o) for o in plan)]))
    if instance.has_setups:
        lines += _matrices(instance, plans)
    return ("\n".join(lines) + "\n").encode()


def _matrices(instance: Instance, plans: _Plans) -> Iterator[str]:
    groups = [list(map(part.family_of, plans[part.name])) for part in instance.parts]
    by_job = all(len(set(group)) == 1 for group in groups)
    families = [family for group in groups for family in (group[:1] if by_job else group)]
    if 2 * len(families) ** 2 * len(instance.machines) > MAX_FILE_BYTES:
        raise InputError(
            f"as .fjs its set-up matrices are past the limit of {MAX_FILE_BYTES / 1e6:g} MB; "
            "try another format"
        )
    for machine in instance.machines:
        yield ""
        for a in families:
            yield " ".join(show(machine.setup_between(a, b)) for b in families)


def _plans(instance: Instance) -> _Plans:
    return {part.name: _plan(part) for part in instance.parts}


def _plan(part: Part) -> list[Operation]:
    by_name = {operation.name: operation for operation in part.operations}
    after = network(part, {choice.name: choice.ways[0] for choice in choices_of(part)})
    return [
        replace(by_name[name], after=after[name])
        for name in TopologicalSorter(after).static_order()
    ]


def _keeps_names(instance: Instance, plans: _Plans) -> bool:
    return numbered_export.is_numbered(instance) and all(
        op.name == f"O{number}" for plan in plans.values() for number, op in enumerate(plan, 1)
    )


def _loses_families(instance: Instance) -> bool:
    named = [op.family == fjs_setups.family(p.name, op.name) for p, op in instance.operations]
    as_read = all(named) and instance.has_setups
    has_families = any(operation.family for _, operation in instance.operations)
    return any(machine.setup for machine in instance.machines) or (has_families and not as_read)

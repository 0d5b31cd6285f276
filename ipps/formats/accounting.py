"""The one rule for every layout: a reading must not go against anything that its file says.

What a reader leaves out, it names in a warning. What is found here is worse: a stated count, a
plainly named column or a total says that the reading is wrong.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import islice

from ipps.errors import Problem
from ipps.formats.matrices import labels
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.opened_files import Excerpt, OpenedFiles
from ipps.formats.opening.options import Columns, several
from ipps.formats.opening.scripts import assigns_arrays
from ipps.formats.tables.columns import find_column, speaks_of_total
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims, header_key
from ipps.model.instance import Instance
from ipps.model.numbers import counted, exact_sum

_ASSIGNED = re.compile(r"(?m)^(?:int:? )?(\w\w+) *= *(\d{1,9}) *;? *(?:[#%].*|//.*)?$")
_OPERATIONS = r"(?:operations?|ops|steps?|tasks?|process(?:es)?)"
_COUNTS_OPERATIONS = re.compile(rf"(?:(?:n|nb|num|number)_?(?:of_)?)?{_OPERATIONS}(?:_?per_?job)?")
_SO_MANY = re.compile(rf"(?<![\w.])(\d{{1,9}}) +(jobs?|machines?|{_OPERATIONS})\b")
_NO_TIMES = ("operation", "step", "quantity", "after", "release", "due")
_TOP_LINES = 8


def contradictions(opened_files: OpenedFiles, instance: Instance) -> list[Problem]:
    found, answers = opened_files.found, opened_files.options.columns
    problems = [each for excerpt in found.excerpts for each in _of_columns(excerpt, answers)]
    if not found.joins and not instance.has_needs:  # Those make other parts and machines.
        problems += _of_counts(opened_files, instance)
    if not any("machine" in excerpt.roles.values() for excerpt in found.excerpts):
        problems += _of_totals(instance)  # A total names no machine.
    return [*problems, *found.unaccounted]


def _of_columns(excerpt: Excerpt, answers: Columns) -> Iterator[Problem]:
    headers = list(excerpt.headers)
    chosen = {find_column(headers, column) for role in answers for column in several(answers, role)}
    for role, columns in claims(headers, INSTANCE_ROLES).items() if excerpt.used else ():
        roles = {excerpt.roles.get(column, "ignore") for column in columns}
        header = headers[columns[0]]
        is_plain = header_key(header).removesuffix("id") in INSTANCE_ROLES[role].headers.split()
        if role in answers or chosen.intersection(columns) or not is_plain:
            continue
        if role == "machine" and roles == {"ignore"} and not header_key(header).endswith("s"):
            yield Problem("", f"the column {quoted(header)} names machines, and would be left out")
        elif role in (*_NO_TIMES, "machine") and roles == {"machine_time"}:
            yield Problem("", f"the column {quoted(header)} would be read as a machine's times")


def _of_counts(opened_files: OpenedFiles, instance: Instance) -> Iterator[Problem]:
    jobs, machines = len(instance.parts), len(instance.machines)
    lengths = {len(part.operations) for part in instance.parts}
    kinds = len({operation.name for _, operation in instance.operations})
    fitting = {"job": {jobs}, "operation": {instance.tor, kinds, jobs * max(lengths), *lengths}}
    has = {"job": jobs, "machine": machines, "operation": instance.tor}
    stated: dict[str, dict[int, str]] = {}
    for place, kind, count in _stated_counts(opened_files):
        stated.setdefault(kind, {}).setdefault(count, place)
    for kind, counts in stated.items():
        # A machine may be idle, and a script may set a count twice.
        if max(counts) < machines if kind == "machine" else fitting[kind].isdisjoint(counts):
            count, place = next(iter(counts.items()))
            yield Problem(
                place, f"it announces {counted(count, kind)}, but there would be {has[kind]:,}"
            )


def _stated_counts(opened_files: OpenedFiles) -> Iterator[tuple[str, str, int]]:
    """Each count with its place and its kind: under a key, or in a title with jobs and machines."""
    file, text = opened_files.files[0], opened_files.text
    keyed: Mapping[str, object] = file.document if isinstance(file.document, dict) else {}
    if assigns_arrays(text):
        keyed = {key: int(count) for key, count in _ASSIGNED.findall(text[:100_000])}
    for key, count in islice(keyed.items(), 200):
        kind = labels.count_named(key) or (
            "operations" * bool(_COUNTS_OPERATIONS.fullmatch(key.casefold()))
        )
        if kind and key[1:] and type(count) is int and count:
            yield quoted(key), kind[:-1], count
    for place, line in () if keyed else _titles(opened_files):
        counts = {kind[:-1]: count for kind, count in labels.counts_in(line).items()}
        for count, noun in _SO_MANY.findall(line.casefold()) if len(counts) == 2 else ():
            if not noun.startswith(("job", "machine")):
                counts["operation"] = int(count)
        yield from ((place, kind, count) for kind, count in counts.items() if len(counts) > 1)


def _titles(opened_files: OpenedFiles) -> Iterator[tuple[str, str]]:
    """The lines above the first of the rows that were read."""
    excerpts = [excerpt for excerpt in opened_files.found.excerpts if excerpt.used and excerpt.rows]
    if not excerpts or excerpts[0].is_joined:
        return
    first = excerpts[0].header_row or min(excerpt.rows[0].number for excerpt in excerpts) + 1
    if text := opened_files.text:
        lines = text.split("\n", first)[: first - 1]
        numbered = [(f"line {n}", line) for n, line in enumerate(lines, 1) if line.strip()]
        yield from numbered[-_TOP_LINES:]
    elif opened_files.files[0].text is None:
        sheet = next(iter(opened_files.found.sheets), None)
        for grid in (grid for grid in opened_files.grids if grid.sheet == sheet):
            rows = (row for row in grid.top[:_TOP_LINES] if row.number < first)
            yield from ((grid.place(row.number), " ".join(row.cells)) for row in rows)


def _of_totals(instance: Instance) -> Iterator[Problem]:
    """A row that is called a total, and holds the sum of those above it, is no work."""
    if not any(speaks_of_total(f"{p.name} {p.operations[-1].name}") for p in instance.parts):
        return
    work = [exact_sum(operation.times.values()) for _, operation in instance.operations]
    first = 0
    for part in instance.parts:
        last = first + len(part.operations)
        if (
            speaks_of_total(part.name)
            and exact_sum(work[first:last]) == exact_sum(work[:first]) > 0
        ):
            yield Problem(
                f"part {part.name}", "its times are the sum of those above it, as in a total"
            )
        final = part.operations[-1].name
        if speaks_of_total(final) and work[last - 1]:
            sums = [exact_sum(work[start : last - 1]) for start in (0, first)]
            if work[last - 1] in sums:
                place = f"part {part.name}, operation {final}"
                yield Problem(place, "its time is the sum of those above it, as in a total")
        first = last

"""From each job's machines and times to an instance, with what the further blocks say."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats.matrices import square_blocks
from ipps.formats.matrices.blocks import ALTERNATIVES, PADDING, Block, BlockRow, Counts, whole
from ipps.formats.matrices.finding import COLUMN_ROLES, matrices, refuse_unknown_columns
from ipps.formats.matrices.numbering import Work, numbered_machines, numbered_operations
from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, name_key, plain_name
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.opening.opened_files import ROWS_SHOWN, Excerpt, OpenedFiles
from ipps.formats.opening.times.durations import unit_in
from ipps.formats.opening.times.timing import Kind, Times
from ipps.formats.tables.beside.part_tables import note_deadline
from ipps.formats.tables.beside.words import TRAVEL
from ipps.formats.tables.columns import advice, left_out, topic
from ipps.formats.tables.header_words import INSTANCE_ROLES, PART_FIELDS, is_per_piece, machine_unit
from ipps.formats.tables.instances.quantities import note_quantity
from ipps.formats.tables.table_times import usual_order
from ipps.model.instance import Instance, Machine, Part
from ipps.model.validation import number_problem, size_problems

Spot = tuple[BlockRow, int]  # a cell, by its row and its position there
_Times = list[list[dict[str, float]]]  # by job, step and machine


@dataclass
class Job:
    """Each step has its machines as written, with their times."""

    row: BlockRow
    steps: list[tuple[str, dict[str, float]]] = field(default_factory=list)  # with their places


class Shop:
    """Gathers the jobs of one reading. `counts` are the file's, in the order that fits."""

    def __init__(self, opened_files: OpenedFiles) -> None:
        self.opened_files, self.found, self.notes = (
            opened_files,
            matrices(opened_files),
            opened_files.notes,
        )
        refuse_unknown_columns(self.found)
        self.counts: Counts | None = self.found.counts
        self.jobs: list[Job] = []
        self.machine_names: Sequence[str] = ()  # in their order, where a header gives them
        self._taken: set[int] = set()  # the ids of the rows that were read
        self._operations = 0
        self._numerals = Numerals(
            self.notes, lambda: (c for b in self.found.blocks for r in b.rows for c in r.cells)
        )
        self._timing = opened_files.found.timing
        self._timing.watch(self._times)
        self._work: Block | None = None
        self._unit = ""  # that the times name, unless each machine's name does
        for role in opened_files.options.columns.keys() & INSTANCE_ROLES.keys() - set(COLUMN_ROLES):
            cause = f"--column {role.replace('_', '-')} means nothing for a matrix"
            opened_files.found.unaccounted.append(Problem("", cause))
        for note in self.found.notes:
            self.notes.add(note)
        if self.counts and self.counts.row:
            opened_files.found.show("Numbers of jobs and machines", _shown([self.counts.row]))

    def take(self, meaning: str, block: Block, rows: Sequence[BlockRow] = ()) -> None:
        """Mark a block as read, or only some of its rows."""
        found = self.opened_files.found
        found.sheets[block.sheet] = None
        if not rows and block.heading and block.roles:
            source = [b for b in self.found.blocks if b.heading is block.heading]
            roles = {c: block.roles.get(c, "ignore") for c in range(len(block.heading.cells))}
            shown = [block.heading, *_side_by_side(source, block.roles)]
            found.excerpts.append(
                Excerpt(
                    meaning, shown, True, block.heading.number, block.heading.cells, roles, True
                )
            )
        else:
            found.show(meaning, _shown(rows or block.rows), is_matrix=bool(block.rows[0].columns))
        self._taken.update(map(id, rows or block.rows))
        if meaning != "Machines":
            self._work = block
            corner = block.heading.cells[:1] if block.heading else []
            self._unit = next(filter(None, map(unit_in, [block.label, *corner])), "")

    def refuse_further_job(self, last: BlockRow, is_job: Callable[[BlockRow], bool]) -> None:
        """Rows that just go on after the last job say that the counts are wrong."""
        block = next((b for b in self.found.blocks if any(row is last for row in b.rows)), None)
        rest = [row for row in block.rows if id(row) not in self._taken] if block else []
        is_square = len(rest) > 1 and all(len(row.cells) == len(rest) for row in rest)
        if (
            rest
            and self.counts
            and is_job(rest[0])
            and not (rest[0].apart and (is_square or not last.apart))
        ):
            rest[0].refuse(f"this is more than the jobs that {self.counts.place} announces")

    def use_counts(self, counts: Counts) -> None:
        if counts != self.counts:
            self.opened_files.found.doubt(
                f"The counts on {counts.place} name the machines first, and then the jobs."
            )
        self.counts = counts

    def time(
        self, spot: Spot, text: str, what: str = "a time", role: str = "time", unit: str = ""
    ) -> float:
        try:
            if kind := INSTANCE_ROLES[role].kind:
                value = self._timing.read(
                    text, kind, unit or self._unit * (role == "time"), self._numerals
                )
            else:
                value = self._timing.rounded(self._numerals.read(text))
        except NumberError as error:
            spot[0].refuse(str(error), spot[1])
        if cause := number_problem(value, signed=role == "due"):
            spot[0].refuse(f"{what} {cause}", spot[1])
        return value

    def _times(self) -> Iterator[Times]:
        """The work, by each unit that its machines name, and the blocks of dates."""
        for block in self.found.blocks:
            kind = INSTANCE_ROLES[block.meaning].kind if block.meaning in PART_FIELDS else None
            is_work = self._work is not None and block.rows[0] is self._work.rows[0]
            if not (kind or is_work):
                continue
            places: dict[str, dict[str, str]] = {}
            units = [machine_unit(header) for header in block.header] + [""] * block.width
            for row in block.rows:
                usual = unit_in(block.label) if kind else machine_unit(row.name) or self._unit
                for index, text in enumerate(row.cells):
                    if text.casefold() not in PADDING:
                        own = places.setdefault((not kind and units[index]) or usual, {})
                        own[text] = own.get(text) or row.at(index)
            for unit, texts in places.items():
                yield Times(kind or Kind.WORK, unit, block.label, texts, texts.__getitem__)

    def add_job(self, row: BlockRow) -> None:
        self.jobs.append(Job(row))

    def add_step(self, machine_at: Spot, machines: str, time_at: Spot, header: str = "") -> None:
        """Add an operation to the latest job, unless its cells only pad the row."""
        row, index = time_at
        text = row.cells[index] if index < len(row.cells) else ""
        if machines.casefold() in PADDING:
            if text.casefold() not in PADDING and any(
                self.time(time_at, t) for t in text.split(ALTERNATIVES)
            ):
                machine_at[0].refuse(f"there is no machine for the time {text}", machine_at[1])
            self.notes.add("Cells with a blank, a dash or -1 pad a job of fewer operations.")
            return
        if text.casefold() in PADDING - {"-1"}:
            row.refuse(f"there is no time for machine {machines}", index)
        names, texts = machines.split(ALTERNATIVES), text.split(ALTERNATIVES)
        if len(texts) not in (1, len(names)):
            row.refuse(f"there are {len(texts)} times for {len(names)} machines", index)
        unit = machine_unit(header)
        times = [self.time(time_at, each, unit=unit) for each in texts] * (len(names) // len(texts))
        self._operations += 1
        for problem in size_problems(self._operations, len(names)):
            row.refuse(problem.cause)
        self.jobs[-1].steps.append(
            (machine_at[0].at(machine_at[1]), dict(zip(names, times, strict=True)))
        )

    def instance(self, usual_first: int, ordered: bool = True) -> Instance:
        self._drop_zero_padding()
        for job in self.jobs:
            if not job.steps:
                job.row.refuse("this job has no operations")
            visits = [machine for _, times in job.steps if len(times) == 1 for machine in times]
            if len(set(visits)) < len(visits):
                note = f"The job on {job.row.place} visits a machine more than once."
                self.opened_files.found.doubt(note, "revisit")
        machines, times = self._machines(usual_first)
        names = self._job_names()
        machines = self._with_setups(machines, names)
        machines = self._with_travel(machines)
        fields = self._further_blocks(names)
        times = self._for_lots(times, names)
        self._warn(len(machines))
        parts = [
            Part(name, numbered_operations(steps, ordered), **own)
            for name, steps, own in zip(names, times, fields, strict=True)
        ]
        return Instance(self.opened_files.name, machines, parts)

    def _drop_zero_padding(self) -> None:
        """Where machines count from 1, a machine 0 with no time only pads its row."""
        steps = [times for job in self.jobs for _, times in job.steps]
        count = self.counts.machines if self.counts else None
        zeros = [times == {"0": 0} for times in steps if "0" in times]
        if zeros and all(zeros) and any(str(count) in times for times in steps):
            self.notes.add("A machine 0 with a time of 0 pads a job of fewer operations.")
            for job in self.jobs:
                job.steps = [step for step in job.steps if "0" not in step[1]]

    def _machines(self, usual_first: int) -> tuple[list[Machine], _Times]:
        written = {
            machine: place for job in self.jobs for place, times in job.steps for machine in times
        }
        if self.machine_names or not any(map(is_number, written)):
            spellings = Spellings(self.notes)
            names = {text: spellings.add(text) for text in [*self.machine_names, *written]}
            order = list(dict.fromkeys(names.values()))
            times = [
                [{names[m]: t for m, t in each.items()} for _, each in j.steps] for j in self.jobs
            ]
            return list(map(Machine, order if self.machine_names else usual_order(order))), times
        numbers = {}
        for text, place in written.items():
            if (number := whole(text)) is None:
                cause = f"a machine number is {quoted(text)}; it must be a whole number, 0 or more"
                raise InputError(Problem(place, cause))
            numbers[text] = number
        works = [
            [Work(place, {numbers[m]: t for m, t in times.items()}) for place, times in job.steps]
            for job in self.jobs
        ]
        if self.counts and self.counts.machines:
            for problem in size_problems(0, self.counts.machines):
                raise InputError(Problem(self.counts.place, problem.cause))
            flat = [work for job in works for work in job]
            machines = numbered_machines(flat, self.counts.machines, usual_first, self.notes)
        else:
            machines = [Machine(f"M{number}") for number in sorted(set(numbers.values()))]
        return machines, [[work.named() for work in job] for job in works]

    def _job_names(self) -> list[str]:
        names = [plain_name(job.row.name) for job in self.jobs]
        if not all(names):
            return [f"P{number}" for number in range(1, len(names) + 1)]
        first: dict[str, Job] = {}
        for name, job in zip(names, self.jobs, strict=True):
            if first.setdefault(name, job) is not job:
                job.row.refuse(f"the job {quoted(name)} is also on {first[name].row.place}")
        return names

    def _with_setups(self, machines: list[Machine], names: list[str]) -> list[Machine]:
        found, size = self.opened_files.found, len(names)
        blocks = [block for block in self._unused() if block.sheet in found.sheets]
        rows = square_blocks.setup_rows(blocks, self.found.words, size, len(machines))
        if not rows:
            return machines
        self._taken.update(map(id, rows))
        found.show("Set-up times: a matrix for each machine", _shown(rows))
        self.notes.add(
            f"From {rows[0].place} on are set-up times, from each row's job to each column's."
        )

        def after(row: BlockRow) -> dict[str, float]:
            times = (
                self.time((row, c), text, "a set-up time", "setup")
                for c, text in enumerate(row.cells)
            )
            return {name: time for name, time in zip(names, times, strict=True) if time}

        return [
            replace(machine, setups=dict(zip(names, map(after, rows[m * size :]), strict=False)))
            for m, machine in enumerate(machines)
        ]

    def _with_travel(self, machines: list[Machine]) -> list[Machine]:
        """A labelled square matrix over the machines, in their order."""
        blocks = (block for block in self._unused() if TRAVEL.search(block.label))
        names = [machine.name for machine in machines]
        block = next((each for each in blocks if square_blocks.is_travel(each, names)), None)
        if not block:
            return machines
        self._taken.update(map(id, block.rows))
        self.opened_files.found.show("Travel times", _shown(block.rows))
        self.opened_files.found.sheets[block.sheet] = None
        self.notes.add(
            f"From {block.place} on are travel times, from each row's machine to each column's."
        )

        def travel(row: BlockRow) -> dict[str, float]:
            cells = enumerate(row.cells)
            times = (self.time((row, c), text, "a travel time", "transport") for c, text in cells)
            return {name: time for name, time in zip(names, times, strict=True) if time}

        return [replace(m, travel=travel(row)) for m, row in zip(machines, block.rows, strict=True)]

    def _for_lots(self, times: _Times, names: list[str]) -> _Times:
        """The times by each job's quantity, if they are for one piece."""
        blocks = (
            b for b in self._unused() if b.meaning == "quantity" or topic(b.label) == "quantities"
        )
        if not (block := next(blocks, None)) or not (spots := _one_for_each(block, names)):
            return times
        self._taken.update(map(id, block.rows))
        labels = [self._work.label, *self._work.header] if self._work else []
        is_used = self.opened_files.options.per_piece or any(map(is_per_piece, labels))
        note_quantity(self.notes, block.label, is_used)
        if not is_used:
            return times
        lots = [self.time((row, c), row.cells[c], "a quantity", "quantity") for row, c in spots]
        return [
            [{m: self._timing.rounded(round(t * lot, 6)) for m, t in step.items()} for step in job]
            for job, lot in zip(times, lots, strict=True)
        ]

    def _further_blocks(self, names: list[str]) -> list[dict[str, Any]]:
        """Each part's dates and weights."""
        fields: list[dict[str, Any]] = [{} for _ in names]
        read: set[str] = set()
        for block in self._unused():
            spots = _one_for_each(block, names) if block.meaning in PART_FIELDS else None
            if spots and block.meaning not in read:
                read.add(block.meaning)
                label = INSTANCE_ROLES[block.meaning].label
                for own, (row, index) in zip(fields, spots, strict=True):
                    if row.cells[index].casefold() not in PADDING:
                        own[block.meaning] = self.time(
                            (row, index),
                            row.cells[index],
                            f"a {label.lower()}",
                            block.meaning,
                            unit_in(block.label),
                        )
                note_deadline(self.notes, block.label)
                self.notes.add(f"{quoted(block.label)} gives each part's {label.lower()}.")
                if not (block.is_column and block.sheet in self.opened_files.found.sheets):
                    self.opened_files.found.show(f"{label}s", _shown(block.rows))
                self.opened_files.found.sheets[block.sheet] = None
                self._taken.update(map(id, block.rows))
        return fields

    def _unused(self) -> list[Block]:
        rests = (
            b.with_rows([r for r in b.rows if id(r) not in self._taken]) for b in self.found.blocks
        )
        return [block for block in rests if block.rows]

    def _warn(self, machines: int) -> None:
        """Name each block that was not read."""
        found = self.opened_files.found
        blocks = [block for block in self._unused() if block.sheet in found.sheets]
        if columns := [quoted(block.label) for block in blocks if block.is_column]:
            self.notes.add(left_out(columns))
        for block in [block for block in blocks if not block.is_column][:20]:
            if all(cell in PADDING or cell == "0" for row in block.rows for cell in row.cells):
                continue
            if block.meaning in ("", "times", "machines") and block.rows[0].columns:
                rest = square_blocks.likely_meaning(block, self.found.words, machines)
                what = block.size + f" under {quoted(block.label)}" * bool(block.label)
                where = f"Warning: the file goes on at {block.place}"
                found.doubt(f"{where} with {what}, which are not used. {rest}", "rest")
            else:
                why = advice([block.label])
                why = why or " It is not one number for each job." * (block.meaning in PART_FIELDS)
                where = f" (from {block.place} on)" * bool(block.rows[0].columns)
                self.notes.add(f"Warning: {quoted(block.label)}{where} is not used.{why}")
            if sum(not excerpt.used for excerpt in found.excerpts) < 2:
                found.show(f"Not used: {block.label}".strip(" :"), _shown(block.rows), used=False)
        if self.found.is_cut:
            self.notes.add("Warning: the file is very long, and its end was not read.", "rest")


def _one_for_each(block: Block, names: list[str]) -> list[Spot] | None:
    """The cells of a row or a column of numbers, in the order of the jobs."""
    rows = block.rows
    if block.width == 1 and sorted(map(name_key, block.names)) == sorted(map(name_key, names)):
        by_name = {name_key(row.name): row for row in rows}
        rows = [by_name[name_key(name)] for name in names]
    spots = [(row, index) for row in rows for index in range(len(row.cells))]
    return spots if len(spots) == len(names) else None


def _shown(rows: Sequence[BlockRow]) -> list[Row]:
    return [Row(r.number, [r.name] * bool(r.name) + r.cells[:60]) for r in rows[:ROWS_SHOWN]]


def _side_by_side(pieces: Sequence[Block], roles: dict[int, str]) -> list[Row]:
    """The first rows as they stood, before their columns were set apart."""
    shown = []
    for rows in list(zip(*(piece.rows[:ROWS_SHOWN] for piece in pieces), strict=False)):
        cells = {column: rows[0].name for column, role in roles.items() if role == "part"}
        cells |= {c: cell for row in rows for c, cell in zip(row.columns, row.cells, strict=False)}
        shown.append(Row(rows[0].number, [cells.get(c, "") for c in range(max(cells) + 1)]))
    return shown

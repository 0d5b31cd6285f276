"""The flexible job shop format of Brandimarte's benchmarks: a header, then a line per job."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import chain, islice, pairwise

from ipps.errors import InputError
from ipps.formats.benchmarks.number_lines import Choice, Line, NumberFile, words_of
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.numbers import show


def read(file: NumberFile) -> Instance:
    job_count, machine_count = file.jobs_and_machines()
    try:
        jobs = _line_per_job(file, job_count)
    except InputError as error:
        if next(islice(file.body(), job_count, None), None) is None:
            raise
        try:
            jobs = _wrapped_jobs(file, job_count)
        except InputError:
            raise error from None
        file.doubt("Some jobs run over several lines; their counts say where each one ends.")
    return file.chains(jobs, machine_count, usual_first=1)


def _line_per_job(file: NumberFile, job_count: int) -> list[list[Choice]]:
    lines = file.body()
    job_lines = file.take(lines, job_count, "jobs")
    total = 0
    for line in job_lines:
        total += file.whole(line, line.words(1)[0], "the number of operations", 1)
        file.check_size(line, total, 0)
    jobs = [_job(file, line, words_of(line), iter(())) for line in job_lines]
    if extra := next(lines, None):
        try:
            _job(file, extra, words_of(extra), iter(()))
        except InputError:
            file.doubt(
                f"Warning: the block after the jobs, from line {extra.number} on, is not used. "
                "Such a block usually holds setup times, which ipps does not model."
            )
        else:
            extra.refuse(f"this is one more job than the {job_count} that the header announces")
    return jobs


def _wrapped_jobs(file: NumberFile, job_count: int) -> list[list[Choice]]:
    """Each job starts on a new line, and together they use up the file exactly."""
    lines, jobs, total = file.body(), [], 0
    for _ in range(job_count):
        [line] = file.take(lines, 1, "jobs")
        total += file.whole(line, line.words(1)[0], "the number of operations", 1)
        file.check_size(line, total, 0)
        jobs.append(_job(file, line, words_of(line), chain.from_iterable(map(words_of, lines))))
    if extra := next(lines, None):
        extra.refuse("this line belongs to no job")
    return jobs


def _job(file: NumberFile, line: Line, words: Iterator[str], more: Iterator[str]) -> list[Choice]:
    count = file.whole(line, next(words), "the number of operations", 1)
    file.check_size(line, count, 0)
    stream = chain(words, more)
    job = [file.choice(line, stream, f"operation {n} of {count}") for n in range(1, count + 1)]
    if next(words, None) is not None:
        line.refuse(f"numbers are left over after the job's last operation, number {count}")
    return job


def losses(instance: Instance) -> list[str]:
    """What `write` has to leave out."""
    parts = instance.parts
    lost = {
        "the free order of operations (each part is fixed to one process plan)": not all(
            earlier.name in later.after for p in parts for earlier, later in pairwise(_plan(p))
        ),
        "external machines and transport times": any(m.external for m in instance.machines),
        "release dates": any(part.release for part in parts),
        "due dates": any(part.due is not None for part in parts),
        "weights": any((p.tardiness_weight, p.earliness_weight) != (1, 0) for p in parts),
        "names (machines, parts and operations become numbers)": not _keeps_names(instance),
    }
    return [what for what, applies in lost.items() if applies]


def _keeps_names(instance: Instance) -> bool:
    groups: list[tuple[str, Sequence[Machine | Part | Operation]]]
    groups = [("M", instance.machines), ("P", instance.parts)]
    groups += [("O", _plan(part)) for part in instance.parts]
    return all(
        item.name == f"{letter}{number}"
        for letter, items in groups
        for number, item in enumerate(items, 1)
    )


def write(instance: Instance) -> bytes:
    flexibility = sum(len(op.times) for _, op in instance.operations) / instance.tor
    lines = [f"{len(instance.parts)} {len(instance.machines)} {show(flexibility, 2)}"]
    for part in instance.parts:
        words = [str(len(part.operations))]
        for operation in _plan(part):
            words.append(str(len(operation.times)))
            for machine, time in operation.times.items():
                words += [str(instance.machine_index[machine] + 1), show(time)]
        lines.append(" ".join(words))
    return ("\n".join(lines) + "\n").encode()


def _plan(part: Part) -> list[Operation]:
    by_name = {operation.name: operation for operation in part.operations}
    order = TopologicalSorter({op.name: op.after for op in part.operations}).static_order()
    return [by_name[name] for name in order]

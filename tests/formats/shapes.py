"""A job shop written in each shape that people use. Tests and the reading benchmark share them."""

import json

from ipps.formats.spreadsheet_export import to_csv, to_xlsx


def _lines(*rows):
    return "\n".join(
        row if isinstance(row, str) else " ".join(map(str, row)) for row in rows
    ).encode()


def _counts(jobs):
    return [len(jobs), max(machine for job in jobs for machine, _ in job)]


def _times(jobs):
    return [[time for _, time in job] for job in jobs]


def _machines(jobs):
    return [[machine for machine, _ in job] for job in jobs]


def _pairs(jobs):
    return [[number for step in job for number in step] for job in jobs]


def _padded(rows):
    width = max(map(len, rows))
    return [row + [-1] * (width - len(row)) for row in rows]


def _named(rows):
    header = ["Job", *(f"O{n + 1}" for n in range(max(map(len, rows))))]
    return [header, *([f"J{n}", *row] for n, row in enumerate(rows, 1))]


def _steps(jobs):
    return [(j, o, m, t) for j, job in enumerate(jobs, 1) for o, (m, t) in enumerate(job, 1)]


def _records(job):
    return [{"machine": machine, "duration": time} for machine, time in job]


def _minizinc(jobs):
    def array(rows):
        return f"array2d(jobs, tasks, {[number for row in _padded(rows) for number in row]});"

    counts = "n_jobs = {}; n_machines = {};".format(*_counts(jobs))
    return _lines(
        counts, f"machine = {array(_machines(jobs))}", f"duration = {array(_times(jobs))}"
    )


def _pair_columns(jobs):
    header = [
        f"{what} {n + 1}" for n in range(max(2, *map(len, jobs))) for what in ("Machine", "Time")
    ]
    return to_csv([["Job", *header], *([f"J{n}", *row] for n, row in enumerate(_pairs(jobs)))])


def _one_id(jobs):
    machines = range(1, _counts(jobs)[1] + 1)
    rows = (
        [f"J{j}-{o}", *(t if m == own else "-" for own in machines)] for j, o, m, t in _steps(jobs)
    )
    return to_csv([["job_operation", *(f"M{m}" for m in machines)], *rows])


def _lekin(jobs):
    blocks = (
        [f"Job: J{n}", *(f"  Oper: M{m};{t};A" for m, t in job)] for n, job in enumerate(jobs)
    )
    return _lines("Shop: Job", *(line for block in blocks for line in block))


def _routes(jobs):
    return [" -> ".join(f"M{machine}[{time}]" for machine, time in job) for job in jobs]


# Each writes jobs that are lists of (machine from 1, time). No job visits a machine twice.
JOB_SHOPS = {
    "OR-Library": lambda jobs: _lines(_counts(jobs), *_pairs(jobs)),
    "Taillard": lambda jobs: _lines(
        _counts(jobs), "Times", *_times(jobs), "Machines", *_machines(jobs)
    ),
    "padded blocks": lambda jobs: _lines(
        "{} jobs, {} machines".format(*_counts(jobs)),
        *("# routes", *_padded(_machines(jobs))),
        *("# durations", *_padded(_times(jobs))),
    ),
    "two sheets": lambda jobs: to_xlsx(
        {"Sequence": _named(_machines(jobs)), "Time": _named(_times(jobs))}
    ),
    "MiniZinc": _minizinc,
    "JSON matrices": lambda jobs: json.dumps(
        {"duration_matrix": _times(jobs), "machines_matrix": _machines(jobs)}
    ).encode(),
    "Python pairs": lambda jobs: f"jobs_data = {jobs}".encode(),
    "route in a cell": lambda jobs: to_csv([["Job", "Route"], *enumerate(_routes(jobs))]),
    "route lines": lambda jobs: _lines(
        *(f"Job {n}: {route}" for n, route in enumerate(_routes(jobs)))
    ),
    "pairs of columns": _pair_columns,
    "one id": _one_id,
    "JSON records": lambda jobs: json.dumps(
        [
            dict(zip(("job", "operation", "machine", "time"), step, strict=True))
            for step in _steps(jobs)
        ]
    ).encode(),
    "JSON, nested": lambda jobs: json.dumps(
        {"jobs": [{"operations": _records(job)} for job in jobs]}
    ).encode(),
    "LEKIN": _lekin,
}
# Each writes jobs that visit every machine in order, and is read with a layout.
FLOW_SHOPS = {
    "matrix by job": lambda jobs: _lines(_counts(jobs), *_times(jobs)),
    "matrix by machine": lambda jobs: to_csv(
        [
            ["", *(f"J{n}" for n in range(len(jobs)))],
            *([f"M{m}", *row] for m, row in enumerate(zip(*_times(jobs), strict=True), 1)),
        ]
    ),
    "matrix in a sheet": lambda jobs: to_xlsx(
        {
            "Sheet": [
                ["Job", *(f"Machine {machine}" for machine, _ in jobs[0])],
                *([f"J{n}", *row] for n, row in enumerate(_times(jobs))),
            ]
        }
    ),
}

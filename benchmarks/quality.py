"""The critical-path search against PyJobShop and `cpsat`, at equal time limits.

python -m benchmarks.quality FOLDER [--log FILE] [--rows NAME ...] [--pause-after SECONDS]

FOLDER holds instances and best-known.csv, and they decide the rows. Each run is added to the log as
it ends, and the same command goes on where it stopped. The exit status is 3 while runs are left.
"""

import argparse
import json
import math
import time
from pathlib import Path

import ipps
from benchmarks.quality_plan import OURS, PEER, Plan, Run, in_order
from benchmarks.quality_report import Record, Report
from ipps.formats.saving import save
from ipps.model.feasibility import verified
from ipps.model.objectives import Objective, measure

_UNFINISHED = 3


def _keep(path: Path, run: Run, instance: ipps.Instance, result: ipps.Result) -> None:
    """Write a schedule in the form that `check_records.py` reads, unless a better one is there."""
    if path.exists() and json.loads(path.read_text("utf-8"))["makespan"] <= result.value:
        return
    entries = sorted(result.schedule, key=instance.index_of)
    record = {
        "makespan": result.value,
        "seed": run.seed,
        "time_limit": run.contender.seconds,
        "version": ipps.__version__,
        "machines": [int(entry.machine.removeprefix("M")) for entry in entries],
        "starts": [entry.start for entry in entries],
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    save(path, f"{json.dumps(record, separators=(',', ':'))}\n".encode())


def _make(run: Run, plan: Plan, workers: int, records: Path | None) -> Record:
    instance, listed = plan.instance(run.instance), plan.best_known.get(run.instance, -1)
    method, seconds, warm_start = run.contender
    if method != PEER:
        options = {"workers": workers} | ({} if warm_start else {"warm_start": False})
        result = ipps.solve(instance, method, run.objective, run.seed, seconds, **options)  # type: ignore[arg-type]
        if records and method == OURS and not instance.is_wider and result.value <= listed:
            _keep(records / f"{run.instance}.json", run, instance, result)
        return Record(result.value, result.optimal, result.seconds)  # `solve` has checked it.

    from benchmarks import quality_peer

    started = time.perf_counter()
    schedule, optimal = quality_peer.solve(instance, run.objective, seconds, run.seed, workers)
    taken = time.perf_counter() - started
    if schedule is None:
        return Record(None, False, taken)
    measures = measure(instance, verified(instance, schedule))
    return Record(measures.value(Objective(run.objective)), optimal, taken)


def _read(log: Path) -> dict[str, Record]:
    """A line that a crash cut short is skipped, so its run is made again."""
    lines = log.read_text("utf-8").splitlines() if log.exists() else []
    entries = [json.loads(line) for line in lines if line.endswith("}")]
    return {entry.pop("run"): Record(**entry) for entry in entries}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--log", type=Path, default=Path("quality.jsonl"))
    parser.add_argument("--rows", nargs="+", help="only these rows of the report")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--long", type=float, default=60, help="seconds for the row open-long")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument(
        "--pause-after",
        type=float,
        default=math.inf,
        help="start no run whose time limit goes past this many seconds; 0 only reports",
    )
    parser.add_argument(
        "--records", type=Path, help="keep here each schedule that reaches its listed value"
    )
    parser.add_argument("--by-instance", action="store_true", help="also list every value")
    return parser.parse_args()


def main() -> int:
    arguments, started = _arguments(), time.perf_counter()
    plan, records = Plan(arguments.folder, arguments.seeds, arguments.long), _read(arguments.log)
    names = [row.name for row in plan.rows]
    if unknown := set(arguments.rows or ()) - set(names):
        raise ipps.InputError(f"no row {', '.join(unknown)}; this folder has {', '.join(names)}")
    rows = [row for row in plan.rows if row.name in (arguments.rows or names)]
    left = [run for run in in_order(rows) if run.key not in records]
    while left:
        run = left[0]
        if time.perf_counter() - started + (run.contender.seconds or 0) > arguments.pause_after:
            break
        record = records[run.key] = _make(run, plan, arguments.workers, arguments.records)
        with arguments.log.open("a", encoding="utf-8") as log:
            log.write("\n" + json.dumps({"run": run.key, **record._asdict()}))
        print(f"{left.pop(0).key}: {record.value}", flush=True)
    for row in rows:
        print("", *Report(row, records, plan.best_known).lines(arguments.by_instance), sep="\n")
    if left:
        print(f"\n{len(left)} runs are left. Repeat the command to go on.")
    return _UNFINISHED if left else 0


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except ipps.IppsError as error:
        raise SystemExit(str(error)) from None

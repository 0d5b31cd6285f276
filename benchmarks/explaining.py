"""How long it takes to explain a schedule of 10,000 operations.

python -m benchmarks.explaining
"""

import json
import time

import ipps
from benchmarks.shift_chart import shops
from ipps.teaching.why.slack import latest_starts
from ipps.teaching.why.spans import PartTimes, require_feasible


def main() -> None:
    limited = ipps.generate(
        parts=1250,
        operations=10_000,
        machines=20,
        shift=40,
        pauses=True,
        resources=3,
        capacity=6,
        max_travel=5,
    )
    for name, instance in (shops() | {"All limits": limited}).items():
        schedule = ipps.solve(instance, "dispatching").schedule
        started = time.process_time()
        require_feasible(instance, schedule)
        times = PartTimes(instance, schedule)
        json.dumps(list(map(times.to_dict, instance.parts)))
        explained = time.process_time()
        latest_starts(instance, schedule)
        print(
            f"{name}: checked and explained in {explained - started:.2f} s of processor time "
            f"(target 2); every operation's slack in {time.process_time() - explained:.2f} s"
        )


if __name__ == "__main__":
    main()

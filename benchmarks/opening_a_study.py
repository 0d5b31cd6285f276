"""How long a study of 20,000 runs takes to open: `python -m benchmarks.opening_a_study`.

It takes the server's processor time from the file's bytes to the answer and the first charts. To
spare 20,000 searches, the file repeats the real runs of one start under each of 1,000 starts.
"""

import time
from dataclasses import replace
from statistics import median

from msgspec.structs import replace as with_fields

from ipps.charts.experiments.over_time import time_charts
from ipps.charts.experiments.ranks import rank_charts
from ipps.charts.experiments.studies import main_charts
from ipps.study.analysis.findings import analyse
from ipps.study.execution.dispatch import run_study
from ipps.study.execution.pools import OneThread
from ipps.study.plan.presets import PRESETS
from ipps.study.report.study_words import answer, conclusions
from ipps.study.results import Header, Results, parse_results

STARTS = 1000


def large_results() -> Results:
    request = replace(PRESETS["classroom"], samples=1, starts=1)
    runs = list(run_study(request.study(), OneThread()))
    copies = (with_fields(run, start=start + 1) for run in runs for start in range(STARTS))
    return Results.of(Header.new(replace(request, starts=STARTS).study()), copies)


def main() -> None:
    results = large_results()
    content = results.to_bytes()
    bare = Results(results.header, tuple(with_fields(run, history=()) for run in results.runs))
    growth = len(content) / len(bare.to_bytes())
    print(f"{len(results.runs):,} runs, {len(content) / 1e6:.1f} MB", end=", ")
    print(f"{growth:.1f} times the size without histories")
    seconds: dict[str, list[float]] = {"opening": [], "over time": [], "ranks": []}
    for _ in range(5):
        began = time.process_time()
        analyses = analyse(parse_results(content, "benchmark"))
        for name, steps in (
            ("opening", [answer, conclusions, main_charts]),
            ("over time", [time_charts]),
            ("ranks", [rank_charts]),
        ):
            for analysis in analyses:
                for step in steps:
                    step(analysis)
            seconds[name].append(time.process_time() - began)
            began = time.process_time()
    for name, taken in seconds.items():
        print(f"{name}: median {median(taken):.2f} s, slowest {max(taken):.2f} s")


if __name__ == "__main__":
    main()

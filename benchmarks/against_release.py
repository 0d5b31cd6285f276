"""This checkout beside a released commit, in one run: the same results, and the time for them.

python -m benchmarks.against_release COMMIT [--rounds N] [--only TEXT] [--files FILE ...]

The two sides take turns, each in a process of its own, and the best time of each counts. With
`--files`, `critical-path` also gets one second on each, and the mean ratio of the values is given.
Those in a folder of assemblies are read with `--layout assembly`.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_EXTENDED = {"alternatives": 1, "max_setup": 5, "assemblies": 2}
_LARGE = {"parts": 1000, "operations": 10_000, "machines": 20, "due_factor": 2}
_QUEUE = {"parts": 10_000, "operations": 10_000, "machines": 1, "flexibility": 1, "max_setup": 5}
_SUM = {"objective": "flow-time", "max_iterations": 200_000}
# By name: the instances' settings, their number, and the method with its arguments.
WORK: dict[str, tuple[dict[str, Any], int, str, dict[str, Any]]] = {
    "tabu, class 1": ({"paper_class": 1}, 20, "tabu", {}),
    "tabu, class 5": ({"paper_class": 5}, 2, "tabu", {"max_iterations": 20}),
    "tabu, class 7, flow time": (
        {"paper_class": 7},
        1,
        "tabu",
        {"max_iterations": 4, "objective": "flow-time"},
    ),
    "tabu, extended": ({"paper_class": 1, **_EXTENDED}, 10, "tabu", {}),
    "hierarchical, class 5": ({"paper_class": 5}, 10, "hierarchical", {}),
    "genetic, class 3": ({"paper_class": 3}, 3, "genetic", {}),
    "rules, class 1": ({"paper_class": 1}, 100, "dispatching", {}),
    "rules, 10,000 operations": (_LARGE, 1, "dispatching", {"rule": "atc"}),
    "rules, extended": (_LARGE | _EXTENDED, 1, "dispatching", {}),
    "rules, one queue": (_QUEUE, 1, "dispatching", {}),
    "critical-path": ({"paper_class": 7}, 2, "critical-path", {"max_iterations": 20_000}),
    "critical-path, extended": (
        {"paper_class": 5, **_EXTENDED},
        2,
        "critical-path",
        {"max_iterations": 20_000},
    ),
    "critical-path, flow time": ({"paper_class": 7}, 2, "critical-path", _SUM),
    "critical-path, flow time, extended": (
        {"paper_class": 5, **_EXTENDED},
        2,
        "critical-path",
        _SUM,
    ),
}
_FIRST_START = "import ipps; ipps.solve(ipps.generate(1), max_iterations=1)"


def _serve() -> None:
    """One side: answer each line of standard input with the values found and the seconds."""
    import ipps

    for line in sys.stdin:
        name = json.loads(line)
        if name in WORK:
            settings, count, method, options = WORK[name]
            shops = [ipps.generate(seed=seed, **settings) for seed in range(count)]
            options = {"workers": 1} | options
        else:
            shops = [ipps.read(name, layout="assembly" if "assembl" in name else None)]
            method, options = "critical-path", {"time_limit": 1}
        started = time.process_time()
        results = [ipps.solve(shop, method, **options) for shop in shops]
        seconds = time.process_time() - started
        print(json.dumps([[(r.value, r.evaluations) for r in results], seconds]), flush=True)


def _ask(side: "subprocess.Popen[str]", name: str) -> tuple[list[list[float]], float]:
    assert side.stdin
    assert side.stdout
    print(json.dumps(name), file=side.stdin, flush=True)
    found, seconds = json.loads(side.stdout.readline())
    return found, seconds


def _first_start(folder: Path) -> float:
    with tempfile.TemporaryDirectory() as cache:
        started, variables = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
        subprocess.run([sys.executable, "-c", _FIRST_START], cwd=folder, env=variables, check=True)
        return time.perf_counter() - started


def _compare(folders: list[Path], arguments: argparse.Namespace) -> None:
    sides = [
        subprocess.Popen(
            [sys.executable, "-P", __file__, "--serve"],
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for folder in folders
    ]
    print("| Work | Same results | Release, s | Now, s | Ratio |\n|---|---|---|---|---|")
    for name in (name for name in WORK if arguments.only in name):
        rounds = [[_ask(side, name) for side in sides] for _ in range(1 + arguments.rounds)][1:]
        old, new = (min(each[side][1] for each in rounds) for side in (0, 1))
        same = "yes" if rounds[0][0][0] == rounds[0][1][0] else "no"
        print(f"| {name} | {same} | {old:.3f} | {new:.3f} | {new / old:.2f} |", flush=True)
    if arguments.only in "first start":
        starts = [list(map(_first_start, folders)) for _ in range(3)]
        old, new = map(min, zip(*starts, strict=True))
        print(f"| first start | | {old:.1f} | {new:.1f} | {new / old:.2f} |")
    ratios: dict[str, list[float]] = {}
    for path in arguments.files:
        old, new = (_ask(side, str(path.resolve()))[0][0][0] for side in sides)
        ratios.setdefault(path.parent.name, []).append(new / old)
    for folder, found in ratios.items():
        print(f"{folder}: {len(found)} files, values now / release {statistics.mean(found):.4f}")
    for side in sides:
        side.communicate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", default="", help="only the work whose name holds this")
    parser.add_argument("--files", type=Path, nargs="*", default=[])
    arguments = parser.parse_args()
    archive = subprocess.check_output(
        ["git", "archive", "--format=zip", arguments.commit], cwd=ROOT
    )
    # In a lasting folder its kernels stay compiled.
    release = ROOT / "build" / f"release-{arguments.commit}"
    if not release.exists():
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
    _compare([release, ROOT], arguments)


if __name__ == "__main__":
    _serve() if sys.argv[1:] == ["--serve"] else main()

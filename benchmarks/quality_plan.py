"""The runs that the quality benchmark makes, and the order in which it makes them."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ipps
from ipps import InputError, Instance, Machine, Operation, Part

OURS, PEER = "critical-path", "pyjobshop"
_INSTANCES_PER_CLASS = 5
_PROOF_SECONDS = 60
_SUFFIXES = (".fjs", ".ipps", ".txt", ".json")
_HARDER_FAMILIES = ("mt", "setb", "seti", "dpp", "behnke")
_SMALL_FAMILIES = ("kacem", "fattahi")
_SMALL_FILES = [f"kacem{n}" for n in range(1, 4)] + [f"fattahi{n}" for n in range(1, 11)]


class Contender(NamedTuple):
    method: str
    seconds: float | None  # None lets the method end by its own rule
    warm_start: bool = True

    def __str__(self) -> str:
        limit = "full run" if self.seconds is None else f"{self.seconds:g} s"
        return f"{self.method}{'' if self.warm_start else ' alone'}, {limit}"


PROVER = Contender("cpsat", _PROOF_SECONDS)


class Run(NamedTuple):
    instance: str
    objective: str
    contender: Contender
    seed: int

    @property
    def key(self) -> str:
        return f"{self.instance}, {self.objective}, {self.contender}, seed {self.seed}"


@dataclass(frozen=True)
class Row:
    """One line of the table of targets. The first contender is the one that is judged."""

    name: str
    instances: Sequence[str]
    contenders: Sequence[Contender]
    seeds: int
    objective: str = "makespan"
    most_gap: float | None = None  # the target, in percent
    none_above: bool = False  # a further target: no run ends above its listed value
    needs_proofs: bool = False  # its optima are not published, so `PROVER` looks for them

    def runs(self, contender: Contender) -> list[Run]:
        seeds = range(1 if contender == PROVER else self.seeds)
        return [Run(n, self.objective, contender, s) for s in seeds for n in self.instances]


def _job_shop(jobs: int, machines: int, in_two_stages: bool) -> Instance:
    """Every job visits every machine once: in any order, or the first half before the second."""
    random = np.random.default_rng(jobs * machines)
    stages = np.array_split(np.arange(machines), 1 + in_two_stages)
    parts = []
    for job in range(jobs):
        route = np.concatenate([random.permutation(stage) for stage in stages])
        operations: list[Operation] = []
        for machine in route:
            times = {f"M{machine}": int(random.integers(1, 200 if in_two_stages else 100))}
            after = [operation.name for operation in operations[-1:]]
            operations.append(Operation(f"O{len(operations)}", times, after))
        parts.append(Part(f"P{job}", operations))
    return Instance(
        f"job-shop-{jobs}x{machines}", [Machine(f"M{m}") for m in range(machines)], parts
    )


_JOB_SHOPS = {"job-shop-30x20": (30, 20, False), "job-shop-50x15": (50, 15, True)}


class Plan:
    """`folder` holds instances and a best-known.csv with the columns instance and best_known.

    They are .fjs files, with or without set-ups, .ipps networks, or Birgin's .txt assemblies; or
    .json files with resources or down time, or arc lists with travel times named *-travel.txt.
    """

    def __init__(self, folder: Path, seeds: int, long_seconds: float = 60) -> None:
        listing = folder / "best-known.csv"
        try:
            lines = list(csv.DictReader(listing.read_text("utf-8").splitlines()))
            published = {line["instance"]: float(line["best_known"]) for line in lines}
            self._all_open = all(
                float(line.get("lower_bound") or "inf") < float(line["best_known"])
                for line in lines
            )
        except (OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"{listing}: cannot read instance and best_known: {error}") from None
        paths = (folder / f"{name}{suffix}" for name in published for suffix in _SUFFIXES)
        self._paths = {path.stem: path for path in paths if path.is_file()}
        self.best_known = {name: published[name] for name in self._paths}
        self._classes = {
            f"class-{number}-seed-{seed}": (number, seed)
            for number in range(1, 8)
            for seed in range(_INSTANCES_PER_CLASS)
        }
        self.rows = [row for row in self._rows(seeds, long_seconds) if row.instances]

    def instance(self, name: str) -> Instance:
        if name in self._classes:
            number, seed = self._classes[name]
            return ipps.generate(number, seed=seed)
        if name in _JOB_SHOPS:
            return _job_shop(*_JOB_SHOPS[name])
        path = self._paths[name]
        is_assembly = path.suffix == ".txt" and not name.endswith("-travel")
        return ipps.read(path, layout="assembly") if is_assembly else ipps.read(path)

    def _rows(self, seeds: int, long_seconds: float) -> Iterator[Row]:
        def named(suffix: str) -> list[str]:
            return [name for name, path in self._paths.items() if path.suffix == suffix]

        def pair(seconds: float) -> list[Contender]:
            return [Contender(OURS, seconds), Contender(PEER, seconds)]

        kim = [name for name in named(".ipps") if name.startswith("kim")]
        tight = [name for name in named(".ipps") if name.startswith("tight")]
        large = [name for name in named(".ipps") if name not in kim + tight]
        setups = [name for name in named(".fjs") if self.instance(name).has_setups]
        yield Row("kim", kim, [*pair(1), Contender("tabu", 1)], seeds, most_gap=0)
        yield Row("tight", tight, pair(2), seeds, most_gap=0)
        yield Row("large", large, pair(10), seeds, most_gap=0)
        yield Row("setups", setups, pair(10), seeds, most_gap=0.3)
        travel = [name for name in named(".txt") if name.endswith("-travel")]
        assemblies = [name for name in named(".txt") if name not in travel]
        yield Row("assemblies", assemblies, pair(5), seeds, most_gap=0)
        operators = [name for name in named(".json") if self.instance(name).resources]
        down = [name for name in named(".json") if name not in operators]
        yield Row("operators", operators, pair(5), seeds, most_gap=1)
        yield Row("down", down, pair(5), seeds, most_gap=-6, none_above=True)
        yield Row("travel", travel, pair(2), seeds, most_gap=0, none_above=True)
        files = [name for name in named(".fjs") if name not in setups]
        if files and self._all_open:
            yield Row("open", files, [Contender(OURS, 10)], seeds, most_gap=-0.1)
            yield Row("open-long", files, [Contender(OURS, long_seconds)], 1)
        elif files:
            yield from self._plain_rows(files, seeds)
            yield Row("job-shops", list(_JOB_SHOPS), pair(10), seeds)

    def _plain_rows(self, files: list[str], seeds: int) -> Iterator[Row]:
        def level(seconds: float) -> list[Contender]:
            return [Contender(method, seconds) for method in (OURS, "cpsat", PEER)]

        mk = [name for name in files if name.startswith("mk")]
        harder = [name for name in files if name.startswith(_HARDER_FAMILIES)]
        yield Row("mk-1s", mk, level(1), seeds, most_gap=2.0)
        yield Row("mk-10s", mk, level(10), seeds, most_gap=0.6)
        yield Row("harder", harder, level(10), seeds, most_gap=1.5)
        yield Row("classes", list(self._classes), level(1), seeds, needs_proofs=True)
        large = [name for name, (number, _) in self._classes.items() if number >= 5]
        rivals = Contender("tabu", None), Contender("cpsat", 10), Contender(PEER, 2)
        yield Row("flow-time", large, [Contender(OURS, 2), *rivals], seeds, "flow-time")
        exact = [Contender(m, _PROOF_SECONDS, w) for m in ("cpsat", "milp") for w in (True, False)]
        yield Row("exact", [name for name in files if name in _SMALL_FILES], exact, 1)
        known = ("mk", *_HARDER_FAMILIES, *_SMALL_FAMILIES)
        yield Row("other", [name for name in files if not name.startswith(known)], level(10), seeds)


def in_order(rows: Sequence[Row]) -> list[Run]:
    """Seed by seed, so that a benchmark that is cut short has a figure in every row."""
    runs = [run for row in rows for contender in row.contenders for run in row.runs(contender)]
    runs += [run for row in rows if row.needs_proofs for run in row.runs(PROVER)]
    return sorted(runs, key=lambda run: 0 if run.contender.method == OURS else 1 + run.seed)

"""The runs that the quality benchmark makes, and the order in which it makes them."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import ipps
from ipps import InputError, Instance

OURS, PEER = "critical-path", "pyjobshop"
_INSTANCES_PER_CLASS = 5
_PROOF_SECONDS = 60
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
    needs_proofs: bool = False  # its optima are not published, so `PROVER` looks for them

    def runs(self, contender: Contender) -> list[Run]:
        seeds = range(1 if contender == PROVER else self.seeds)
        return [Run(n, self.objective, contender, s) for s in seeds for n in self.instances]


class Plan:
    """`folder` holds .fjs files and a best-known.csv with the columns instance and best_known."""

    def __init__(self, folder: Path, seeds: int) -> None:
        listing = folder / "best-known.csv"
        try:
            lines = csv.DictReader(listing.read_text("utf-8").splitlines())
            published = {line["instance"]: float(line["best_known"]) for line in lines}
        except (OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"{listing}: cannot read instance and best_known: {error}") from None
        self.best_known = {n: v for n, v in published.items() if (folder / f"{n}.fjs").is_file()}
        self._folder = folder
        self._classes = {
            f"class-{number}-seed-{seed}": (number, seed)
            for number in range(1, 8)
            for seed in range(_INSTANCES_PER_CLASS)
        }
        self.rows = [row for row in self._rows(seeds) if row.instances]

    def instance(self, name: str) -> Instance:
        if name in self._classes:
            number, seed = self._classes[name]
            return ipps.generate(number, seed=seed)
        return ipps.read(self._folder / f"{name}.fjs")

    def _rows(self, seeds: int) -> Iterator[Row]:
        def level(seconds: float) -> list[Contender]:
            return [Contender(method, seconds) for method in (OURS, "cpsat", PEER)]

        files = list(self.best_known)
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

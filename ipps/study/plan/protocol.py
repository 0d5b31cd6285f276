"""A study: which instances, methods, objectives and seeds. It fixes every run in advance."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import product
from math import inf
from typing import Any

from msgspec import Struct

from ipps.errors import InputError, Problem
from ipps.formats.own.instance_json import from_document, to_document
from ipps.model.features import SHOP_LIMITS
from ipps.model.generator import LIMIT_SETTINGS, PAPER_CLASSES, GeneratorSettings, generate
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.settings import Spec
from ipps.search.methods import METHODS
from ipps.study.plan.records import Key, Order, Run
from ipps.version import __version__

MOST_RUNS = 1_000_000
_MOST_STARTS = 1000
_LARGEST_FACTOR = 1000

SPECS = {
    "samples": Spec("Instances a class", "Each is generated from its own seed.", int, 5, 1, 1000),
    "starts": Spec(
        "Initial solutions", "Random starts that all methods share.", int, 5, 1, _MOST_STARTS
    ),
    "repeats": Spec("Runs from each", "Each has its own search seed.", int, 5, 1, 1000),
    "seed": Spec("Seed", "Every instance and run follows from it.", int, 0, 0, 10**15),
    "time_limit": Spec(
        "Time limit a run (s)", "A run that reaches it keeps its best.", float, None, 0, 10**6
    ),
    "max_evaluations": Spec(
        "Evaluations a run",
        "Every search stops after the iteration in which it has valued this many solutions.",
        int,
        low=1,
        high=10**15,
    ),
    "cpsat_reference": Spec(
        "CP-SAT reference (s)",
        "CP-SAT gets this long on each instance, so that the ARE can rest on its result.",
        float,
        high=10**6,
    ),
}


class Kind(StrEnum):
    """What a study asks, which decides its tables and charts."""

    PROTOCOL = "protocol"
    OUTSOURCING = "outsourcing"
    PARAMETERS = "parameters"
    FLEXIBILITY = "flexibility"
    INTEGRATION = "integration"
    ABLATION = "ablation"
    CRITICAL_PATH_ABLATION = "ablation-critical-path"

    @property
    def is_ablation(self) -> bool:
        return self in (Kind.ABLATION, Kind.CRITICAL_PATH_ABLATION)

    @property
    def label(self) -> str:
        return {
            "protocol": "The paper's protocol",
            "outsourcing": "Outsourcing",
            "parameters": "Parameter study",
            "flexibility": "Flexibility sweep",
            "integration": "When does integration pay?",
            "ablation": "What each part is worth",
            "ablation-critical-path": "The list of critical-path",
        }[self.value]


class Budget(StrEnum):
    """What an entrant may spend: the latter two are what the study's first entrant spent."""

    OWN = "own"
    TIME = "time"
    EVALUATIONS = "evaluations"

    @property
    def label(self) -> str:
        return "Their own limits" if self is Budget.OWN else f"Equal {self.value}"


class Tuning(Struct, frozen=True, forbid_unknown_fields=True):
    """Both loops' tabu lengths and stopping limits, as multiples of the paper's."""

    length: float
    limit: float

    def __post_init__(self) -> None:
        if not all(0 < factor <= _LARGEST_FACTOR for factor in (self.length, self.limit)):
            cause = f"a factor must be above 0 and at most {_LARGEST_FACTOR}"
            raise InputError(Problem("tuning", cause))

    def parameters(self, tor: int, mnam: int) -> dict[str, int]:
        length = max(1, round(self.length * (tor // 2)))
        return {
            "tabu_length": length,
            "inner_tabu_length": length,
            "stall_limit": max(1, round(self.limit * tor)),
            "inner_stall_limit": max(1, round(self.limit * (tor * mnam // 3))),
        }


class Entrant(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A method with its settings. A `reference` runs once an instance, to find its optimum."""

    name: str
    method: str
    parameters: dict[str, Any] = {}
    budget: Budget = Budget.OWN
    time_limit: float | None = None
    tuning: Tuning | None = None
    reference: bool = False
    max_evaluations: int | None = None
    varied: tuple[str, ...] = ()  # the parameters in which the method's other entrants differ
    baseline: str = ""  # in an ablation, the entrant that has the part which this one lacks
    evaluation_factor: float | None = None  # for a budget that grows with the instance

    def __post_init__(self) -> None:
        _check(time_limit=self.time_limit, max_evaluations=self.max_evaluations)
        if missing := [name for name in self.varied if name not in self.parameters]:
            raise InputError(Problem(self.name, f"{missing[0]} is varied, but has no value"))
        if self.evaluation_factor is not None and not 0 < self.evaluation_factor <= _LARGEST_FACTOR:
            cause = f"its evaluation factor must be above 0 and at most {_LARGEST_FACTOR}"
            raise InputError(Problem(self.name, cause))

    @property
    def setting(self) -> dict[str, Any]:
        """The values of its varied parameters."""
        return {name: self.parameters[name] for name in self.varied}

    def parameters_for(self, group: "Group") -> dict[str, Any]:
        tuned = self.tuning.parameters(group.tor, group.mnam) if self.tuning else {}
        return self.parameters | tuned

    def evaluations_for(self, group: "Group") -> int | None:
        """By the paper's rule TOR iterations, each with TOR inner loops, are the shortest run."""
        if self.evaluation_factor is None:
            return self.max_evaluations
        return max(1, int(self.evaluation_factor * group.tor**4 * max(1, group.mnam - 1) // 3))


class Group(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, dict=True):
    """A class of `samples` generated instances, or one given instance as its JSON document."""

    name: str
    samples: int = 1
    generator: dict[str, Any] | None = None
    document: dict[str, Any] | None = None
    best_known: float | None = None  # a makespan from elsewhere, to measure the runs against

    def __post_init__(self) -> None:
        _check(samples=self.samples)
        if (self.generator is None) == (self.document is None):
            raise InputError(Problem(self.name, "give either generator settings or an instance"))
        if self.best_known is not None and not 0 <= self.best_known < inf:
            raise InputError(Problem(self.name, "its best-known makespan must be 0 or more"))
        _ = self.source  # Reading it checks it.

    @classmethod
    def of(
        cls, instance: Instance, name: str | None = None, best_known: float | None = None
    ) -> "Group":
        return cls(name or instance.name, document=to_document(instance), best_known=best_known)

    @cached_property
    def source(self) -> GeneratorSettings | Instance:
        if self.document is not None:
            return from_document(self.document)
        return GeneratorSettings.from_mapping(self.generator or {})

    @property
    def tor(self) -> int:
        return self.source.tor if isinstance(self.source, Instance) else self.source.operations

    @property
    def mnam(self) -> int:
        return self.source.mnam if isinstance(self.source, Instance) else self.source.flexibility

    @property
    def outsources(self) -> bool:
        if isinstance(self.source, Instance):
            return any(machine.external for machine in self.source.machines)
        return self.source.external_machines > 0

    @property
    def has_shop_limits(self) -> bool:
        if isinstance(self.source, Instance):
            return bool(self.source.features & SHOP_LIMITS)
        return not set(LIMIT_SETTINGS).isdisjoint(self.source.changed())

    @property
    def paper_class(self) -> int | None:
        """The paper's class of this shape, with or without due dates."""
        if isinstance(self.source, Instance):
            return None
        own = replace(self.source, due_factor=None)
        return next((number for number, shape in PAPER_CLASSES.items() if shape == own), None)


class Study(Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    """Every entrant solves every instance for every objective, `starts` x `repeats` times."""

    kind: Kind
    groups: tuple[Group, ...]
    entrants: tuple[Entrant, ...]
    objectives: tuple[Objective, ...]
    starts: int
    repeats: int
    seed: int

    def __post_init__(self) -> None:
        _check(starts=self.starts, repeats=self.repeats, seed=self.seed)
        for noun, names in (
            ("classes or instances", [group.name for group in self.groups]),
            ("methods", [entrant.name for entrant in self.compared]),
            ("objectives", [str(objective) for objective in self.objectives]),
        ):
            if not names:
                raise InputError(Problem(noun, "choose at least one"))
            name, count = Counter(names).most_common(1)[0]
            if count > 1:
                raise InputError(Problem(noun, f"{name} is given {count} times"))
        first = self.entrants[0]
        if first.budget is not Budget.OWN or first.reference:
            raise InputError(Problem(first.name, "the first method must have its own budget"))
        if not len(self.entrant_named) == len(self.entrants) <= len(self.compared) + 1:
            raise InputError("a study takes one reference at most, with a name of its own")
        if self.kind is Kind.PARAMETERS and not all(e.tuning for e in self.compared):
            raise InputError("every method of a parameter study needs its tuning")
        if (
            self.kind in (Kind.OUTSOURCING, Kind.FLEXIBILITY, Kind.INTEGRATION)
            and len(self.compared) < 2
        ):
            raise InputError(f"the {self.kind} study needs two methods")
        baselines = {entrant.baseline for entrant in self.entrants} - {""}
        if bool(baselines) != self.kind.is_ablation or baselines - set(self.entrant_named):
            raise InputError("only an ablation has baselines, and they must be among its methods")
        varied = {(entrant.method, entrant.varied) for entrant in self.compared if entrant.varied}
        if len(varied) > len(dict(varied)):
            raise InputError("all settings of a method must vary the same parameters")
        if self.size > MOST_RUNS:
            raise InputError(f"the study has {self.size:,} runs, past the limit of {MOST_RUNS:,}")

    @property
    def compared(self) -> list[Entrant]:
        return [entrant for entrant in self.entrants if not entrant.reference]

    @cached_property
    def group_named(self) -> dict[str, Group]:
        return {group.name: group for group in self.groups}

    @cached_property
    def entrant_named(self) -> dict[str, Entrant]:
        return {entrant.name: entrant for entrant in self.entrants}

    @property
    def has_reference(self) -> bool:
        return any(entrant.reference for entrant in self.entrants)

    @property
    def has_best_known(self) -> bool:
        known = any(group.best_known is not None for group in self.groups)
        return known and Objective.MAKESPAN in self.objectives

    @property
    def is_on_files(self) -> bool:
        return self.kind is Kind.PROTOCOL and all(group.document for group in self.groups)

    @property
    def is_varied(self) -> bool:
        return any(entrant.varied for entrant in self.entrants)

    @property
    def title(self) -> str:
        """Only the paper's methods on the paper's classes are the paper's protocol."""
        if self.kind is not Kind.PROTOCOL:
            return self.kind.label
        what = "Settings" if self.is_varied else "Methods"
        if self.is_on_files:
            return f"{what} compared on your files"
        papers = {"tabu", "hierarchical"} <= set(self.entrant_named)
        if papers and all(group.paper_class for group in self.groups):
            return self.kind.label
        return f"{what} compared"

    def runs_an_instance(self, entrant: Entrant) -> int:
        return 1 if entrant.reference else self.starts * self.repeats

    @property
    def size(self) -> int:
        """The number of runs."""
        instances = sum(group.samples for group in self.groups)
        return instances * len(self.objectives) * sum(map(self.runs_an_instance, self.entrants))

    def places(self) -> Iterator[Key]:
        """Every run's key, instance by instance, so that whole table rows come early."""
        for group in self.groups:
            for sample, objective, start, repeat, entrant in product(
                range(1, group.samples + 1),
                self.objectives,
                range(1, self.starts + 1),
                range(1, self.repeats + 1),
                self.entrants,
            ):
                if not entrant.reference or start == repeat == 1:
                    yield Key(objective.value, group.name, sample, start, repeat, entrant.name)

    def pacesetter(self, key: Key) -> Key | None:
        """The run whose time or evaluations this one is given, if any."""
        if self.entrant_named[key.entrant].budget is Budget.OWN:
            return None
        return key._replace(entrant=self.entrants[0].name)

    def instance_seed(self, group: str, sample: int) -> int | None:
        """A hash, so that an instance stays the same whatever else the study holds."""
        if self.group_named[group].generator is None:
            return None
        digest = hashlib.sha256(f"{self.seed}/{group}/{sample}".encode()).hexdigest()
        return int(digest[:7], 16)

    def instance(self, group: str, sample: int) -> Instance:
        chosen = self.group_named[group]
        if isinstance(chosen.source, Instance):
            return chosen.source
        seed = self.instance_seed(group, sample) or 0
        return _generated(chosen.source, seed)

    def order(self, key: Key, pacesetter: Run | None = None) -> Order:
        entrant, group = self.entrant_named[key.entrant], self.group_named[key.group]
        time_limit, max_evaluations = entrant.time_limit, entrant.evaluations_for(group)
        if pacesetter and entrant.budget is Budget.TIME:
            time_limit = pacesetter.seconds
        elif pacesetter:
            max_evaluations = pacesetter.evaluations
        start_seed = self.seed + key.start - 1
        blank = Run(
            *key,
            start_seed=start_seed,
            seed=start_seed + _MOST_STARTS * (key.repeat - 1),
            version=__version__,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
        )
        instance = self.instance(key.group, key.sample)
        return Order(blank, instance, entrant.method, entrant.parameters_for(group))


def label(entrant: str) -> str:
    """An entrant's name for people."""
    return METHODS[entrant].label if entrant in METHODS else entrant


def in_prose(entrant: str) -> str:
    """Its name in the middle of a sentence."""
    name = label(entrant).removeprefix("Exact: ")
    name = name[:1].lower() + name[1:] if name[1:2].islower() else name
    return f"the {name}" if name.endswith(("search", "algorithm", "rule")) else name


@lru_cache(maxsize=8)
def _generated(shape: GeneratorSettings, seed: int) -> Instance:
    return generate(seed=seed, **shape.changed())


def _check(**values: Any) -> None:
    for name, value in values.items():
        if cause := SPECS[name].problem(value):
            raise InputError(Problem(name, cause))

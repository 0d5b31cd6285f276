"""What a user asks for, in the terms of the command's flags, and the study that follows."""

import json
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from msgspec.structs import replace as with_fields

from ipps.errors import InputError, Problem
from ipps.model.generator import PAPER_CLASSES, GeneratorSettings
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.search.methods import METHODS, find_method
from ipps.study.plan import ablation, factors
from ipps.study.plan.protocol import Budget, Entrant, Group, Kind, Study, Tuning
from ipps.study.plan.varying import combinations, setting_text, value_text

INTEGRATED, HIERARCHICAL, GENETIC = "tabu", "hierarchical", "genetic"
TWO_STAGE, DISPATCHING, CRITICAL_PATH = "two-stage", "dispatching", "critical-path"
PAPER_METHODS = (INTEGRATED, HIERARCHICAL)
WITH_BOTH_OPPONENTS = (*PAPER_METHODS, TWO_STAGE)
PAPER_TUNING = Tuning(1, 1)
REFERENCE = "CP-SAT reference"
DUE_FACTOR = 2.0  # for tardiness on generated instances, which have no due dates otherwise
EXACT_SECONDS = 10.0  # for an exact method without a time limit, which might never end

_LENGTHS = (0.1, 0.25, 0.5, 1, 2, 4)
_LIMITS = (0.25, 0.5, 1, 2)
_TABLE_4_SHAPES = ((4, 7), (8, 20))


def class_name(number: int) -> str:
    return f"Class {number}"


def takes_a_budget(method: str) -> bool:
    """The paper's loops stop by its rules, a rule makes one pass, and an exact method proves."""
    if not (found := METHODS.get(method)):
        return False
    is_rule = found.steppable and not found.takes_start
    return not (method in WITH_BOTH_OPPONENTS or is_rule or found.exact)


def reference_entrant(seconds: float) -> Entrant:
    return Entrant(REFERENCE, "cpsat", time_limit=seconds, reference=True)


@dataclass(frozen=True)
class Request:
    """`generator` changes the `classes`; without classes it describes a class of its own."""

    preset: str
    kind: Kind = Kind.PROTOCOL
    classes: Sequence[int] = ()
    generator: Mapping[str, Any] = field(default_factory=dict)
    files: Sequence[tuple[str, Instance]] = ()
    methods: Sequence[str] = PAPER_METHODS
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    objectives: Sequence[str] = (Objective.MAKESPAN, Objective.FLOW_TIME)
    samples: int = 5
    starts: int = 5
    repeats: int = 1
    seed: int = 0
    budget: Budget = Budget.OWN
    time_limit: float | None = None
    cpsat_reference: float | None = None  # its seconds an instance
    best_known: Mapping[str, float] = field(default_factory=dict)  # makespans, by path in `files`
    reading_flags: Sequence[str] = ()  # with which the command read the `files`
    max_evaluations: int | None = None
    vary: Mapping[str, Mapping[str, Sequence[Any]]] = field(default_factory=dict)  # by method

    def study(self) -> Study:
        objectives = tuple(map(Objective.parse, self.objectives))
        groups = tuple(
            self._groups(due_dates=any(o.definition.needs_due_dates for o in objectives))
        )
        if self.max_evaluations is not None and (
            self.budget is not Budget.OWN or self.kind is Kind.OUTSOURCING
        ):
            cause = "the other methods already get what the first used; choose one budget"
            raise InputError(Problem("max_evaluations", cause))
        if self.max_evaluations is not None and self.kind is Kind.ABLATION:
            raise InputError(Problem("max_evaluations", "the ablation study has its own budgets"))
        if self.vary and self.kind is not Kind.PROTOCOL:
            raise InputError(Problem("vary", f"the {self.kind} study has its own settings"))
        if self.kind is Kind.CRITICAL_PATH_ABLATION:
            if objectives != (Objective.MAKESPAN,):
                cause = "critical-path has a tabu list for the makespan only"
                raise InputError(Problem("objectives", cause))
            if self.max_evaluations is None:
                raise InputError(Problem("max_evaluations", "this study needs a number of them"))
        if absent := [method for method in self.vary if method not in self.methods]:
            raise InputError(Problem(absent[0], "it is varied, but is not among the methods"))
        entrants = list(self._entrants())
        if self.cpsat_reference is not None:
            entrants.append(reference_entrant(self.cpsat_reference))
        for entrant, objective in product(entrants, objectives):
            scope = find_method(entrant.method).scope
            scope.require_objective(objective, entrant.method, "leave out one or the other")
        for method, parameters in self.parameters.items():
            if all(method != entrant.method for entrant in entrants):
                raise InputError(Problem(method, "it has parameters, but is not among the methods"))
            find_method(method).load().Parameters.from_mapping(parameters)
        counts = self.starts, self.repeats, self.seed
        return Study(self.kind, groups, tuple(entrants), objectives, *counts)

    def _groups(self, due_dates: bool) -> Iterator[Group]:
        for name, settings in self._shapes():
            if due_dates and settings.get("due_factor") is None:
                settings["due_factor"] = DUE_FACTOR
            shape = GeneratorSettings.from_mapping(settings)
            if self.kind is not Kind.FLEXIBILITY:
                group = Group(name, self.samples, shape.to_dict())
                if self.kind is Kind.ABLATION:
                    samples = ablation.samples_of(group.paper_class, self.samples)
                    group = with_fields(group, samples=samples)
                yield group
                continue
            for mnam in range(1, shape.machines + 1):
                yield Group(
                    f"MNAM {mnam}", self.samples, replace(shape, flexibility=mnam).to_dict()
                )
        seen: Counter[str] = Counter()
        for path, instance in self.files:
            seen[instance.name] += 1
            count = seen[instance.name]
            name = instance.name + f" ({count})" * (count > 1)
            yield Group.of(instance, name, self.best_known.get(path))

    def _shapes(self) -> list[tuple[str, dict[str, Any]]]:
        if unknown := [number for number in self.classes if number not in PAPER_CLASSES]:
            raise InputError(Problem("class", f"{unknown[0]} is not one of the classes 1 to 7"))
        if self.kind is Kind.FLEXIBILITY and (self.files or len(self.classes) > 1):
            raise InputError("the flexibility sweep takes one class or one set of settings")
        if self.kind is Kind.INTEGRATION:
            if self.files or self.classes or self.generator:
                raise InputError("the integration study has its own instances")
            return list(factors.shops().items())
        changes, suffix = dict(self.generator), ", changed" if self.generator else ""
        if self.classes:
            return [
                (class_name(n) + suffix, PAPER_CLASSES[n].to_dict() | changes) for n in self.classes
            ]
        if self.kind is Kind.OUTSOURCING and not self.files:
            shop = {"machines": 5, "external_machines": 2}
            shapes = [shop | {"parts": p, "operations": o} | changes for p, o in _TABLE_4_SHAPES]
            named = {f"{s['parts']} parts, {s['operations']} operations": s for s in shapes}
            return list(named.items())
        if self.kind is Kind.CRITICAL_PATH_ABLATION and not (self.files or changes):
            return [(name, dict(shop)) for name, shop in ablation.HARD_SHOPS.items()]
        return [("Custom", changes)] if changes else []

    def _entrants(self) -> Iterator[Entrant]:
        if self.kind is not Kind.PROTOCOL and (
            tuple(self.methods) != PRESETS[self.preset].methods or self.budget is not Budget.OWN
        ):
            raise InputError(f"the {self.kind} study has its own methods and budgets")
        if self.kind is Kind.PARAMETERS:
            for length, limit in product(_LENGTHS, _LIMITS):
                name = f"length x{length}, limit x{limit}"
                yield self._entrant(INTEGRATED, name, tuning=Tuning(length, limit))
        elif self.kind is Kind.ABLATION:
            yield from map(self._ablated, ablation.two_loop_entrants())
        elif self.kind is Kind.CRITICAL_PATH_ABLATION:
            yield from map(self._ablated, ablation.critical_path_entrants())
        elif self.kind is Kind.OUTSOURCING:
            yield self._entrant(INTEGRATED)
            for budget in (Budget.EVALUATIONS, Budget.TIME):
                yield self._entrant(GENETIC, f"Our GA (equal {budget})", budget)
        else:
            for place, method in enumerate(self.methods):
                follows = place and takes_a_budget(method)
                entrant = self._entrant(method, budget=self.budget if follows else Budget.OWN)
                yield from self._settings_of(entrant) if method in self.vary else [entrant]

    def _ablated(self, entrant: Entrant) -> Entrant:
        """With the user's limits and parameters, which may not be those that the study sets."""
        given = self.parameters.get(entrant.method, {})
        if clash := [name for name in given if name in entrant.parameters]:
            raise InputError(Problem(f"{entrant.method}.{clash[0]}", "the study itself sets it"))
        return with_fields(
            entrant,
            parameters={**given, **entrant.parameters},
            time_limit=self.time_limit,
            max_evaluations=self.max_evaluations,
        )

    def _settings_of(self, entrant: Entrant) -> Iterator[Entrant]:
        for setting in combinations(entrant.method, self.vary[entrant.method], entrant.parameters):
            name, parameters = f"{entrant.name} ({setting_text(setting)})", entrant.parameters
            yield with_fields(
                entrant, name=name, parameters=parameters | setting, varied=tuple(setting)
            )

    def _entrant(
        self, method: str, name: str = "", budget: Budget = Budget.OWN, tuning: Tuning | None = None
    ) -> Entrant:
        time_limit = self.time_limit
        if find_method(method).exact and time_limit is None:
            time_limit = EXACT_SECONDS
        parameters = dict(self.parameters.get(method, {}))
        most = None if find_method(method).exact else self.max_evaluations
        return Entrant(
            name or method, method, parameters, budget, time_limit, tuning, max_evaluations=most
        )

    def command(self) -> str:
        """The command line that makes this study."""
        usual = PRESETS[self.preset]
        words = ["ipps", "experiment", *(path for path, _ in self.files), "--preset", self.preset]
        words += self.reading_flags
        flags: dict[str, Any] = dict(self.generator)
        if self.classes and (self.files or self.generator):
            flags["classes"] = self.classes
        for name in ("classes", "methods", "objectives"):
            if (chosen := tuple(getattr(self, name))) and chosen != getattr(usual, name):
                flags[name] = chosen
        if self.vary:
            flags["methods"] = tuple(self.methods)
        limits = "budget", "time_limit", "max_evaluations"
        for name in ("samples", "starts", "repeats", "seed", *limits):
            if getattr(self, name) != getattr(usual, name):
                flags[name] = getattr(self, name)
        for name, value in (flags | {"cpsat_reference": self.cpsat_reference}).items():
            if value is not None:
                words += flag_words(name, value)
        for method, parameters in self.parameters.items():
            for name, value in parameters.items():
                words += ["--set", f"{method}.{name}={json.dumps(value)}"]
        for method, varied in self.vary.items():
            for name, tried in varied.items():
                words += ["--vary", f"{method}.{name}={','.join(map(value_text, tried))}"]
        return shlex.join(words + ["--reference", "known"] * bool(self.best_known))


def flag_words(name: str, value: object) -> list[str]:
    """A setting as the command line takes it."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    values = value if isinstance(value, list | tuple) else [value]
    return [f"--{flag}", *(str(each).removesuffix(".0") for each in values)]


PRESETS = {
    request.preset: request
    for request in (
        Request("classroom", classes=(1, 2, 3, 4, 5), samples=3, starts=2),
        Request("paper", classes=tuple(PAPER_CLASSES), repeats=5),
        Request(
            "outsourcing",
            Kind.OUTSOURCING,
            methods=(INTEGRATED, GENETIC),
            objectives=(Objective.MAKESPAN,),
            samples=10,
        ),
        Request(
            "parameters",
            Kind.PARAMETERS,
            classes=(1, 3),
            methods=(INTEGRATED,),
            objectives=(Objective.MAKESPAN,),
        ),
        Request("flexibility", Kind.FLEXIBILITY, classes=(4,), samples=10, starts=3),
        Request("integration", Kind.INTEGRATION, methods=WITH_BOTH_OPPONENTS, samples=30, starts=1),
        Request(
            "ablation",
            Kind.ABLATION,
            tuple(PAPER_CLASSES),
            methods=(INTEGRATED,),
            samples=50,
            starts=1,
        ),
        Request(
            "ablation-critical-path",
            Kind.CRITICAL_PATH_ABLATION,
            methods=(CRITICAL_PATH,),
            objectives=(Objective.MAKESPAN,),
            samples=30,
            starts=1,
            max_evaluations=2_000_000,
        ),
        Request("two-stage", classes=tuple(PAPER_CLASSES), methods=(TWO_STAGE,), repeats=5),
    )
}

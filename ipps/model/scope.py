"""The features and objectives that a method or a tuned kernel takes."""

from collections.abc import Set
from dataclasses import dataclass

from ipps.errors import InputError, Problem
from ipps.model.features import ALL_FEATURES, Feature
from ipps.model.instance import Instance
from ipps.model.objectives import Objective


@dataclass(frozen=True)
class Scope:
    """By default everything, which is right for whatever rests on the general decoder alone."""

    features: Set[Feature] = ALL_FEATURES
    objectives: Set[Objective] = frozenset(Objective)

    def covers(self, instance: Instance, objective: Objective) -> bool:
        return instance.features <= self.features and objective in self.objectives

    def require(self, instance: Instance, objective: Objective, who: str, advice: str) -> None:
        """Raise an `InputError` that names all that `who` cannot take, if there is any."""
        lacking = [
            f"{feature.label} ({next(feature.places(instance))} has some)"
            for feature in Feature
            if feature in instance.features - self.features
        ]
        self._refuse(lacking, objective, who, advice)

    def require_objective(self, objective: Objective, who: str, advice: str) -> None:
        """The same before there is an instance."""
        self._refuse([], objective, who, advice)

    def _refuse(self, features: list[str], objective: Objective, who: str, advice: str) -> None:
        lacking = features + [f"objective {objective}"] * (objective not in self.objectives)
        if lacking:
            raise InputError(Problem(who, f"its model has no {' and no '.join(lacking)}; {advice}"))

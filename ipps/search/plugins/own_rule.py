"""A user's rule as a method of its own: `dispatching` with the rule fixed."""

from dataclasses import dataclass

from ipps.model.settings import Settings, Spec
from ipps.search import dispatching


class OwnRule:
    Stepper = dispatching.Stepper
    prepare = staticmethod(dispatching.prepare)
    run = staticmethod(dispatching.run)

    def __init__(self, name: str) -> None:
        @dataclass(frozen=True)
        class Parameters(dispatching.Parameters):
            rule: str = name

            @classmethod
            def specs(cls) -> dict[str, Spec]:
                specs = dispatching.Parameters.specs()
                return {setting: specs[setting] for setting in ("machine_rule", "schedule")}

        self.Parameters: type[Settings] = Parameters

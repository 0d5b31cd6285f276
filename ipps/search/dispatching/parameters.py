"""The settings of `dispatching`."""

from dataclasses import dataclass, replace

from ipps.model.settings import Settings, Spec, setting
from ipps.search.dispatching.rules import BUILT_IN, MACHINE_RULES, RULES, Key, Rule, own_rule


@dataclass(frozen=True)
class Parameters(Settings):
    rule: str | Key = setting(  # noqa: RUF009
        "Rule",
        "Which of the waiting operations goes first. "
        + " ".join(f"{name}: {RULES[name].summary}" for name in BUILT_IN),
        str,
        "spt",
        choices=BUILT_IN,
    )
    machine_rule: str = setting(
        "Machine rule",
        "Whose queue an operation joins: where it would end first, after all that waits there; "
        "its fastest machine; or the one with the least work or the fewest operations before it.",
        str,
        MACHINE_RULES[0],
        choices=MACHINE_RULES,
    )
    schedule: str = setting(
        "Kind of schedule",
        "Non-delay: no machine stands idle while an operation could start on it. Active: it may "
        "wait for a more urgent one, but never so long that another would fit into the gap.",
        str,
        "non-delay",
        choices=("non-delay", "active"),
    )
    look_ahead: float = setting(
        "Look-ahead of ATC (K)",
        "With a small one ATC goes by the slack, and with a large one it becomes WSPT.",
        float,
        2.0,
        low=0.001,
        high=10**6,
    )

    def __post_init__(self) -> None:
        """From Python, the rule may be a key function in place of a name."""
        rule = self.rule
        object.__setattr__(self, "rule", BUILT_IN[0] if callable(rule) else rule)
        super().__post_init__()
        object.__setattr__(self, "rule", rule)

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        specs = super().specs()
        return specs | {"rule": replace(specs["rule"], choices=tuple(RULES))}

    @property
    def chosen_rule(self) -> Rule:
        if isinstance(self.rule, str):
            return RULES[self.rule]
        return own_rule(getattr(self.rule, "__name__", "key").strip("<>"), self.rule)

    @property
    def active(self) -> bool:
        return self.schedule == "active"

"""The parameters of the two tabu loops. An empty one takes the paper's value."""

from dataclasses import dataclass
from typing import Any

from ipps.model.instance import Instance
from ipps.model.settings import Settings, setting
from ipps.search.kernels.rules import Rules

_MEMORY = "Without its tabu list the loop forbids nothing, and can go round in circles."
_ASPIRATION = "Allow a tabu move if it beats the loop's best value so far."


def _length(label: str, help: str, high: int = 10**6) -> Any:
    return setting(label, help, int, low=1, high=high)


@dataclass(frozen=True)
class TabuParameters(Settings):
    tabu_length: int | None = _length(
        "Outer tabu length",
        "For how many iterations a swapped pair may not be swapped again. The paper: TOR / 2.",
    )
    stall_limit: int | None = _length(
        "Outer stopping limit",
        "The search ends after this many iterations in a row with no new best. The paper: TOR.",
    )
    memory: bool = setting("Outer tabu list", _MEMORY, bool, True)
    aspiration: bool = setting("Outer aspiration", _ASPIRATION, bool, True)
    inner_tabu_length: int | None = _length(
        "Inner tabu length",
        "For how many iterations an operation may not return to a machine that it left. "
        "The paper: TOR / 2.",
    )
    inner_stall_limit: int | None = _length(
        "Inner stopping limit",
        "An inner loop ends after this many iterations in a row with no new best. "
        "The paper: TOR × MNAM / 3.",
    )
    inner_memory: bool = setting("Inner tabu list", _MEMORY, bool, True)
    inner_aspiration: bool = setting("Inner aspiration", _ASPIRATION, bool, True)
    candidates: int | None = _length(
        "Swaps per iteration",
        "How many random swaps the outer loop values before it moves. The paper: TOR.",
        high=20_000,
    )
    inner_loop: bool = setting(
        "Inner loop",
        "Without the inner loop every operation keeps the machine that it has at the start.",
        bool,
        True,
    )

    def lengths(self, instance: Instance) -> dict[str, int]:
        """Every length and limit for this instance, with the paper's where none is given."""
        tor = instance.tor
        paper = {
            "candidates": tor,
            "tabu_length": tor // 2,
            "stall_limit": tor,
            "inner_tabu_length": tor // 2,
            "inner_stall_limit": tor * instance.mnam // 3,
        }
        return {name: getattr(self, name) or max(1, value) for name, value in paper.items()}

    def rules(self, instance: Instance, inner: bool) -> Rules:
        lengths, prefix = self.lengths(instance), "inner_" if inner else ""
        tabu_length = lengths[f"{prefix}tabu_length"] if getattr(self, f"{prefix}memory") else 0
        aspiration = getattr(self, f"{prefix}aspiration")
        stall_limit = lengths[f"{prefix}stall_limit"] if self.inner_loop or not inner else 0
        return Rules(tabu_length, stall_limit, aspiration)

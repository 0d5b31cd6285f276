"""Whether a study's runs can end, and where a limit will not do what its flag suggests."""

import dis
from collections.abc import Iterator

from ipps.errors import InputError, Problem
from ipps.search.methods import METHODS
from ipps.study.plan.protocol import Budget, Entrant, Study

_ADVICE = "Give every method the same --max-evaluations or --time-limit"


def require_an_end(study: Study) -> None:
    for entrant in _unlimited_plugins(study):
        code = getattr(METHODS[entrant.method].plugin.function, "__code__", None)
        # Python compiles no return after a `while True` that nothing leaves.
        if code and any(step.opname == "YIELD_VALUE" for step in dis.get_instructions(code)):
            steps = {step.opname for step in dis.get_instructions(code)}
            if steps.isdisjoint({"RETURN_VALUE", "RETURN_CONST"}):
                cause = f"it never ends by itself, and this study gives it no limit. {_ADVICE}"
                raise InputError(Problem(entrant.name, cause))


def limit_notes(study: Study, asked: Budget) -> Iterator[str]:
    """What to say before the runs begin. `asked` is the value of --budget."""
    for entrant in _unlimited_plugins(study):
        yield f"{entrant.name} has no limit, so the study ends only if {entrant.name} does."
    if asked is not Budget.OWN:
        first, *others = study.compared
        for entrant in others:
            if entrant.budget is Budget.OWN:
                yield (
                    f"Warning: --budget {asked} does not apply to {entrant.name}, which keeps its "
                    f"own stopping rule and does not get the {asked} of {first.name}. {_ADVICE}."
                )
    for entrant in study.compared:
        counted = entrant.budget is Budget.EVALUATIONS or entrant.max_evaluations is not None
        if counted and entrant.time_limit is not None:
            yield (
                f"Warning: the time limit of {entrant.time_limit:g} s may end {entrant.name} "
                "before its evaluations are spent. There is then no verdict."
            )


def _unlimited_plugins(study: Study) -> list[Entrant]:
    return [
        entrant
        for entrant in study.compared
        if entrant.budget is Budget.OWN
        and (entrant.time_limit, entrant.max_evaluations) == (None, None)
        and entrant.method in METHODS
        and not METHODS[entrant.method].steppable
        and hasattr(METHODS[entrant.method].plugin, "function")
    ]

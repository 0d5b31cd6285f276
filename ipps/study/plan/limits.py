"""Whether a study's runs can end, and where a limit will not do what its flag suggests."""

import ast
import dis
import inspect
import textwrap
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from ipps.errors import InputError, Problem
from ipps.search.methods import METHODS
from ipps.study.plan.protocol import Budget, Entrant, Study

_ADVICE = "Give every method the same --max-evaluations or --time-limit"


def require_an_end(study: Study) -> None:
    for entrant in _unlimited_plugins(study):
        if yields_for_ever(METHODS[entrant.method].plugin.function):
            cause = f"it never ends by itself, and this study gives it no limit. {_ADVICE}"
            raise InputError(Problem(entrant.name, cause))


def yields_for_ever(function: Callable[..., Any]) -> bool:
    """Whether its code shows that; where it cannot tell, the answer is no."""
    if not (inspect.isfunction(function) and inspect.isgeneratorfunction(function)):
        return False
    # Python compiles no return after a `while True` that nothing leaves.
    steps = {step.opname for step in dis.get_instructions(function)}
    return steps.isdisjoint({"RETURN_VALUE", "RETURN_CONST"}) or _counts_for_ever(function)


def _counts_for_ever(function: Callable[..., Any]) -> bool:
    """Whether it comes to a loop over `itertools.count()` that nothing leaves."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, SyntaxError):
        return False
    if any(isinstance(node, ast.Return) for node in ast.walk(definition)):
        return False
    names = {"itertools.count", *(n for n, v in function.__globals__.items() if v is count)}
    return any(
        isinstance(loop, ast.For)
        and isinstance(loop.iter, ast.Call)
        and ast.unparse(loop.iter.func) in names
        and not any(isinstance(node, ast.Break) for node in ast.walk(loop))
        for loop in ast.iter_child_nodes(definition)
    )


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

"""How a single run is told, wherever its result appears."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ipps.formats.opening.notes import listed
from ipps.model.numbers import show
from ipps.search.dispatching.rules import RULES
from ipps.search.methods import METHODS
from ipps.search.solving import Result
from ipps.search.task import StopReason
from ipps.study.plan.presets import DISPATCHING
from ipps.study.plan.protocol import in_prose, label

if TYPE_CHECKING:  # Pages that only word a run need not load the statistics.
    from ipps.study.analysis.statistics import Interval


def interval_words(interval: "Interval", signed: bool) -> str:
    """Without a sign, it lies on the side of whoever leads."""
    sign = -1 if not signed and interval.mean < 0 else 1
    low, high = sorted(round(sign * end, 1) + 0 for end in (interval.low, interval.high))
    return f"95 % interval {low:.1f} to {high:.1f}"


def rule_label(parameters: Mapping[str, Any]) -> str:
    """The rule that `dispatching` follows with these parameters."""
    rule = parameters.get("rule", METHODS[DISPATCHING].load().Parameters.specs()["rule"].default)
    return RULES[rule].label if rule in RULES else str(rule)


def method_label(method: str, parameters: Mapping[str, Any]) -> str:
    """A dispatching run is named with its rule, also where that is the default."""
    return f"{label(method)} {rule_label(parameters)}" if method == DISPATCHING else label(method)


def changed_parameters(method: str, parameters: Mapping[str, Any]) -> list[str]:
    """Those that are not at their defaults, in the words of the form: 'inner tabu list off'."""
    if method not in METHODS:  # A results file may name a plugin that is not loaded.
        return [f"{name} {value}" for name, value in parameters.items()]
    changes = []
    for name, spec in METHODS[method].load().Parameters.specs().items():
        if (value := parameters.get(name, spec.default)) != spec.default:
            if isinstance(value, bool):
                value = "on" if value else "off"
            elif (method, name) == (DISPATCHING, "rule"):
                value = rule_label(parameters)
            title = (
                spec.label if spec.label[1:2].isupper() else spec.label[:1].lower() + spec.label[1:]
            )
            changes.append(f"{title} {value}")
    return changes


def changes_by_method(parameters: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The same for several methods, each with its name."""
    found = {
        method: changed_parameters(method, values)
        for method, values in parameters.items()
        if values
    }
    return [
        f"{listed(told, most=None)} for {in_prose(method)}"
        for method, told in found.items()
        if told
    ]


def settings_sentence(changes: Sequence[str]) -> str:
    if not changes:
        return "All other settings are the defaults."
    return f"Settings that are not the defaults: {'; '.join(changes)}."


def time_taken(seconds: float) -> str:
    """Never '0 s': a run always takes some time."""
    if seconds >= 0.1:
        return f"{show(seconds, 2 if seconds < 1 else 1)} s"
    return f"{1000 * seconds:.0f} ms" if seconds >= 0.001 else "under 1 ms"


def how_it_ended(result: Result) -> str:
    if result.optimal:
        return "proven optimal"
    return {
        StopReason.TIME_LIMIT: "cut off by the time limit",
        StopReason.STOPPED: "stopped by hand",
    }.get(result.stop_reason, "by its own rule")


def solver_added(result: Result) -> str:
    """For an exact method that was handed a schedule: how much of the value is its own work."""
    if result.warm_start is None:
        return ""
    if result.value >= result.warm_start:
        return "all from its warm start"
    gain = show(result.warm_start - result.value, 2)
    return f"{gain} below its warm start of {show(result.warm_start, 2)}"


def warm_start_sentence(name: str, handed: float, reached: float) -> str:
    """The same for the means of several runs."""
    gain = round(handed - reached, 9)
    if gain <= 0:
        return f"All that {name} reached came from its warm start: the solver improved nothing."
    return (
        f"The warm start of {name} already had {show(handed, 2)} on average; the solver itself "
        f"took off {show(gain, 2) if gain >= 0.005 else 'less than 0.01'}."
    )

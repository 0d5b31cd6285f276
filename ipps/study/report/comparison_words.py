"""Why a comparison came out as it did. Every sentence and number follows from the runs."""

from collections.abc import Iterator
from statistics import fmean

from ipps.model.features import Feature
from ipps.model.numbers import counted, exact_sum, show
from ipps.model.objectives import Objective
from ipps.search.solving import Result
from ipps.study.analysis.comparison import Comparison, total_setup, total_work
from ipps.study.plan.presets import HIERARCHICAL
from ipps.study.report.comparison_tables import tally_text

_NOTABLY_MORE = 1.5
_MOST_CHOICES_NAMED = 3


def _number(value: float) -> str:
    return show(value, 1 if abs(value) >= 10 else 2)


def reasons(comparison: Comparison, one: str, other: str, bound: float, proven: bool) -> list[str]:
    """Why it came out so. `bound` is the best lower bound known, perhaps `proven` to be reached."""
    better, worse = comparison.ranked(one, other)
    return [
        *_ways(comparison, better, worse),
        *_routes(comparison, better, worse),
        *_setups(comparison, better, worse),
        *_balance_sheet(comparison, better, worse),
        *_room_left(comparison, better, worse, bound, proven),
        *_effort(comparison, better, worse),
    ]


def _ways(comparison: Comparison, better: str, worse: str) -> Iterator[str]:
    if not (choices := comparison.instance.choices):
        return
    told = [
        f"{choice.part}, {choice.name}: {tally_text(ours)} against {tally_text(theirs)}"
        for choice in choices
        if (ours := comparison.ways(better, choice)) != (theirs := comparison.ways(worse, choice))
    ]
    if not told:
        yield (
            f"{comparison.label(better)} and {comparison.in_prose(worse)} pick the same ways, "
            "equally often."
        )
        return
    more = len(told) - _MOST_CHOICES_NAMED
    yield (
        f"{comparison.label(better)} and {comparison.in_prose(worse)} pick different ways at "
        f"{len(told)} of {counted(len(choices), 'choice')} (with the number of seeds). "
        + ". ".join(told[:_MOST_CHOICES_NAMED])
        + (f". The view of plans and routes has the other {more}." if more > 0 else ".")
    )


def _setups(comparison: Comparison, better: str, worse: str) -> Iterator[str]:
    if comparison.instance.has_setups:
        ours, theirs = (_number(comparison.mean(m, total_setup)) for m in (better, worse))
        yield (
            f"Set-ups take {ours} in all with {comparison.in_prose(better)}, against {theirs} with "
            f"{comparison.in_prose(worse)}."
        )


def _routes(comparison: Comparison, better: str, worse: str) -> Iterator[str]:
    instance = comparison.instance
    if instance.mnam == 1 and not instance.choices:
        yield "Every operation has only one machine, so only plans and order can differ."
        return
    times = {(part.name, op.name): op.times for part, op in instance.operations}

    def on_slow_machines(result: Result) -> int:
        choices = ((times[e.part, e.operation], e.machine) for e in result.schedule)
        return sum(options[machine] > min(options.values()) for options, machine in choices)

    def least_work(result: Result) -> float:
        """What its ways would take on the fastest machines."""
        return exact_sum(min(times[e.part, e.operation].values()) for e in result.schedule)

    def load_range(result: Result) -> float:
        return max(result.measures.loads.values()) - min(result.measures.loads.values())

    light, heavy = sorted((better, worse), key=lambda m: comparison.mean(m, total_work))
    work, least, slow, spread = (
        [comparison.mean(method, figure) for method in (heavy, light)]
        for figure in (total_work, least_work, on_slow_machines, load_range)
    )
    if _number(work[0]) == _number(work[1]):
        yield f"Both methods choose routes with the same total work, {_number(work[0])} on average."
        return
    if heavy == HIERARCHICAL and spread[0] < spread[1]:
        yield (
            f"{comparison.label(heavy)} levels the loads: on average its busiest and its idlest "
            f"machine are {_number(spread[0])} apart, against {_number(spread[1])} with "
            f"{comparison.in_prose(light)}."
        )
        text = "But it"
    else:
        text = comparison.label(heavy)
    by_ways = round(least[0] - least[1], 9)
    causes = ["picks longer ways"] * (by_ways > 0)
    causes += ["chooses slower machines"] * (round(work[0] - work[1], 9) > by_ways)
    text += f" {' and '.join(causes)}"
    among = f"Of {counted(instance.tor, 'operation')}, on average"
    among = "On average" if instance.choices else among  # Not every operation is done.
    yield (
        f"{text}, which adds {_number(work[0] - work[1])} to the total work: {_number(work[0])} "
        f"against {_number(work[1])}. {among} "
        f"{_number(slow[0])}{' operations' * bool(instance.choices)} are not on their "
        f"fastest machine, against {_number(slow[1])}." + _in_spite_of_it(comparison, heavy, light)
    )


def _in_spite_of_it(comparison: Comparison, heavy: str, light: str) -> str:
    lead = comparison.paired(heavy, light).difference.mean
    return "" if lead < 0 else f" It {'leads' if lead else 'ties'} all the same."


def _balance_sheet(comparison: Comparison, better: str, worse: str) -> Iterator[str]:
    """Split the difference exactly into working and not working."""
    instance, gap = comparison.instance, comparison.paired(better, worse).difference.mean
    if not gap:
        return
    if comparison.objective is Objective.TARDINESS:
        dues = {part.name: part.due for part in instance.parts if part.due is not None}

        def late_parts(result: Result) -> int:
            return sum(result.measures.completion[part] > due for part, due in dues.items())

        late = [_number(comparison.mean(method, late_parts)) for method in (worse, better)]
        yield (
            f"Of {counted(len(dues), 'part')} with a due date, on average {late[0]} are late with "
            f"{comparison.in_prose(worse)}, against {late[1]}."
        )
        return
    if comparison.objective is Objective.MAKESPAN:
        count, who, working, resting = len(instance.machines), "machine", "works", "stands idle"
        resting += " or is down" * (Feature.DOWN_TIME in instance.features)
    elif comparison.objective is Objective.FLOW_TIME:
        count, who, working, resting = len(instance.parts), "part", "is worked on", "waits"
        resting += " or travels" * (
            any(instance.transport.values()) or Feature.TRAVEL in instance.features
        )
    else:
        return
    work = (comparison.mean(worse, total_work) - comparison.mean(better, total_work)) / count
    setups, changing = 0.0, ""
    if instance.has_setups and comparison.objective is Objective.MAKESPAN:
        setups = (
            comparison.mean(worse, total_setup) - comparison.mean(better, total_setup)
        ) / count
        changing = f", is set up {_longer(setups)}"
    yield (
        f"The gap of {_number(gap)} adds up like this: with {comparison.in_prose(worse)} the "
        f"average {who} {working} {_longer(work)}{changing} and {resting} "
        f"{_longer(gap - work - setups)}."
    )


def _longer(time: float) -> str:
    amount = _number(abs(time))
    return "just as long" if amount == "0" else f"{amount} {'longer' if time > 0 else 'less'}"


def _room_left(
    comparison: Comparison, better: str, worse: str, bound: float, proven: bool
) -> Iterator[str]:
    hits = [sum(value <= bound for value in comparison.values(m)) for m in (better, worse)]
    runs = len(comparison.seeds)
    if hits == [runs, runs]:
        yield f"Every run reaches the optimum, {show(bound)}, so there is nothing left to gain."
    elif any(hits):
        yield (
            f"{comparison.label(better)} reaches the optimum, {show(bound)}, in {hits[0]} of "
            f"{counted(runs, 'run')}, and {comparison.in_prose(worse)} in {hits[1]}."
        )
    elif proven:
        best = show(min(comparison.values(better) + comparison.values(worse)), 2)
        yield f"Neither method reaches the optimum, {show(bound, 2)}: the best run ends at {best}."


def _effort(comparison: Comparison, better: str, worse: str) -> Iterator[str]:
    counts = {m: [r.evaluations or 0 for r in comparison.results[m]] for m in (better, worse)}
    (few, less), (many, more) = sorted((fmean(found), m) for m, found in counts.items())
    if few and many > _NOTABLY_MORE * few:
        times = f"{many / few:,.{many < 10 * few:d}f}"
        yield (
            f"{comparison.label(more)} evaluates {times} times as many solutions as "
            f"{comparison.in_prose(less)}: {many:,.0f} a run against {few:,.0f}."
        )

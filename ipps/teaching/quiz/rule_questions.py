"""Questions on what a dispatching rule picks."""

from collections.abc import Callable
from math import isfinite

from ipps.formats.workspace import Workspace
from ipps.model.draws import Draws
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum, show
from ipps.search.dispatching.records import Contender, Decision
from ipps.search.dispatching.rules import MACHINE_RULES, RULES
from ipps.search.tracing import iterations
from ipps.teaching.quiz.pictures import text_table
from ipps.teaching.quiz.question import Option, Question, multiple_choice, one_of, shuffled
from ipps.teaching.recording import stepper_for

# The rules that can be worked out in the head, with what each one looks at.
_MEASURES: dict[str, Callable[[Contender], float]] = {
    "spt": lambda waiting: waiting.time,
    "lpt": lambda waiting: waiting.time,
    "mwkr": lambda waiting: waiting.remaining_work,
    "edd": lambda waiting: waiting.due,
    "slack": lambda waiting: exact_sum([waiting.due, -waiting.start, -waiting.remaining_work]),
}


def rule(instance: Instance, draws: Draws) -> Question | None:
    dated = all(part.due is not None for part in instance.parts)
    names = [name for name in _MEASURES if dated or not RULES[name].uses_due_dates]
    parameters = {"rule": one_of(draws, names), "machine_rule": one_of(draws, MACHINE_RULES)}
    run = Workspace(instance, "dispatching", parameters={"dispatching": parameters})
    decisions: list[Decision] = list(iterations(stepper_for(run, workers=1)))
    for decision in shuffled(draws, decisions):
        if 3 <= len(decision.waiting) <= 6 and not decision.tied:
            return _question(draws, decision, names)
    return None


def _question(draws: Draws, decision: Decision, names: list[str]) -> Question | None:
    rule, waiting = decision.rule, decision.waiting
    winner = waiting[decision.chosen or 0]
    slips: dict[Contender, str] = {}
    for other in shuffled(draws, [RULES[name] for name in names]):
        values = list(map(_MEASURES[other.name], waiting))
        best = max(values) if other.largest else min(values)
        if values.count(best) == 1 and (pick := waiting[values.index(best)]) != winner:
            slips[pick] = f"This follows another rule, {other.label}: {other.summary.lower()} "
    if not slips:  # Every rule agrees, so the question would not tell them apart.
        return None
    slips |= {each: "" for each in waiting if each not in slips and each != winner}
    wrong = (
        Option(
            f"Operation {each.operation}",
            f"{slip}Operation {each.operation}'s {rule.measure} is {each.value_text}, which is "
            f"{'less' if rule.largest else 'more'} than {winner.value_text}.",
        )
        for each, slip in slips.items()
    )
    dated = all(isfinite(each.due) for each in waiting)
    fastest = ", on its fastest machines" * (decision.instance.mnam > 1)
    header = ["Operation", "Part", "Processing time", f"Part's remaining work{fastest}"]
    rows = (
        [each.operation, each.part, show(each.time), show(each.remaining_work)]
        + [show(each.due)] * dated
        for each in waiting
    )
    text = (
        f"It is time {show(decision.clock)}, and any operation in the table could start now. "
        f"The dispatching rule is {rule.label}: {rule.summary.lower()} Which one does it pick?"
    )
    reason = (
        f"Operation {winner.operation} has the {'largest' if rule.largest else 'smallest'} "
        f"{rule.measure}, {winner.value_text}."
    )
    if rule.name == "slack":
        reason += " Slack is the due date, less the time now and the remaining work."
    picture = text_table(header + ["Due date"] * dated, rows)
    right = Option(f"Operation {winner.operation}")
    return multiple_choice(draws, "rule", text, picture, right, reason, wrong)

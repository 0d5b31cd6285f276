"""Questions on one iteration of the tabu search: its move, its list and its aspiration level."""

from collections.abc import Sequence

from ipps.model.bounds import lower_bound
from ipps.model.draws import Draws
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum, show
from ipps.model.objectives import Objective
from ipps.search.records import Candidate, Event, Iteration, Status, TabuEntry
from ipps.teaching.markup import phrase
from ipps.teaching.quiz.moments import Decider, decider, moments
from ipps.teaching.quiz.pictures import facts
from ipps.teaching.quiz.question import Option, Question, multiple_choice, numbers_around, shuffled


def move(instance: Instance, draws: Draws, wanted: Decider, inner: bool) -> Question | None:
    event = Event.ASPIRATION if wanted is Decider.ASPIRATION else None
    for before, now in moments(instance, draws, inner, event):
        if decider(now) is wanted and (question := _move(draws, before, now)):
            return question
    return None


def _move(draws: Draws, before: Iteration, now: Iteration) -> Question | None:
    chosen, level = now.candidate(now.chosen or 0), show(before.aspiration)
    # An allowed candidate of the same value would be a second right answer.
    others = [c for c in now.candidates if c.value != chosen.value]
    others.sort(key=lambda candidate: candidate.value)
    free = [candidate for candidate in others if candidate.status is Status.ADMISSIBLE]
    tabu = [candidate for candidate in others if candidate.status is not Status.ADMISSIBLE]
    if not free or (chosen.status is Status.ADMISSIBLE and not tabu):
        return None

    def option(candidate: Candidate, mistake: str = "") -> Option:
        text = f"{_entry(candidate.entry)}, with makespan {show(candidate.value)}"
        return Option(text, mistake, candidate.value, candidate.status is not Status.ADMISSIBLE)

    def mistake(candidate: Candidate) -> str:
        entry, value = _entry(candidate.entry), show(candidate.value)
        if candidate.status is Status.TABU:
            slip = "overlooks the tabu list"
            if candidate.value == before.aspiration:
                slip = "takes equalling the aspiration level for beating it"
            elif before.aspiration < candidate.value < before.value:
                slip = "overlooks the tabu list, or takes the current makespan for the level"
            return f"This {slip}: {entry} is tabu, and {value} is not below {level}."
        is_best_free = candidate.status is Status.ADMISSIBLE and candidate.value == free[0].value
        if chosen.status is Status.ASPIRATED and is_best_free:
            return f"This forgets aspiration: {entry} is not tabu, but a better move is allowed."
        return f"This settles for too little: {entry} is allowed, but {value} is not the least."

    taken = f"{_entry(chosen.entry)}, with {show(chosen.value)},"
    reason = f"{taken} has the least makespan and is not tabu."
    if chosen.status is Status.ASPIRATED:
        reason = f"{taken} is tabu, but it beats the aspiration level {level}, so it is allowed."
    elif others[0].value < chosen.value:
        reason = (
            f"The least makespan, {show(others[0].value)}, belongs to a tabu move and does not "
            f"beat the aspiration level {level}. So {taken} is the best allowed move."
        )
    shown = [*tabu[:1], free[0], *free[1:2], *tabu[1:], *free[2:]]
    state = [
        ("Current makespan", show(before.value)),
        ("Aspiration level", level),
        ("Tabu list", _entries(before.tabu_list)),
    ]
    text = f"{_scene(now)} Its best move is among these candidates. Which one does it take?"
    wrong = (option(candidate, mistake(candidate)) for candidate in shown)
    return multiple_choice(
        draws, "move", text, facts(state), option(chosen), reason, wrong, before.aspiration
    )


def tabu_list(instance: Instance, draws: Draws) -> Question | None:
    inner, full = instance.mnam > 1 and draws.fraction() < 0.5, draws.fraction() < 0.7
    for before, now in moments(instance, draws, inner):
        old, length = before.tabu_list, now.loop.rules.tabu_length
        if len(old) == length - (not full) and decider(now) and now.tabu_list[-1] not in old:
            return _tabu_list(draws, before, now)
    return None


def _tabu_list(draws: Draws, before: Iteration, now: Iteration) -> Question | None:
    old, new, length = before.tabu_list, now.tabu_list[-1], now.loop.rules.tabu_length
    made, kept = now.candidate(now.chosen or 0).entry, now.tabu_list[:-1]
    slips = [
        (old, "This leaves the list as it was, but every move adds an entry."),
        ((*old[:-1], new), "This drops the newest entry, but entries leave oldest first."),
        ((new, *kept), "This puts the new entry first, where the oldest one belongs."),
    ]
    reason = f"{_entry(new)} joins the end of the list, "
    if len(old) == length:
        slips.append(((*old, new), f"This drops nothing, but the list holds only {length}."))
        reason += f"and the oldest entry, {_entry(old[0])}, leaves to make room."
    else:
        slips.append(((*old[1:], new), "This drops the oldest entry although there is room."))
        reason += "which still has room, so nothing leaves."
    slips = shuffled(draws, slips)
    state = [("Tabu list, oldest first", _entries(old)), ("Length of the list", str(length))]
    taken = _entry(made)
    if made != new:
        taken += f", away from {new[-1]}"
        reason = f"The search forbids the way back. So {reason}"
        slips.insert(0, ((*kept, made), "This lists the move itself, and not the way back."))
    text = f"{_scene(now)} What is its tabu list after this move, oldest entry first?"
    picture = facts([*state, ("Move taken", taken)])
    wrong = (Option(_entries(entries), mistake) for entries, mistake in slips)
    right = Option(_entries(now.tabu_list))
    return multiple_choice(draws, "tabu-list", text, picture, right, reason, wrong)


def aspiration(instance: Instance, draws: Draws) -> Question | None:
    inner, new_best = instance.mnam > 1 and draws.fraction() < 0.5, draws.fraction() < 0.5
    for before, now in moments(instance, draws, inner):
        distinct = len({before.cost, before.best_cost, now.cost}) == 3
        if distinct and decider(now) and (now.cost < before.best_cost) == new_best:
            return _aspiration(draws, before, now)
    return None


def _aspiration(draws: Draws, before: Iteration, now: Iteration) -> Question | None:
    level, value = show(before.aspiration), show(now.value)
    bound = lower_bound(now.loop.instance, Objective.MAKESPAN)
    reason = f"The level is the best makespan found so far. {value} "
    if now.aspiration < before.aspiration:
        reason += f"is below {level}, so it is the new level."
        usual = before.aspiration, "This keeps the old level, but a new best lowers it."
    else:
        reason += f"is worse than {level}, so the level stays."
        usual = now.value, "This lets the level follow the current makespan, but it never rises."
    slips = [
        (before.value, "This is the makespan before the move, and not the best one."),
        (bound, "This is the lower bound, which the search has not reached."),
    ]
    if now.aspiration > 1:
        slip = "This is a makespan that would beat the level, and not the level itself."
        slips.append((exact_sum([now.aspiration, -1]), slip))
    state = [
        ("Makespan before the move", show(before.value)),
        ("Aspiration level before the move", level),
        ("Move taken", f"{_entry(now.candidate(now.chosen or 0).entry)}, with makespan {value}"),
        ("Lower bound of the shop", show(bound)),
    ]
    text = f"{_scene(now)} What is its aspiration level after this move?"
    right, wrong = (
        Option(show(now.aspiration)),
        numbers_around(draws, now.aspiration, [usual, *slips]),
    )
    return multiple_choice(draws, "aspiration", text, facts(state), right, reason, wrong)


def _scene(now: Iteration) -> str:
    does = "swapping (↔) the priorities of two operations"
    if not now.loop.kind.swaps:
        does = "moving (→) an operation to another machine"
        does += ", or making a part another way" * bool(now.loop.instance.choices)
    return f"A tabu search shortens the makespan by {does}."


def _entry(entry: TabuEntry) -> str:
    return "\N{NO-BREAK SPACE}".join(map(str, phrase(entry)))


def _entries(entries: Sequence[TabuEntry]) -> str:
    return "; ".join(map(_entry, entries))

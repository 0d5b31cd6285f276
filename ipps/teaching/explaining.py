"""What happened in an iteration and why, in plain words, as HTML."""

from ipps.model.numbers import counted
from ipps.model.schedule import ScheduledOperation
from ipps.search.records import Event, Iteration, LoopKind, Status, TabuEntry
from ipps.search.task import StopReason
from ipps.teaching.markup import Badges, number, tag
from ipps.teaching.timeline import Moment


def stays(record: Iteration, place: int) -> int:
    """For how many iterations after `record` the entry at `place` is still on its list."""
    return record.loop.rules.tabu_length - len(record.tabu_list) + place + 1


def tabu_for(before: Iteration, entry: TabuEntry) -> str:
    """That a move is tabu in the iteration after `before`, and how much longer if at all."""
    place = max(index for index, listed in enumerate(before.tabu_list) if listed == entry)
    more = stays(before, place) - 1
    return f"tabu for this iteration and {more} more" if more else "still tabu"


def rejected_best(now: Iteration) -> int | None:
    """The best candidate, if it was passed over for being tabu."""
    best = int(now.moves.costs.argmin()) if now.chosen is not None else None
    return best if best != now.chosen else None


def event_tags(before: Iteration | None, now: Iteration) -> str:
    if before is None:
        return tag("start", "blue")
    tags = [
        tag("★ aspiration", "amber") * bool(now.events & Event.ASPIRATION),
        tag("! forced", "red") * now.forced,
        tag("↓ new best", "green") * bool(now.events & Event.NEW_BEST),
        tag("↘ downhill", "blue") * (before.best_cost <= now.cost < before.cost),
        tag("↗ uphill", "red") * bool(now.events & Event.UPHILL),
        tag("→ sideways") * (now.cost == before.cost),
    ]
    return " ".join(filter(None, tags))


def explain(moment: Moment, measure: str) -> str:
    """`measure` names what the values are, such as 'makespan'."""
    now, before = moment.now, moment.before
    if before is None:
        sentences = [_start(moment, measure)]
    elif now.chosen is None:
        sentences = [
            f"One operation has nothing to swap with, so only the inner loop runs. "
            f"It finds {number(now.value)}."
        ]
    else:
        sentences = [why(before, now), effect(before, now)]
    if now.stop_reason:
        sentences.append(_end(now))
    return " ".join(sentences)


def why(before: Iteration, now: Iteration) -> str:
    """Why this candidate was the one."""
    badges, noun = Badges(now.loop.instance), "swap" if now.loop.kind.swaps else "move"
    chosen = now.candidate(now.chosen or 0)
    move, value, level = badges.move(chosen.entry), number(chosen.value), number(before.aspiration)
    if now.forced:
        reason = f" and none beats the aspiration level {level}" * now.loop.rules.aspiration
        return f"Every {noun} is tabu{reason}, so the best of them, {move} with {value}, is forced."
    if chosen.status is Status.ASPIRATED:
        return (
            f"The best {noun}, {move}, is {tabu_for(before, chosen.entry)}, but its {value} beats "
            f"the aspiration level {level}, so it is taken anyway."
        )
    if (best := rejected_best(now)) is not None:
        barred = now.candidate(best)
        reason = f"Its {number(barred.value)} does not beat the aspiration level {level}"
        if not now.loop.rules.aspiration:
            reason = f"With aspiration off its {number(barred.value)} cannot free it"
        return (
            f"The best {noun}, {badges.move(barred.entry)}, is {tabu_for(before, barred.entry)}. "
            f"{reason}, so the search takes {move} with {value}."
        )
    free = "is not tabu, so it is taken" if now.loop.rules.tabu_length else "is taken"
    if (ties := int((now.moves.costs == now.cost).sum())) > 1:
        return f"There are {ties} best {noun}s, with {value}. The first drawn, {move}, {free}."
    return f"The best {noun}, {move} with {value}, {free}."


def effect(before: Iteration, now: Iteration) -> str:
    old = number(before.value)
    if now.events & Event.NEW_BEST:
        drop = f"the aspiration level drops from {number(before.aspiration)} to {number(now.best)}"
        return (
            f"That is a new best, so {drop}."
            if now.loop.rules.aspiration
            else "That is a new best."
        )
    if now.cost > before.cost:
        return f"That is uphill from {old}: the search always moves, to get out of dips."
    if now.cost < before.cost:
        return (
            f"That is downhill from {old}, but no better than the best so far, {number(now.best)}."
        )
    if now.loop.kind.swaps and _placed(before) == _placed(now):
        return "The priorities change but the schedule does not; later swaps may build on that."
    return f"That is a sideways step: a different solution with the same value, {old}."


def _placed(record: Iteration) -> set[ScheduledOperation]:
    """Only to compare, so it is spared the check that a schedule on show gets."""
    return set(record.rows.schedule(record.loop.instance))


def _routes(now: Iteration) -> str:
    return "machines and ways" if now.loop.instance.choices else "machines"


def _start(moment: Moment, measure: str) -> str:
    now, outer = moment.now, moment.outer
    value = f"{measure} {number(now.value)}"
    level = "That is the best so far, and so the first aspiration level."
    if outer is not None:
        what = _routes(now)
        swapped = "This inner loop starts"
        if len(outer.moves.costs):
            swap = Badges(now.loop.instance).move(
                outer.candidate(moment.position.candidate or 0).entry
            )
            swapped = (
                f"To value the swap {swap}, an inner loop looks for the best {what}. It starts"
            )
        return f"{swapped} from the current {what}, with {value} and an empty tabu list of its own."
    if now.loop.kind is LoopKind.LEVELLING:
        return (
            f"Stage 1 chooses {_routes(now)} only to level the loads, and never looks at the "
            "schedule. "
            f"It starts with {value}: the loads' distances from their mean, added up."
        )
    if now.loop.kind is LoopKind.SEQUENCING:
        return (
            f"Stage 2 freezes the {_routes(now)} that stage 1 chose, and starts with {value}. "
            f"{level}"
        )
    return f"The search starts from a first solution with {value}. {level} Nothing is tabu yet."


def _end(now: Iteration) -> str:
    best = number(now.best)
    if not now.loop.rules.stall_limit:
        return "The inner loop is switched off, so the machines stay as they are."
    if now.stop_reason is StopReason.NO_MOVES:
        return (
            "The search ends."
            if now.loop.kind.swaps
            else "No operation has a second machine, so the loop ends at once."
        )
    idle = f"After {counted(now.stall, 'iteration')} with no new best"
    if now.loop.kind is LoopKind.INNER:
        return f"{idle}, the inner loop ends and reports {best}."
    if now.loop.kind is LoopKind.LEVELLING:
        return f"{idle}, stage 1 ends and hands on its most level routes ({best})."
    return f"{idle}, the search ends. Its best is {best}."

"""Each loop's pseudo-code: the line that decided an iteration, and what each line did in it."""

from collections import Counter
from enum import IntEnum, auto

from ipps.model.numbers import counted
from ipps.search.records import Event, Iteration, LoopKind, Status
from ipps.teaching.explaining import effect, rejected_best, why
from ipps.teaching.markup import Badges, number


class Line(IntEnum):
    START = auto()
    DRAW = auto()
    VALUE = auto()
    SET_ASIDE = auto()
    ASPIRE = auto()
    MOVE = auto()
    REMEMBER = auto()
    IMPROVE = auto()
    STOP = auto()


_OWN_WORDS = {
    LoopKind.OUTER: ("Take a first solution", "Value each by an inner loop"),
    LoopKind.INNER: ("Take the current machines", "Value each by decoding it"),
    LoopKind.LEVELLING: ("Take a first solution", "Value each by its imbalance"),
    LoopKind.SEQUENCING: ("Freeze stage 1's machines", "Value each by decoding it"),
}


def lines(kind: LoopKind, with_ways: bool = False) -> dict[Line, str]:
    start, value = _OWN_WORDS[kind]
    draw = "Draw other machines and ways" if with_ways else "Draw a new machine per operation"
    return {
        Line.START: start,
        Line.DRAW: "Draw swaps of two priorities" if kind.swaps else draw,
        Line.VALUE: value,
        Line.SET_ASIDE: "Set the tabu ones aside,",
        Line.ASPIRE: "unless below the aspiration level",
        Line.MOVE: "Move to the best, even uphill",
        Line.REMEMBER: "Make that pair tabu" if kind.swaps else "Make the way back tabu",
        Line.IMPROVE: "On a new best, lower the level",
        Line.STOP: f"Go to {Line.DRAW}, unless long without a best",
    }


def deciding_line(now: Iteration) -> Line:
    if not now.iteration:
        return Line.START
    if now.stop_reason:
        return Line.STOP
    if now.events & Event.ASPIRATION:
        return Line.ASPIRE
    if rejected_best(now) is not None:
        return Line.SET_ASIDE
    return Line.IMPROVE if now.events & Event.NEW_BEST else Line.MOVE


def slowly(before: Iteration, now: Iteration) -> list[tuple[list[Line], str]]:
    """One iteration as draw, value, set aside, choose and remember: the lines, and a sentence."""
    return [
        ([Line.DRAW], _draw(now)),
        ([Line.VALUE], _value(now)),
        ([Line.SET_ASIDE, Line.ASPIRE], _set_aside(before, now)),
        ([Line.MOVE], why(before, now)),
        ([Line.REMEMBER, Line.IMPROVE], f"{_remember(now)} {effect(before, now)}"),
    ]


def _draw(now: Iteration) -> str:
    count = len(now.moves.costs)
    if now.loop.kind.swaps:
        return f"It draws {counted(count, 'pair')} of operations that might swap their priorities."
    ways = ", and another way for each choice in force" * bool(now.loop.instance.choices)
    return (
        f"It draws another machine for each operation that has one{ways}: "
        f"{counted(count, 'candidate')}."
    )


def _value(now: Iteration) -> str:
    how = {
        LoopKind.OUTER: "An inner loop finds the best machines for each swap, and so its value.",
        LoopKind.LEVELLING: "Each candidate is valued by how uneven it leaves the loads.",
    }.get(now.loop.kind, "Each candidate is decoded into a schedule, which gives its value.")
    low, high = (now.loop.value(cost) for cost in (now.moves.costs.min(), now.moves.costs.max()))
    if low == high:
        return f"{how} All come to {number(low)}."
    return f"{how} They range from {number(low)} to {number(high)}."


def _set_aside(before: Iteration, now: Iteration) -> str:
    statuses = Counter(map(now.moves.status, range(len(now.moves.costs))))
    barred, freed = statuses[Status.TABU], statuses[Status.ASPIRATED]
    if not barred + freed:
        return "No candidate is on the tabu list, so all of them are allowed."
    text = f"The tabu list forbids {counted(barred + freed, 'candidate')}."
    level = f"the aspiration level {number(before.aspiration)}"
    if not now.loop.rules.aspiration:
        return f"{text} Aspiration is off, so nothing can free a tabu move."
    if freed:
        return f"{text} A value below {level} frees {counted(freed, 'move')} again."
    return f"{text} Only a value below {level} would free a tabu move, and none has one."


def _remember(now: Iteration) -> str:
    if not now.tabu_list:
        return "The tabu list is switched off, so nothing is remembered."
    entry = Badges(now.loop.instance).move(now.tabu_list[-1])
    what = entry if now.loop.kind.swaps else f"The way back, {entry},"
    return f"{what} is now tabu for {counted(now.loop.rules.tabu_length, 'iteration')}."

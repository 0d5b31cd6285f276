"""Each loop's pseudo-code, with the line that decided an iteration."""

from enum import IntEnum, auto

from ipps.search.records import Event, Iteration, LoopKind
from ipps.teaching.explaining import rejected_best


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


def lines(kind: LoopKind) -> dict[Line, str]:
    start, value = _OWN_WORDS[kind]
    return {
        Line.START: start,
        Line.DRAW: "Draw swaps of two priorities"
        if kind.swaps
        else "Draw a new machine per operation",
        Line.VALUE: value,
        Line.SET_ASIDE: "Set the tabu ones aside,",
        Line.ASPIRE: "unless below the aspiration level",
        Line.MOVE: "Move to the best, even uphill",
        Line.REMEMBER: "Make that pair tabu" if kind.swaps else "Make the way back tabu",
        Line.IMPROVE: "On a new best, lower the level",
        Line.STOP: f"Stop if stalled, else go to {Line.DRAW}",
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

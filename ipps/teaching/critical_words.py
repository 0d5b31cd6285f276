"""What the critical-path search did in an iteration and why, in plain words, as HTML."""

from ipps.model.numbers import counted
from ipps.search.critical_path.watching.records import Ban, BanKind, Candidate, MoveKind, Step
from ipps.search.records import Status
from ipps.search.task import StopReason
from ipps.teaching.markup import Badges, Phrase, number, phrase, tag

CODE = [
    "Take a first schedule",
    "List the moves on a critical path",
    "Estimate each, with no decoding",
    "Set the tabu ones aside,",
    "unless below the aspiration level",
    "Make the best, even uphill",
    "Make undoing it tabu for a while",
    "On a new best, lower the level",
    "Go to 2, unless long without a best",
]
LEFT_OUT = (
    "This is one run of the tabu search inside the critical-path method. The trace leaves out the "
    "rest: many more runs, started between the best schedules so far."
)


def move_phrase(move: Candidate) -> Phrase:
    if move.way:
        return phrase((move.way.part, move.way.choice, move.way.way))
    operation = move.operation or 0
    if move.kind is MoveKind.MACHINE:
        return [operation, "→", move.machine or ""]
    if move.kind is MoveKind.PLAN:
        after = move.plan_after
        return [operation, "after", after] if after else [operation, "first in its plan"]
    after = move.machine_after
    return [operation, "after", after] if after else [operation, f"first on {move.machine}"]


def ban_phrase(ban: Ban) -> Phrase:
    if ban.way:
        return phrase((ban.way.part, ban.way.choice, ban.way.way))
    if ban.kind is BanKind.ORDER:
        return [ban.operations[0], "before", ban.operations[1]]
    if ban.kind is BanKind.MACHINE:
        return [ban.operations[0], "→", ban.machine or ""]
    return ["any move of", ban.operations[0]]


def story(now: Step, badges: Badges) -> str:
    if not now.iteration:
        text = (
            f"{tag('start', 'blue')} The first schedule has makespan {number(now.value)}. "
            f"{_path(now)} Only a move on that path can shorten it."
        )
    elif now.chosen is None:
        text = "The critical path offers no move."
    else:
        text = f"{_tags(now)} {_choice(now, badges)} {_outcome(now, badges)}"
    if now.stop_reason is StopReason.OPTIMAL:
        return f"{text} {number(now.best)} meets the lower bound: it is optimal, and the run ends."
    return text + f" The run ends, with a best of {number(now.best)}." * bool(now.stop_reason)


def slowly(now: Step, badges: Badges) -> list[tuple[list[int], str]]:
    """An iteration that made a move, in five phases: the lines of `CODE`, and a sentence."""
    statuses = [move.status for move in now.candidates]
    barred, freed = statuses.count(Status.TABU), statuses.count(Status.ASPIRATED)
    aside = "No move is tabu, so all of them are allowed."
    if barred + freed:
        aside = (
            f"The tabu list forbids {counted(barred + freed, 'move')}. An estimate below the "
            f"aspiration level {number(now.aspiration)} frees {freed or 'none'} of them."
        )
    bans = (
        f"{badges.phrase(ban_phrase(ban))} for {counted(ban.until - now.iteration, 'iteration')}"
        for ban in now.new_bans[:2]
    )
    more = f", and {len(now.new_bans) - 2} more" * (len(now.new_bans) > 2)
    return [
        ([2], f"{_path(now)} That leaves {counted(len(statuses), 'move')} worth trying."),
        (
            [3],
            "Each move is estimated by the longest path through what it moves. The search never "
            "works out the true values: they are shown for you.",
        ),
        ([4, 5], aside),
        ([6], f"{_choice(now, badges)} {_outcome(now, badges)}"),
        ([7, 8], f"Now tabu: {', '.join(bans) or 'nothing new'}{more}."),
    ]


def _path(now: Step) -> str:
    return (
        f"The critical path has {counted(len(now.path), 'operation')} in "
        f"{counted(len(now.blocks), 'block')}. A block is a stretch of it on one machine."
    )


def _tags(now: Step) -> str:
    chosen, was = now.candidates[now.chosen or 0], now.origin.value
    tags = [
        tag("★ aspiration", "amber") * (chosen.status is Status.ASPIRATED),
        tag("! forced", "red") * now.forced,
        tag("↓ new best", "green") * (now.value < now.aspiration),
        tag("↘ downhill", "blue") * (now.aspiration <= now.value < was),
        tag("↗ uphill", "red") * (now.value > was),
        tag("→ sideways") * (now.value == was),
    ]
    return " ".join(filter(None, tags))


def _choice(now: Step, badges: Badges) -> str:
    moves, chosen = now.candidates, now.candidates[now.chosen or 0]
    move, estimate = badges.phrase(move_phrase(chosen)), number(chosen.estimate)
    if now.forced:
        return f"Every move is tabu, so {move} is drawn at random. Its estimate is {estimate}."
    if chosen.status is Status.ASPIRATED:
        return (
            f"{move} is tabu, but its estimate {estimate} beats the aspiration level "
            f"{number(now.aspiration)}, so it is taken."
        )
    if len(moves) == 1:
        return f"The critical path offers just one move, {move}, with estimate {estimate}."
    lower = [other for other in moves if other.estimate < chosen.estimate]
    among = f"Of {counted(len(moves), 'move')} on the critical path"
    if any(other.status is not Status.TABU for other in lower):
        why = "a change of way goes first" if chosen.way else "it spends less machine time"
        return f"{among}, {move} is taken with estimate {estimate}: not the lowest, but {why}."
    return f"{among}, {move} has the best estimate{' that is not tabu' * bool(lower)}, {estimate}."


def _outcome(now: Step, badges: Badges) -> str:
    chosen = now.candidates[now.chosen or 0]
    turned = ""
    if len(chosen.turned) == 1:
        turned = f"The arc {badges.phrase([chosen.turned[0][0], '→', chosen.turned[0][1]], False)}"
        turned += " turns round. "
    elif chosen.turned:
        turned = f"It turns {len(chosen.turned)} arcs round. "
    if now.value > chosen.estimate:
        return f"{turned}The true makespan is {number(now.value)}: another path is now longer."
    if now.value < chosen.estimate:
        return f"{turned}The true makespan is lower still, {number(now.value)}."
    return f"{turned}The true makespan is {number(now.value)} too."

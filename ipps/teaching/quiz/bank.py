"""The table of kinds, and the bank that draws questions of each kind in turn."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import listed, quoted
from ipps.model.draws import Draws
from ipps.model.features import SHOP_LIMITS, Feature
from ipps.model.generator import generate
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.settings import Spec
from ipps.search.task import Monitor
from ipps.teaching.quiz import (
    counting_questions,
    rule_questions,
    schedule_questions,
    tabu_questions,
)
from ipps.teaching.quiz.moments import SEEDS, Decider
from ipps.teaching.quiz.question import Question, shuffled

MOST_OPERATIONS = 30
QUESTIONS = Spec("Questions", "How many questions each student gets.", int, 10, low=1, high=1000)
_TRIES = 300

Ask = Callable[[Instance, Draws], Question | None]


@dataclass(frozen=True)
class Kind:
    """`needs` completes 'the instance has no …'. `shop` is the shape of its random shops.

    It asks nothing about an instance that has a feature which it `leaves_out`.
    """

    label: str
    needs: str
    ask: Ask | None  # None for moves, which the bank balances
    shop: Mapping[str, float] = field(default_factory=dict)
    leaves_out: frozenset[Feature] = frozenset()


_SHOP = {"parts": 3, "operations": 7, "machines": 3, "flexibility": 3, "min_operations": 2}
_SHORT = {"max_time": 4, "flexibility": 2, "operations": 8}
_ONE_PART = {"parts": 1, "operations": 4, "machines": 4}

KINDS = {
    "move": Kind("The next move", "iteration with ", None),
    "start": Kind(
        "Start times",
        "operation that waits for both its part and its machine",
        schedule_questions.start,
        _SHORT,
        SHOP_LIMITS,
    ),
    "tabu-list": Kind("The tabu list", "run that fills a tabu list", tabu_questions.tabu_list),
    "critical": Kind(
        "Critical operations",
        "schedule with a single critical path across parts and machines",
        schedule_questions.critical,
        _SHORT,
        SHOP_LIMITS,
    ),
    "aspiration": Kind(
        "The aspiration level", "run that leaves its best solution", tabu_questions.aspiration
    ),
    "rule": Kind(
        "Dispatching rules",
        "moment at which three to six operations could start and the rules disagree",
        rule_questions.rule,
        {"parts": 5, "operations": 13, "flexibility": 1, "due_factor": 1.7, "density": 1},
    ),
    "plans": Kind(
        "Counting plans",
        "small part with a precedence and two to eight plans",
        counting_questions.plans,
        _ONE_PART | {"operations": 5, "density": 0.6},
    ),
    "routes": Kind(
        "Counting routes",
        "small part in which two operations have a choice of machine",
        counting_questions.routes,
        _ONE_PART,
    ),
}


def label(kind: str) -> str:
    """A key from a later release may have kinds that this one lacks."""
    return KINDS[kind].label if kind in KINDS else kind


class _NoMoment(Exception):
    """Its argument says why there is no question."""


class Bank:
    """The same arguments give the same questions. Without an `instance` each has a new small shop.

    A kind that the instance cannot supply is an error if `kinds` named it. Otherwise it is left
    out, as is a kind that has run out, and `notes` say so.
    """

    def __init__(
        self, seed: int | str, kinds: Sequence[str] = (), instance: Instance | None = None
    ) -> None:
        for kind in kinds:
            if kind not in KINDS:
                cause = f"there is no kind {quoted(kind)}; choose from {', '.join(KINDS)}"
                raise InputError(Problem("kinds", cause))
        if instance and instance.tor > MOST_OPERATIONS:
            raise InputError(
                f"Questions take an instance of up to {MOST_OPERATIONS} operations, so that their "
                f"pictures can be read, and {quoted(instance.name)} has {instance.tor:,}."
            )
        self.notes: list[str] = []
        self._draws, self._instance, self._named = Draws(f"quiz {seed}"), instance, bool(kinds)
        self._turns = deque(dict.fromkeys(kinds or KINDS))
        self._seen: set[tuple[str, str, str]] = set()
        self._drawn = Counter[str]()
        self._moves: list[Question] = []
        self._monitor = Monitor()

    @property
    def kinds(self) -> list[str]:
        """Those that have given a question, in the order of their turns."""
        return list(self._drawn)

    def take(self, count: int) -> list[Question]:
        return [self.next() for _ in range(count)]

    def next(self, monitor: Monitor | None = None) -> Question:
        """Raises `InputError` when the instance has no further question, or the monitor stops."""
        self._monitor = monitor or Monitor()
        while self._turns:
            kind = self._turns[0]
            try:
                question = self._next_of(kind)
            except _NoMoment as lack:
                self._give_up(kind, str(lack))
            else:
                self._turns.rotate(-1)
                self._drawn[kind] += 1
                return question
        found = counted(self._drawn.total(), "different question")
        advice = f"Only {found} could be found. Ask for fewer, or use random shops."
        raise InputError(Problem("", line) for line in [*self.notes, advice])

    @property
    def _where(self) -> str:
        return quoted(self._instance.name) if self._instance else "random shops"

    def _give_up(self, kind: str, reason: str) -> None:
        where, note = self._where, f"No question of the kind {kind}: {reason}."
        if drawn := self._drawn[kind]:
            note = (
                f"Only {counted(drawn, 'question')} of the kind {kind} could be found in {where}."
            )
        elif self._named:
            raise InputError(note)
        self.notes.append(note)
        self._turns.popleft()

    def _next_of(self, kind: str) -> Question:
        row = KINDS[kind]
        if self._instance and (left_out := row.leaves_out & self._instance.features):
            labels = listed([feature.label for feature in Feature if feature in left_out])
            raise _NoMoment(f"such questions leave out {labels}, which {self._where} has")
        if row.ask:
            return self._find(row, [row.ask], row.needs)
        if not self._moves:
            # Each pair defeats both habits, 'the least value' and 'the least that is not tabu'.
            # After three pairs comes a move on which they agree, which keeps both under 65 %.
            pair = shuffled(self._draws, [Decider.TABU_LIST, Decider.ASPIRATION])
            wanted = [Decider.VALUE] if self._drawn[kind] % 7 == 6 else pair
            # One loop for both, so that the loop does not give the answer away.
            loops = shuffled(self._draws, [False, True])
            self._moves = [
                self._find(
                    row,
                    [partial(tabu_questions.move, wanted=each, inner=inner) for inner in loops],
                    row.needs + each.value,
                )
                for each in wanted
            ]
        return self._moves.pop()

    def _find(self, kind: Kind, ways_to_ask: Iterable[Ask], needs: str) -> Question:
        for ask in ways_to_ask:
            for attempt in range(_TRIES):
                if self._monitor.stop_reason:
                    raise InputError("The search for questions was stopped. Start it again.")
                if not attempt % 4:  # A new shop costs more than a new seed.
                    shop = self._instance or self._random_shop(kind)
                if question := ask(shop, self._draws):
                    right = question.options[question.answer].text
                    # Random shops never run out, so a rare repeat is better than an end.
                    if (mark := (question.text, question.picture, right)) not in self._seen or (
                        not self._instance and attempt > _TRIES // 2
                    ):
                        self._seen.add(mark)
                        return question
        raise _NoMoment(f"a search of {self._where} found no {needs}")

    def _random_shop(self, kind: Kind) -> Instance:
        return generate(
            None, seed=self._draws.between(0, SEEDS), name=None, **{**_SHOP, **kind.shop}
        )

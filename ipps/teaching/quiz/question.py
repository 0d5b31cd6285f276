"""A question as plain data. Only its picture is HTML; all else is plain text."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase as LETTERS
from typing import Any, TypeVar

import msgspec

from ipps.model.draws import Draws
from ipps.model.numbers import show

__all__ = [
    "LETTERS",
    "Option",
    "Question",
    "multiple_choice",
    "numbers_around",
    "one_of",
    "shuffled",
]

T = TypeVar("T")
_FEWEST_WRONG, _MOST_WRONG = 2, 3


class Option(msgspec.Struct, frozen=True, omit_defaults=True):
    """`mistake` is empty for the right option. Only a move has `value` and `tabu`."""

    text: str
    mistake: str = ""
    value: float | None = None
    tabu: bool | None = None


class Question(msgspec.Struct, frozen=True, omit_defaults=True):
    """`text`, `picture` and the options' `text` are all that may be shown before the answer."""

    kind: str
    text: str
    picture: str  # tables and SVG, with no script and nothing to load
    options: tuple[Option, ...]
    answer: int
    reason: str
    aspiration: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.answer < len(self.options) <= len(LETTERS):
            raise ValueError("the answer is not one of the options")

    @property
    def explanation(self) -> str:
        """Why the answer is right, and the mistake behind each other option."""
        wrong = (
            f"{letter}: {option.mistake}"
            for letter, option in zip(LETTERS, self.options, strict=False)
            if option.mistake
        )
        return " ".join([f"{LETTERS[self.answer]} is right. {self.reason}", *wrong])

    def to_dict(self) -> dict[str, Any]:
        """The form that `ipps quiz --json` prints."""
        plain: dict[str, Any] = msgspec.to_builtins(self)
        options = zip(LETTERS, plain["options"], strict=False)
        lettered = [{"letter": letter} | option for letter, option in options]
        return plain | {"options": lettered, "explanation": self.explanation}


def one_of(draws: Draws, items: Sequence[T]) -> T:
    return items[draws.between(0, len(items) - 1)]


def shuffled(draws: Draws, items: Sequence[T]) -> list[T]:
    return [items[index] for index in draws.shuffled(len(items), len(items))]


def numbers_around(
    draws: Draws, right: float, slips: Iterable[tuple[float | None, str]]
) -> list[Option]:
    """Wrong numbers, always with the first slip, that leave the right one at a random rank.

    Left to themselves they would let a habit such as 'the second largest' win.
    """
    mistakes: dict[float, str] = {}
    for number, mistake in slips:
        if number is not None and number != right:
            mistakes.setdefault(number, mistake)
    first, rest = list(mistakes)[:1], list(mistakes)[1:]
    below = draws.between(0, _MOST_WRONG - 1)
    chosen = first + [number for number in rest if number < right][:below]
    chosen += [number for number in rest if number > right][: _MOST_WRONG - 1 - below]
    if len(chosen) < _FEWEST_WRONG:
        chosen = list(mistakes)
    return [Option(show(number), mistakes[number]) for number in chosen]


def multiple_choice(
    draws: Draws,
    kind: str,
    text: str,
    picture: str,
    right: Option,
    reason: str,
    wrong: Iterable[Option],
    aspiration: float | None = None,
) -> Question | None:
    """With the first few `wrong` options that differ, shuffled. None if there are too few."""
    distinct = {right.text: right}
    for option in wrong:
        distinct.setdefault(option.text, option)
    if len(distinct) <= _FEWEST_WRONG:
        return None
    options = shuffled(draws, list(distinct.values())[: 1 + _MOST_WRONG])
    return Question(kind, text, picture, tuple(options), options.index(right), reason, aspiration)

"""A question as plain data. Only its picture is HTML; all else is plain text."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase as LETTERS
from typing import Any, TypeVar

import msgspec

from ipps.model.draws import Draws

__all__ = ["LETTERS", "Option", "Question", "multiple_choice", "one_of", "shuffled"]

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

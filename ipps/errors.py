"""The one family of errors that ipps raises for its users."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 20
LONGEST_MESSAGE = 4000  # characters


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong: where it is, and why."""

    place: str
    cause: str

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        if len(text) > LONGEST_MESSAGE:  # It quotes something huge.
            return f"{text[: LONGEST_MESSAGE - 300]} … {text[-297:]}"
        return text


class IppsError(Exception):
    """An error whose message is meant for the user."""


class InputError(IppsError, ValueError):
    """A file, instance or setting is refused. `problems` holds every cause found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem("", problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more problems")
        return "\n".join(lines)


class SizeLimitError(InputError):
    """A file announces more operations or machines than ipps takes."""


class SolveError(IppsError):
    """A method could not return a feasible schedule."""


class PluginError(InputError, SolveError):
    """A user's own method or rule went wrong. The message has their line, or the constraint."""

"""How long `ipps quiz` takes, and how often a habit wins: `python -m benchmarks.questions`."""

import json
import subprocess
import sys
import time
from statistics import mean, median
from typing import Any

QUESTIONS, SEEDS = 60, range(1, 11)


def quiz(seed: int) -> tuple[float, list[dict[str, Any]]]:
    """The seconds of the whole command, and its questions."""
    flags = ["--questions", str(QUESTIONS), "--seed", str(seed), "--json"]
    started = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-m", "ipps", "quiz", *flags])
    return time.perf_counter() - started, json.loads(printed)


def least_wins(question: dict[str, Any], skipping_tabu: bool) -> bool:
    """A tie counts as a win for the habit."""
    options = [each for each in question["options"] if not (skipping_tabu and each["tabu"])]
    right = question["options"][question["answer"]]
    return right in options and right["value"] == min(each["value"] for each in options)


def main() -> None:
    quiz(0)  # compiles
    seconds, quizzes = zip(*map(quiz, SEEDS), strict=True)
    print(f"{QUESTIONS} questions: median {median(seconds):.1f} s, longest {max(seconds):.1f} s")
    moves = [question for each in quizzes for question in each if question["kind"] == "move"]
    for habit, skipping_tabu in (("the least value", False), ("the least that is not tabu", True)):
        share = mean(least_wins(question, skipping_tabu) for question in moves)
        print(f"{habit}: right in {share:.0%} of {len(moves)} move questions")


if __name__ == "__main__":
    main()

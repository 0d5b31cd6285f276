"""A part and its operation in one id, such as j0102, O21 or J2-O1."""

import re
from collections.abc import Sequence

_SEPARATED = re.compile(
    r"\(?(.{1,200}?)(?:[-_.,/: ]+[^\W\d_]{0,9}|(?<=\d)[^\W\d_]{1,9}) ?(\d{1,6})\)?"
)
_JOINED = [re.compile(rf"(\D{{0,20}}\d{{1,9}})(\d{{{digits}}})") for digits in (3, 2, 1)]
_OF_AN_OPERATION = re.compile(r"(?:o|op|operation|t|task)[-_ ]?(\d+)", re.IGNORECASE)


def parts_of(ids: Sequence[str], told: bool = False) -> dict[str, str] | None:
    """The part of each id, if they are plainly made of a part and a step, or we are `told` so."""
    distinct = list(dict.fromkeys(ids))
    for pattern in (_SEPARATED, *_JOINED):
        found = [split for text in distinct if (split := pattern.fullmatch(text))]
        if len(found) < len(distinct):
            continue
        steps: dict[str, list[int]] = {}
        for split in found:
            steps.setdefault(split[1], []).append(int(split[2]))
        is_plain = _are_steps(steps) and (told or pattern is _SEPARATED or not _count_up(found))
        if is_plain or (told and pattern is _SEPARATED):
            return {split[0]: _part_name(split[1]) for split in found}
    return None


def _are_steps(steps: dict[str, list[int]]) -> bool:
    """Every part counts alike: 0, 1, 2 or 1, 2, 3 or 10, 20, 30."""
    lists = [sorted(numbers) for numbers in steps.values()]
    if not lists or max(map(len, lists)) < 2 or not (lists[1:] or re.search(r"\d", min(steps))):
        return False
    first = lists[0][0]
    stride = 10 if first == 10 else 1
    expected = (list(range(first, first + stride * len(each), stride)) for each in lists)
    return first in (0, 1, 10) and lists == list(expected)


def _count_up(found: Sequence[re.Match[str]]) -> bool:
    """True of J01 to J20, which are twenty jobs."""
    numbers = sorted(int(re.sub(r"\D", "", split[0])) for split in found)
    return numbers[-1] - numbers[0] == len(numbers) - 1


def _part_name(stem: str) -> str:
    number = _OF_AN_OPERATION.fullmatch(stem)
    return f"P{number[1]}" if number else stem

"""Parameters as the user types them: one value for `--set`, or several for `--vary`."""

import json
from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

from ipps.errors import InputError, Problem
from ipps.search.methods import find_method

MOST_SETTINGS = 36


def parse_value(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def parse_values(text: str) -> list[Any]:
    return [parse_value(word.strip()) for word in text.split(",") if word.strip()]


def value_text(value: Any) -> str:
    """What `parse_value` reads back."""
    return value if isinstance(value, str) else json.dumps(value)


def combinations(
    method: str, varied: Mapping[str, Sequence[Any]], fixed: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """Every combination of the varied values, each checked together with the fixed ones."""
    if (count := prod(map(len, varied.values()))) > MOST_SETTINGS:
        cause = f"the varied values make {count:,} settings, past the limit of {MOST_SETTINGS}"
        raise InputError(Problem(method, cause))
    for name, values in varied.items():
        place = f"{method}.{name}"
        if name in fixed:
            raise InputError(Problem(place, "it is both set and varied; choose one"))
        if len(values) < 2:
            raise InputError(Problem(place, "give two values or more, with commas between them"))
        if twice := [value for at, value in enumerate(values) if value in values[:at]]:
            raise InputError(Problem(place, f"{value_text(twice[0])} is given twice"))
    settings = [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]
    for setting in settings:
        find_method(method).load().Parameters.from_mapping({**fixed, **setting})
    return settings


def setting_text(setting: Mapping[str, Any], joint: str = ", ") -> str:
    return joint.join(f"{name}={value_text(value)}" for name, value in setting.items())

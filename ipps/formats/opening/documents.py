"""What the JSON formats share: careful parsing, the version check and messages with a place."""

import json
import re
from collections import Counter
from typing import Any, TypeVar

import msgspec

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes, quoted

T = TypeVar("T")

# An instance at the limits has about 50,000 lists and objects.
_MOST_CONTAINERS = 200_000
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_LOOSE_END = re.compile(r"(/[/*]|,\s*[\]}].?|,.)\Z", re.DOTALL)
_COMMENT = r"//.*+|/\*(?s:.*?)(?:\*/|\Z)"
_NOT_JSON = re.compile(rf"{_STRING.pattern}|{_COMMENT}|,(?=(?:\s++|{_COMMENT})*+[\]}}])")
_KINDS = {
    "str": "text",
    "int": "a number",
    "float": "a number",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
}


def parse(text: str, notes: Notes | None = None) -> Any:
    """With `notes`, comments and a comma after the last item are forgiven."""
    # Parsed, a list takes thirty times the room of its brackets, so count them first.
    if _containers(text) > _MOST_CONTAINERS < _containers(_STRING.sub("", text)):
        raise InputError(f"the file is past the limit of {_MOST_CONTAINERS:,} lists and objects")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if notes is not None and _LOOSE_END.search(text, max(0, error.pos - 200), error.pos + 2):
            notes.add("Comments, and commas after a last item, are not JSON and were passed over.")
            return parse(_NOT_JSON.sub(_blanked, text))
        place = f"line {error.lineno}, column {error.colno}"
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(Problem(place, f"this is not valid JSON ({cause})")) from None
    except InputError:
        raise
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError:
        raise InputError("the JSON holds a number that is too long to read") from None


def dump(document: Any) -> bytes:
    return (json.dumps(document, indent=1, ensure_ascii=False) + "\n").encode()


def check_version(document: Any, format_name: str, newest: int) -> None:
    """Refuse another format or a newer version, before its unknown keys would be."""
    if not isinstance(document, dict):
        raise InputError(f'expected a JSON object with "format": "{format_name}"')
    if (found := document.get("format", format_name)) != format_name:
        raise InputError(Problem("format", f"it is {quoted(found)}, not '{format_name}'"))
    version = document.get("version", 1)
    if isinstance(version, str) and re.fullmatch("[0-9]{1,9}", version):
        version = int(version)
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(Problem("version", f"{quoted(version)} is not a version number"))
    if version > newest:
        cause = f"version {version} is newer than this ipps reads ({newest}); upgrade ipps"
        raise InputError(Problem(format_name, cause))


def convert(document: Any, shape: type[T], notes: Notes) -> T:
    """The document as typed structs."""
    try:
        try:
            return msgspec.convert(document, shape)
        except msgspec.ValidationError as strict:
            converted = msgspec.convert(document, shape, strict=False)
            place = _problem(strict, document).place
            notes.add(f"Numbers stored as text were read as numbers, first at {place}.")
            return converted
    except msgspec.ValidationError as error:
        raise InputError(_problem(error, document)) from None
    except UnicodeError:
        raise InputError("the JSON holds half of a Unicode character") from None


def _blanked(found: re.Match[str]) -> str:
    """Spaces keep the lines and columns of later messages right."""
    return found[0] if found[0].startswith('"') else re.sub(".", " ", found[0])


def _containers(text: str) -> int:
    return text.count("{") + text.count("[")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        place = quoted(json.dumps(result, ensure_ascii=False), 60)
        raise InputError(Problem(f"the object {place}", f"the key {quoted(key)} is given twice"))
    return result


def _problem(error: msgspec.ValidationError, document: Any) -> Problem:
    """Turn msgspec's '... - at `$.parts[0].due`' into 'part P1, due: ...'."""
    cause, _, path = str(error).partition(" - at `$")
    steps = []
    for key, index in re.findall(r"\.?(\w*)(?:\[(\d+)\]|\[\.\.\.\]|(?=[.`]))", path):
        document = document.get(key) if key and isinstance(document, dict) else document
        if index and isinstance(document, list):
            document = document[int(index)]
            name = document.get("name") if isinstance(document, dict) else None
            label = quoted(name)[1:-1] if isinstance(name, str) else f"number {int(index) + 1}"
            steps.append(f"{key[:-1] if key.endswith('s') else 'entry'} {label}")
        elif key:
            steps.append(key)
    if key_problem := re.match(r"Object (contains unknown|missing required) field `(.*)`", cause):
        verdict = "unknown" if "unknown" in key_problem[1] else "missing"
        cause = f"the key {quoted(key_problem[2])} is {verdict}"
    elif types := re.match(r"Expected `(\w+).*`, got `(\w+)`", cause):
        expected = "str" if "str" in types[0].partition(",")[0] else types[1]
        cause = f"expected {_KINDS.get(expected, expected)}, not {_KINDS.get(types[2], types[2])}"
    return Problem(", ".join(steps), cause)

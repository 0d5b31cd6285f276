"""The two stored formats: the lecturer's key, and the answers that a student hands in."""

import zlib
from collections.abc import Sequence
from typing import Annotated, TypeVar

import msgspec

from ipps.errors import InputError
from ipps.formats.opening.opened_file import SIZE_LIMIT
from ipps.model.limits import MAX_FILE_BYTES
from ipps.teaching.quiz.question import Question

T = TypeVar("T")
KEY_FORMAT, ANSWERS_FORMAT, VERSION = "ipps-homework-key", "ipps-homework-answers", 1
_WHAT = {KEY_FORMAT: "a homework key", ANSWERS_FORMAT: "a file of answers"}
_Questions = Annotated[list[Question], msgspec.Meta(min_length=1)]


class Sheet(msgspec.Struct, frozen=True):
    """One student's homework. Its `id` is random, so it says nothing about the questions."""

    id: str
    name: str
    ids: dict[str, str]
    packed: bytes  # The questions, compressed, so that the key of a large class can be uploaded.

    @property
    def questions(self) -> list[Question]:
        text = zlib.decompressobj().decompress(self.packed, MAX_FILE_BYTES)
        questions: list[Question] = msgspec.json.decode(text, type=_Questions)
        return questions


class Key(msgspec.Struct, frozen=True, kw_only=True):
    format: str = KEY_FORMAT
    version: int = VERSION
    homework: str
    title: str
    sheets: Annotated[list[Sheet], msgspec.Meta(min_length=1)]

    def to_bytes(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self), indent=1)


class Answers(msgspec.Struct, frozen=True, kw_only=True):
    """`answers` has an option's index or None for each question. `saved` is ISO 8601, in UTC."""

    format: str = ANSWERS_FORMAT
    version: int = VERSION
    homework: str
    sheet: str
    name: str
    answers: list[int | None]
    saved: str = ""


class ForeignFile(InputError):
    """A file is whole, but not of the format that was asked for."""


def pack(questions: Sequence[Question]) -> bytes:
    return zlib.compress(msgspec.json.encode(questions))


def read_key(data: bytes) -> Key:
    key = _read(data, KEY_FORMAT, Key)
    try:
        for sheet in key.sheets:
            _ = sheet.questions
    except (zlib.error, msgspec.DecodeError, UnicodeError):
        raise InputError("it is damaged: a student's questions cannot be read") from None
    return key


def read_answers(data: bytes) -> Answers:
    return _read(data, ANSWERS_FORMAT, Answers)


def _read(data: bytes, format_name: str, kind: type[T]) -> T:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"it is past {SIZE_LIMIT}")
    data = data.removeprefix(b"\xef\xbb\xbf").strip()
    if not data:
        raise InputError("it is empty")
    if data.startswith(b"<") and ANSWERS_FORMAT.encode() in data:
        raise ForeignFile(
            "it is the page of questions, and not the file that Save my answers makes"
        )
    if not data.startswith(b"{"):
        raise ForeignFile(f"it is not {_WHAT[format_name]} from ipps")
    try:
        document = msgspec.json.decode(data)
        if (found := str(document.get("format"))) != format_name:
            other = f"{_WHAT[found]}, and " if found in _WHAT else ""
            raise ForeignFile(f"it is {other}not {_WHAT[format_name]} from ipps")
        if not isinstance(version := document.get("version"), int) or version < 1:
            raise InputError("it is damaged: it has no version")
        if version > VERSION:
            raise InputError(f"it has version {version}, which needs a newer ipps")
        return msgspec.convert(document, kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"it is damaged: {error}") from None

"""A visitor's work as named texts for their tab to hold, and a visitor made from such texts.

What comes back may hold anything, so it goes through the same checks as an uploaded file.
"""

import base64
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import msgspec

from ipps.errors import InputError
from ipps.formats import workspace
from ipps.formats.workspace import Position, Workspace
from ipps.model.limits import MAX_FILE_BYTES
from ipps.ui.session.addresses import Notice, example_workspace, runnable
from ipps.ui.session.visitors import MOST_SET_ASIDE, VIEW_PAGES, Visitor
from ipps.ui.text import md_error

VERSION = 1
_SETTINGS, _WORKSPACE, _DRAFT = "settings", "workspace", "draft"
_ASIDE = [f"aside-{number}" for number in range(MOST_SET_ASIDE)]
_MOST_SETTINGS_BYTES = 50_000
_Scalar = bool | int | float | str | None


class _Settings(msgspec.Struct):
    version: int
    views: dict[str, str]
    widgets: dict[str, _Scalar | list[_Scalar]]
    lineage: str = ""


def parts(visitor: Visitor) -> dict[str, str]:
    """The texts by name. One that is too large to come back is empty."""
    sources: dict[str, Workspace | bytes] = dict(zip(_ASIDE, visitor.set_aside, strict=False))
    # The position changes all the time. It comes back with the address, as a lesson's settings do.
    sources[_WORKSPACE] = replace(visitor.own_workspace, position=Position())
    if visitor.draft:
        sources[_DRAFT] = visitor.draft
    widgets = {key: value for key, value in visitor.settings.items() if _is_plain(value)}
    sources[_SETTINGS] = msgspec.json.encode(
        _Settings(VERSION, visitor.views, widgets, visitor.lineage)
    )

    earlier: list[tuple[Workspace | bytes, str]] = visitor.kept.get("browser_copy", [])
    packed = [
        (source, next((text for old, text in earlier if old == source), None) or _pack(source))
        for source in sources.values()
    ]
    visitor.kept["browser_copy"] = packed
    return {name: text for name, (_, text) in zip(sources, packed, strict=True)}


def restore(texts: Mapping[str, str]) -> tuple[Visitor, list[Notice]]:
    """A part that cannot be read costs only that part."""
    visitor, notices = Visitor(example_workspace()), list[Notice]()
    try:
        if texts.get(_WORKSPACE):
            visitor.workspace, notices = _workspace(texts[_WORKSPACE])
        if texts.get(_DRAFT):
            visitor.draft = _unpack(texts[_DRAFT], MAX_FILE_BYTES)
    except InputError as error:
        text = f"**The work that this tab held could not be restored.**\n\n{md_error(error)}"
        notices.append(Notice(text, warning=True))
    for name in filter(texts.get, _ASIDE):
        with suppress(InputError):
            visitor.set_aside.append(_workspace(texts[name])[0])
    with suppress(InputError, msgspec.DecodeError, UnicodeError):
        data = _unpack(texts.get(_SETTINGS, ""), _MOST_SETTINGS_BYTES)
        settings = msgspec.json.decode(data, type=_Settings)
        if settings.version <= VERSION:
            visitor.views = {k: v for k, v in settings.views.items() if k in VIEW_PAGES}
            visitor.settings, visitor.lineage = (
                settings.widgets,
                settings.lineage or visitor.lineage,
            )
    return visitor, notices


def reopen(visitor: Visitor, packed_workspace: str, packed_draft: str) -> list[Notice]:
    """Open one of the browser's recent shops. A damaged one raises, and changes nothing."""
    opened, notices = _workspace(packed_workspace)
    draft = _unpack(packed_draft, MAX_FILE_BYTES) if packed_draft else b""
    visitor.open(opened)
    if draft or visitor.unfinished:
        visitor.draft, visitor.unfinished = draft, None
        visitor.drafts_reopened += 1
    return notices


def _workspace(text: str) -> tuple[Workspace, list[Notice]]:
    return runnable(workspace.from_bytes(_unpack(text, MAX_FILE_BYTES)))


def _is_plain(value: Any) -> bool:
    items = value if isinstance(value, list | tuple) else [value]
    return all(item is None or type(item) in (bool, int, float, str) for item in items)


def _pack(source: Workspace | bytes) -> str:
    data = source if isinstance(source, bytes) else workspace.to_bytes(source)
    return base64.b64encode(zlib.compress(data, 3)).decode() if len(data) <= MAX_FILE_BYTES else ""


def _unpack(text: str, most: int) -> bytes:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.b64decode(text), most + 1)
    except (zlib.error, ValueError):
        raise InputError("the browser's copy is damaged") from None
    if len(data) > most:
        raise InputError(f"the browser's copy unpacks past the limit of {most:,} bytes")
    if not inflater.eof:
        raise InputError("the browser's copy was cut short")
    return data

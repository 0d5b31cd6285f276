"""Small pieces of HTML for pages and worksheets. Every user's name passes through `name`."""

import re
from collections.abc import Iterable, Sequence
from html import escape, unescape

from ipps.charts.theme import part_colours, shortened
from ipps.model.instance import Instance
from ipps.model.numbers import show

# A move in pieces: operations by their numbers from 1, and text.
Phrase = list[int | str]


def name(text: str) -> str:
    """A user's name as HTML. `bdi` keeps a right-to-left name from reordering its sentence."""
    return f"<bdi>{escape(text)}</bdi>"


def plain_text(html: str) -> str:
    """The words of HTML that was made here, where no bracket stands outside a tag."""
    return unescape(re.sub("<[^>]*>", "", html))


def tag(text: str, colour: str = "") -> str:
    return f'<span class="tag {colour}">{text}</span>'


def soft(text: object) -> str:
    return f'<span class="soft">{text}</span>'


def card(label: str, figure: object, aside: str = "", style: str = "", below: str = "") -> str:
    """One large number under its label."""
    return (
        f'<div class="panel {style}"><header><b>{label}</b></header>'
        f"<p><big>{figure}</big> {aside}</p>{below}</div>"
    )


def meter(share: float) -> str:
    """A bar that is filled to a share from 0 to 1."""
    return f'<div class="meter wide"><div style="width:{100 * share:.0f}%"></div></div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """An HTML table of cells that are HTML already."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
    return (
        f'<table class="plain {style}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    )


def number(value: float) -> str:
    return f"<b>{show(value)}</b>"


def phrase(entry: Sequence[int | str]) -> Phrase:
    """A tabu entry: a swap of two operations, an operation's machine, or a choice's way."""
    if len(entry) == 3:
        return [f"{entry[0]}: {entry[1]}", "→", entry[2]]
    return [entry[0], "→" if isinstance(entry[1], str) else "↔", entry[1]]


class Badges:
    """Operations as their numbers on their parts' colours, as in the charts."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._colours = instance, part_colours(instance)

    def __call__(self, number: int) -> str:
        part, operation = self._instance.operations[number - 1]
        title = escape(f"{part.name} · {operation.name}")
        look = f'style="background:{self._colours[part.name]}" title="{title}"'
        return f'<span class="op" data-op="{number}" {look}>{number}</span>'

    def named(self, number: int) -> str:
        operation = self._instance.operations[number - 1][1]
        return f"{self(number)}&nbsp;{name(shortened(operation.name))}"

    def part(self, part: str) -> str:
        return f'<span class="swatch" style="background:{self._colours[part]}"></span>{name(part)}'

    def phrase(self, pieces: Phrase, named: bool = True) -> str:
        badge = self.named if named else self
        html = (badge(p) if isinstance(p, int) else name(shortened(p, 30)) for p in pieces)
        gap = "&thinsp;" if {"↔", "→"} & set(pieces) else " "
        return f'<span class="move">{gap.join(html)}</span>'

    def move(self, entry: Sequence[int | str], named: bool = True) -> str:
        return self.phrase(phrase(entry), named)

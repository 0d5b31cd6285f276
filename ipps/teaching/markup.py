"""Small pieces of HTML for pages and worksheets. Every user's name passes through `name`."""

from collections.abc import Iterable, Sequence
from html import escape

from ipps.charts.theme import part_colours
from ipps.model.instance import Instance


def name(text: str) -> str:
    """A user's name as HTML. `bdi` keeps a right-to-left name from reordering its sentence."""
    return f"<bdi>{escape(text)}</bdi>"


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


def table(header: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """An HTML table of cells that are HTML already."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
    return (
        f'<table class="plain {style}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    )


class Badges:
    """Operations as their numbers on their parts' colours, as in the charts."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._colours = instance, part_colours(instance)

    def __call__(self, number: int) -> str:
        part, operation = self._instance.operations[number - 1]
        title = escape(f"{part.name} · {operation.name}")
        colour = self._colours[part.name]
        return f'<span class="op" style="background:{colour}" title="{title}">{number}</span>'

    def named(self, number: int) -> str:
        return f"{self(number)}&nbsp;{name(self._instance.operations[number - 1][1].name)}"

    def part(self, part: str) -> str:
        return f'<span class="swatch" style="background:{self._colours[part]}"></span>{name(part)}'

    def move(self, entry: tuple[int, int] | tuple[int, str]) -> str:
        """A swap of two operations, or an operation going to a machine."""
        operation, other = entry
        rest = f"→{name(other)}" if isinstance(other, str) else f"↔{self(other)}"
        return f'<span class="move">{self(operation)}{rest}</span>'

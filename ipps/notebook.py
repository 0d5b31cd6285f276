"""How instances and results show themselves in a notebook. Users' names stay text."""

from collections.abc import Iterable, Sequence
from html import escape

from ipps.model.features import SHOP_LIMITS, Feature
from ipps.model.instance import Instance, Operation
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective
from ipps.search.solving import Result

_MOST_ROWS = 30


def _text(value: object) -> str:
    """A notebook would typeset what stands between dollar signs."""
    text = show(value) if isinstance(value, int | float) else str(value)
    return escape(text).replace("$", "<span>$</span>")


def _table(header: Sequence[str], rows: Sequence[Iterable[object]], total: int) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        opening = f'<{tag} style="text-align: left">'
        return f"<tr>{''.join(f'{opening}{_text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    more = f"<p>… and {counted(total - len(rows), 'more operation')}</p>" * (total > len(rows))
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>{more}"


def _times(operation: Operation) -> str:
    return ", ".join(f"{machine} {show(time)}" for machine, time in operation.times.items())


def instance_html(instance: Instance) -> str:
    shown = instance.operations[:_MOST_ROWS]
    columns: dict[str, Sequence[object]] = {
        "No.": range(1, len(shown) + 1),
        "Part": [part.name for part, _ in shown],
        "Operation": [op.name for _, op in shown],
        "Machines and times": [_times(op) for _, op in shown],
        "After": [", ".join(op.after) for _, op in shown],
        "When": [", ".join(map(": ".join, op.when.items())) for _, op in shown],
        "Family": [op.family or "" for _, op in shown],
        "Uses": [", ".join(f"{n} × {name}" for name, n in op.uses.items()) for _, op in shown],
        "Part needs": [", ".join(part.needs) for part, _ in shown],
        "Release": [part.release or "" for part, _ in shown],
        "Due": ["" if part.due is None else part.due for part, _ in shown],
    }
    used = {name: cells for name, cells in columns.items() if any(cell != "" for cell in cells)}
    counts = {"part": len(instance.parts), "machine": len(instance.machines)}
    facts = [counted(count, noun) for noun, count in (counts | {"operation": instance.tor}).items()]
    if external := sum(machine.external for machine in instance.machines):
        facts[1] += f" ({external} external)"
    noted = instance.features & {Feature.SETUPS, *SHOP_LIMITS}
    facts += [f"with {feature.label}" for feature in Feature if feature in noted]
    table = _table(list(used), list(zip(*used.values(), strict=True)), instance.tor)
    heading = f"<p><b>{_text(instance.name)}</b>: {', '.join(facts)}</p>"
    return f"<div>{heading}{table}{_notes(instance.notes)}</div>"


def result_html(result: Result) -> str:
    others = (o for o in Objective if o is not result.objective)
    also = ", ".join(f"{o.label.lower()} {show(result.measures.value(o))}" for o in others)
    heading = (
        f"<p><b>{result.objective.label} {show(result.value)}</b> ({result.quality}); {also}<br>"
        f"{_text(result.method)}, seed {result.seed}, {result.effort}. "
        f"It ended because {result.stop_reason.explanation}.</p>"
    )
    rows = [vars(entry).values() for entry in result.schedule[:_MOST_ROWS]]
    table = _table(["Part", "Operation", "Machine", "Start", "End"], rows, len(result.schedule))
    return f"<div>{heading}{_notes(result.notes)}{table}</div>"


def _notes(notes: Iterable[str]) -> str:
    return "".join(f"<p><i>{_text(note)}</i></p>" for note in notes)


def install() -> None:
    """Give both classes the method that notebooks look for. They need not import this module."""
    Instance._repr_html_ = instance_html  # type: ignore[attr-defined]
    Result._repr_html_ = result_html  # type: ignore[attr-defined]

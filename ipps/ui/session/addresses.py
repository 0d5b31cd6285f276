"""The state of a visitor's page, to and from a URL."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ipps.errors import InputError
from ipps.formats import examples, links
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.workspace import Position, Workspace
from ipps.model.objectives import Objective
from ipps.search.methods import METHODS
from ipps.search.solving import Budget
from ipps.ui.session import lesson_settings
from ipps.ui.session.visitors import VIEW_PAGES, Visitor
from ipps.ui.text import md, md_error

_USUAL_METHOD = "tabu"
_LONGEST_VIEW = 40


class Notice(NamedTuple):
    text: str  # Markdown
    warning: bool = False


def example_workspace(key: str = examples.DEFAULT) -> Workspace:
    example = examples.EXAMPLES[key]
    return Workspace(examples.load(key), objective=example.objective, seed=example.seed)


def runnable(workspace: Workspace) -> tuple[Workspace, list[Notice]]:
    """Judge the run in a workspace that came from outside. A method's name loads no code."""
    Objective.parse(workspace.objective)
    Budget(seed=workspace.seed)
    given = {method: dict(values) for method, values in workspace.parameters.items() if values}
    named = dict.fromkeys([workspace.method, *given])
    missing = [f"method {quoted(method)}" for method in named if method not in METHODS]
    parameters = {}
    for method in filter(METHODS.__contains__, given):
        kind, values = METHODS[method].load().Parameters, given[method]
        rule = kind.specs().get("rule")  # A plugin may add rules too.
        if rule and isinstance(values.get("rule"), str) and values["rule"] not in rule.choices:
            missing.append(f"rule {quoted(values.pop('rule'))}")
            if method == workspace.method:
                workspace = replace(workspace, position=Position())
        parameters[method] = kind.from_mapping(values).changed()
    workspace, instead = replace(workspace, parameters=parameters), "Everything else was opened."
    if workspace.method not in METHODS:
        workspace = replace(workspace, method=_USUAL_METHOD, position=Position())
        instead = f"The method here is now {METHODS[_USUAL_METHOD].label}."
    text = (
        f"**This server has no {md(listed(missing))}.** {instead} If that comes from a plugin, "
        "start ipps with `ipps app --plugin FILE` and open this again."
    )
    return workspace, [Notice(text, warning=True)] if missing else []


def query_of(visitor: Visitor, page: str) -> dict[str, str]:
    workspace = visitor.workspace
    return (links.to_query(workspace) or links.to_stub(workspace)) | visitor.views_of(page)


def follow(
    visitor: Visitor, query: Mapping[str, str], page: str, keep_edits: bool = False
) -> list[Notice]:
    """Go where `query`, which may hold anything, says. It adds nothing to the history.

    With `keep_edits`, an address from before the instance was edited does not undo the edits.
    """
    turns, notices = visitor.turns, list[Notice]()
    try:
        if named := _workspace(visitor, query, keep_edits):
            named, notices = runnable(named)
            _open(visitor, named, query.get(lesson_settings.LINK_KEY) == "1")
    except InputError as error:
        notices = [Notice(f"**This link could not be opened.**\n\n{md_error(error)}", True)]
    whole = links.is_link(query) or links.TOO_LARGE in query
    for name, owner in VIEW_PAGES.items():
        if name in query or (whole and owner == page):
            visitor.set_view(name, query.get(name, "")[:_LONGEST_VIEW] or None)
    visitor.turns = turns
    return notices


def _open(visitor: Visitor, named: Workspace, is_lesson: bool) -> None:
    """An address names the parameters of one method, so those of the others stay."""
    current, lesson = visitor.workspace, visitor.lesson
    stays = is_lesson and lesson_settings.same_run(named, current)
    held = current if stays else visitor.own_workspace
    others = {m: v for m, v in held.parameters.items() if m != named.method}
    named = replace(named, parameters={**others, **named.parameters})
    if is_lesson and not (stays and lesson):
        visitor.open_lesson(named)
    else:
        visitor.open(named)
        visitor.lesson = lesson if stays else None  # The player has only moved within the lesson.


def _workspace(visitor: Visitor, query: Mapping[str, str], keep_edits: bool) -> Workspace | None:
    if links.is_link(query):
        named = links.from_query(query)
        edited = keep_edits and links.fingerprint(named.instance) in visitor.edited_from
        return None if edited and named.instance != visitor.instance else named
    if (fingerprint := query.get(links.TOO_LARGE)) is None:
        return None
    for held in (visitor.workspace, *visitor.set_aside):
        if links.fingerprint(held.instance) == fingerprint:
            return links.from_stub(query, held)
    if fingerprint in visitor.edited_from:
        return None
    raise InputError(
        "Its instance is too large to travel in a link. "
        "Open the workspace file under Share instead."
    )

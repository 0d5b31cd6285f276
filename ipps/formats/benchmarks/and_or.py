"""Read `.ipps` files: an AND/OR network for each part, in the sections out, in and info."""

import re
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from operator import itemgetter

from ipps.formats.benchmarks.number_lines import (
    Line,
    NumberFile,
    first_lines,
    number_file,
)
from ipps.formats.matrices.numbering import Work
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.limits import MAX_NESTING, MAX_OPERATIONS
from ipps.model.numbers import chained

SECTIONS = ("out", "in", "info")
_WITHOUT_WORK = ("start", "end", "supernode")
_MOST_NODES, _MOST_ARCS = 4 * MAX_OPERATIONS, 50 * MAX_OPERATIONS
_SUCCESSOR = re.compile(r"\(([^()]*)\)|([^\s,]+)")

_Fork = tuple[int, tuple[int, ...]]  # a node, and the successors of which one is taken
_Branches = dict[_Fork, frozenset[int]]


@dataclass
class _Node:
    line: Line
    kind: str = ""  # one of _WITHOUT_WORK, or empty for an operation
    work: Work | None = None
    out: Line | None = None
    arcs: list[tuple[int, _Fork | None]] = field(default_factory=list)  # those that end here


def fit(opened_files: OpenedFiles) -> Fit:
    words = [line.text[:10].casefold().strip(" :") for line in first_lines(opened_files)[1:2]]
    return Fit.SURE if words and words[0] in SECTIONS else Fit.NO


def read(opened_files: OpenedFiles) -> Instance:
    file = number_file(opened_files)
    file.show("Numbers of parts, machines and nodes", [file.header])
    _, machine_count = file.jobs_and_machines()
    sections = _sections(file)
    file.show("Each node's successors", sections["out"][:6])
    file.show("Each node's machines and times", sections["info"][:6])
    nodes = _nodes(file, sections["info"])
    _connect(file, sections["out"], nodes)
    starts = [number for number, node in nodes.items() if node.kind == "start"]
    for what, words, found in (("parts", 1, len(starts)), ("nodes", 3, len(nodes))):
        announced = file.header.words(words)[words - 1 :]
        if announced and file.whole(file.header, announced[0], f"the number of {what}") != found:
            file.header.refuse(f"it announces {announced[0]} {what}, but info lists {found:,}")
    if not (work := [node.work for node in nodes.values() if node.work]):
        file.header.refuse("no node is an operation")
    machines = file.machines(work, machine_count, usual_first=1)
    groups = _groups(nodes, starts)
    parts = [_part(file, f"P{n}", nodes, groups[s], machines) for n, s in enumerate(starts, 1)]
    return Instance(file.name, machines, parts)


def _sections(file: NumberFile) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    current = None
    for line in file.body():
        if (word := line.text[:10].casefold().strip(" :")) in SECTIONS:
            if word in sections:
                line.refuse(f"this is a second section {word}")
            current = sections[word] = []
        elif current is None:
            line.refuse("expected the word out, which opens the list of successors")
        elif len(current) == _MOST_NODES:
            line.refuse(f"it is past the limit of {MAX_OPERATIONS:,} operations")
        else:
            current.append(line)
    if missing := [name for name in ("out", "info") if name not in sections]:
        file.header.refuse(f"no section {listed(missing)} follows")
    return sections


def _nodes(file: NumberFile, lines: list[Line]) -> dict[int, _Node]:
    file.check_size(file.header, sum(line.text[-1].isdigit() for line in lines), 0)
    nodes: dict[int, _Node] = {}
    for line in lines:
        first, *rest = line.words()
        if (number := file.whole(line, first, "a node's number")) in nodes:
            line.refuse(f"node {number} is also on line {nodes[number].line.number}")
        if len(rest) == 1 and rest[0].casefold() in _WITHOUT_WORK:
            nodes[number] = _Node(line, rest[0].casefold())
            continue
        words = iter(rest)
        nodes[number] = _Node(line, work=file.work(line, words, f"node {number}"))
        if next(words, None) is not None:
            line.refuse(f"numbers are left over after the machines of node {number}")
    return nodes


def _connect(file: NumberFile, lines: list[Line], nodes: dict[int, _Node]) -> None:
    def known(line: Line, word: str) -> int:
        if (number := file.whole(line, word, "a node's number")) not in nodes:
            line.refuse(f"node {number} is not listed under info")
        return number

    count = 0
    for line in lines:
        if (count := count + line.text.count(",") + len(line.words())) > _MOST_ARCS:
            line.refuse(f"it is past the limit of {_MOST_ARCS:,} arcs")
        first, _, rest = line.text.replace("\t", " ").partition(" ")
        source = known(line, first)
        nodes[source].out = line
        for group, single in _SUCCESSOR.findall(rest):
            if single:
                nodes[known(line, single)].arcs.append((source, None))
                continue
            heads = tuple(dict.fromkeys(known(line, w) for w in group.replace(",", " ").split()))
            if len(heads) < 2:
                line.refuse(f"the choice {quoted(f'({group})')} needs at least two ways")
            fork = source, heads
            for head in heads:
                nodes[head].arcs.append((source, fork))


def _groups(nodes: dict[int, _Node], starts: list[int]) -> dict[int, list[int]]:
    """The nodes of each part in precedence order, by the part's start."""
    network = {number: [source for source, _ in node.arcs] for number, node in nodes.items()}
    try:
        order = list(TopologicalSorter(network).static_order())
    except CycleError as error:
        cycle = error.args[1]
        part = max(1, sum(start <= min(cycle) for start in starts))
        path = chained(cycle, "→")
        (nodes[cycle[0]].out or nodes[cycle[0]].line).refuse(
            f"the nodes of part P{part} form a cycle: {path}"
        )
    groups: dict[int, list[int]] = {start: [] for start in starts}
    start_of: dict[int, int] = {}
    for number in order:
        found = {start_of[source] for source in network[number]} | (groups.keys() & {number})
        if len(found) != 1:
            how = "more than one start leads" if found else "no start leads"
            nodes[number].line.refuse(f"{how} to node {number}")
        start_of[number] = found.pop()
        groups[start_of[number]].append(number)
    return groups


def _branches(nodes: dict[int, _Node], order: list[int]) -> dict[int, _Branches]:
    """For each node, the forks that are still open there, with the branches that lead to it."""
    found: dict[int, _Branches] = {}
    for number in order:
        paths = [
            found[source] | {fork: frozenset([number])} if fork else found[source]
            for source, fork in nodes[number].arcs
        ]
        found[number] = {
            fork: taken
            for fork in (paths[0] if paths else ())
            if all(fork in path for path in paths)
            and len(taken := frozenset().union(*(path[fork] for path in paths))) < len(fork[1])
        }
        if len(found[number]) > MAX_NESTING:
            nodes[number].line.refuse(f"it is past the limit of {MAX_NESTING} nested choices")
    return found


def _part(
    file: NumberFile, name: str, nodes: dict[int, _Node], order: list[int], machines: list[Machine]
) -> Part:
    branches = _branches(nodes, order)
    ways = {
        number: {fork: min(taken) for fork, taken in branches[number].items() if len(taken) == 1}
        for number in order
    }
    worked = {way for number in order if nodes[number].work for way in ways[number].items()}
    forks = sorted({fork for fork, _ in worked})
    choices = {fork: f"choice {position}" for position, fork in enumerate(forks, 1)}

    def when(taken: dict[_Fork, int]) -> dict[str, str]:
        return {choices[fork]: f"via {head}" for fork, head in taken.items() if fork in choices}

    operations: list[tuple[int, Operation]] = []
    latest: dict[int, list[str]] = {}  # the operations that a successor of this node comes after
    arc_count = 0
    for number in order:
        node, after = nodes[number], list[str]()
        for source, fork in node.arcs:
            if fork in choices and (fork, number) not in worked:
                # A way needs an operation. One of no time that can run anywhere delays nothing.
                idle = dict.fromkeys((machine.name for machine in machines), 0)
                skip, taken = f"Skip {source}-{number}", ways[source] | {fork: number}
                operations.append((source, Operation(skip, idle, latest[source], when(taken))))
                after.append(skip)
                file.notes.add(f"A branch with no work has an operation of time 0: {skip}.", "skip")
            else:
                after += latest[source]
        latest[number] = after = list(dict.fromkeys(after))
        if (arc_count := arc_count + len(after)) > _MOST_ARCS:
            node.line.refuse(f"it is past the limit of {_MOST_ARCS:,} arcs")
        if node.work:
            latest[number] = [f"O{number}"]
            operation = Operation(f"O{number}", node.work.named(), after, when(ways[number]))
            operations.append((number, operation))
            if len(ways[number]) < len(branches[number]):
                file.notes.add(
                    f"Warning: node {number} lies on some branches of a choice but not on all. "
                    "It belongs to none of them, and so is done whichever is taken.",
                    "partial join",
                )
    return Part(name, [operation for _, operation in sorted(operations, key=itemgetter(0))])

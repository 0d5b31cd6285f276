"""The arc-list format of Birgin et al.: the arcs, then each operation's machines, all from 0.

A matrix of travel times may follow, with the earlier machine in the row.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ipps.formats.benchmarks.number_lines import (
    Line,
    NumberFile,
    first_lines,
    number_file,
    words_of,
)
from ipps.formats.matrices.numbering import Work
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.numbers import chained

if TYPE_CHECKING:
    import networkx as nx


def fit(opened_files: OpenedFiles) -> Fit:
    return (
        Fit.LIKELY
        if _starts_arcs(first_lines(opened_files)) or _starts_lower(opened_files)
        else Fit.NO
    )


def read(opened_files: OpenedFiles) -> Instance:
    """Each connected network is a part."""
    import networkx as nx

    file = _from_header(opened_files)
    network, works, machines = _network(file)

    def operation(number: int) -> Operation:
        after = [f"O{earlier}" for earlier in network.predecessors(number)]
        return Operation(f"O{number}", works[number].named(), after)

    components = sorted(map(sorted, nx.weakly_connected_components(network)))
    parts = [Part(f"P{n}", list(map(operation, group))) for n, group in enumerate(components, 1)]
    file.notes.add(
        "Each connected group of operations is a part, which is on one machine at a time. "
        "Published values let its branches run in parallel: for that, use --layout assembly."
    )
    return Instance(file.name, machines, parts)


def read_assembly(opened_files: OpenedFiles) -> Instance:
    """Each stretch without a fork or a join is a part, which needs the parts that lead to it."""
    import networkx as nx

    file = _from_header(opened_files)
    network, works, machines = _network(file)
    if not nx.is_directed_acyclic_graph(network):
        cycle = [f"O{earlier}" for earlier, _ in nx.find_cycle(network)]
        file.header.refuse(f"the arcs form a cycle: {chained([*cycle, cycle[0]], '→')}")
    follower = {
        earlier: later
        for earlier, later in network.edges
        if network.out_degree(earlier) == network.in_degree(later) == 1
    }
    stretches = [[first] for first in sorted(set(network) - set(follower.values()))]
    for stretch in stretches:
        while stretch[-1] in follower:
            stretch.append(follower[stretch[-1]])
    names = {stretch[-1]: f"P{number}" for number, stretch in enumerate(stretches, 1)}

    def part(stretch: list[int]) -> Part:
        operations = [
            Operation(f"O{number}", works[number].named(), [f"O{stretch[i - 1]}"][:i])
            for i, number in enumerate(stretch)
        ]
        needs = [names[earlier] for earlier in network.predecessors(stretch[0])]
        return Part(names[stretch[-1]], operations, needs=needs)

    file.notes.add("Each branch of a network is a part, which needs the branches that lead to it.")
    return Instance(file.name, machines, list(map(part, stretches)))


def _starts_arcs(lines: list[Line]) -> bool:
    """True of three counts, of which the second says how many pairs of operations follow."""
    counts = lines[0].words(4) if lines else []
    if len(counts) != 3 or not all(word.isdecimal() and len(word) < 13 for word in counts):
        return False
    arcs = [line.words(4) for line in lines[1 : 1 + int(counts[1])]]
    pairs = [
        len(ends) in (2, 3) and list(map(is_number, ends)) == [True, True, False][: len(ends)]
        for ends in arcs
    ]
    return (
        bool(lines[1:])
        and int(counts[0]) > 0
        and (not arcs or (pairs[0] and sum(pairs) >= len(pairs) / 4))
    )


def _starts_lower(opened_files: OpenedFiles) -> bool:
    """True where the second line has the counts, and they account for every line below it."""
    lines = first_lines(opened_files)
    if _starts_arcs(lines) or not _starts_arcs(lines[1:]):
        return False
    operations, arcs, machines = map(int, lines[1].words())
    return sum(1 for _ in number_file(opened_files).body()) - 1 - arcs - operations in (0, machines)


def _from_header(opened_files: OpenedFiles) -> NumberFile:
    file, lines = number_file(opened_files), first_lines(opened_files)
    if _starts_lower(opened_files):
        file.show("Not used", lines[:1], used=False)
        file.found.doubt(f"Warning: line {file.header.number}, above the counts, is not used.")
        file.header = lines[1]
    if len(file.header.words()) != 3:
        file.header.refuse("expected the numbers of operations, arcs and machines")
    file.show("Numbers of operations, arcs and machines", [file.header])
    return file


def _network(file: NumberFile) -> tuple[nx.DiGraph[int], list[Work], list[Machine]]:
    import networkx as nx

    header, words = file.header, file.header.words()
    count = file.whole(header, words[0], "the number of operations", 1)
    arc_count = file.whole(header, words[1], "the number of arcs")
    machine_count = file.whole(header, words[2], "the number of machines", 1)
    file.check_size(header, count, machine_count)

    file.show("Arcs", islice(file.body(), min(arc_count, 6)))
    file.show("Each operation's machines and times", islice(file.body(), arc_count, arc_count + 6))
    lines = file.body()
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from(range(count))
    for line in file.take(lines, arc_count, "arcs"):
        if len(ends := line.words(4)) == 3 and not is_number(ends[2]):
            file.notes.add("The labels after the arcs are not used; the arcs make the parts.")
            ends.pop()
        if len(ends) != 2:
            line.refuse(f"expected one of the {arc_count:,} arcs, which is two operation numbers")
        earlier, later = (file.whole(line, end, "an operation number") for end in ends)
        if max(earlier, later) >= count:
            line.refuse(f"there is no operation {max(earlier, later)}; they are 0 to {count - 1}")
        if network.has_edge(earlier, later):
            file.notes.add(f"Line {line.number} repeats an arc; such arcs count once.", "twice")
        network.add_edge(earlier, later)

    works: list[Work] = []
    for number, line in enumerate(file.take(lines, count, "operations")):
        numbers = words_of(line)
        works.append(file.work(line, numbers, f"operation {number}"))
        if next(numbers, None) is not None:
            line.refuse(f"numbers are left over after the machines of operation {number}")
    machines, rest = file.machines(works, machine_count, usual_first=0), list(lines)
    if rest and (len(rest[0].words()) != machine_count or rest[0].words()[0].strip("0.")):
        rest[0].refuse(
            f"this is more than the {count:,} operations that the header announces, and no row "
            f"of travel times from the first machine, which are {machine_count} numbers from 0 on"
        )
    return network, works, _with_travel(file, machines, rest) if rest else machines


def _with_travel(file: NumberFile, machines: list[Machine], rows: list[Line]) -> list[Machine]:
    size = len(machines)
    if len(rows) != size:
        cause = f"the travel times of {size} machines take {size} rows, but there are {len(rows):,}"
        rows[min(size, len(rows) - 1)].refuse(cause)
    changed = []
    for machine, row in zip(machines, rows, strict=True):
        if len(words := row.words()) != size:
            row.refuse(f"there are {len(words):,} travel times for {size} machines")
        times = (file.time(row, word, "a travel time") for word in words)
        travel = {to.name: time for to, time in zip(machines, times, strict=True) if time}
        if machine.name in travel:
            row.refuse(f"the travel time from {machine.name} to itself must be 0")
        changed.append(replace(machine, travel=travel))
    file.show("Travel times", rows)
    file.notes.add(
        f"From line {rows[0].number} on are travel times, from each row's machine to each column's."
    )
    return changed

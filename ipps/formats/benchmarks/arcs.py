"""The arc-list format of Birgin et al.: the arcs, then each operation's machines, all from 0."""

from ipps.formats.benchmarks.number_lines import Choice, NumberFile, named_times, words_of
from ipps.model.instance import Instance, Operation, Part


def read(file: NumberFile) -> Instance:
    import networkx as nx

    header, words = file.header, file.header.words()
    count = file.whole(header, words[0], "the number of operations", 1)
    arc_count = file.whole(header, words[1], "the number of arcs")
    machine_count = file.whole(header, words[2], "the number of machines", 1)
    file.check_size(header, count, machine_count)

    lines = file.body()
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from(range(count))
    for line in file.take(lines, arc_count, "arcs"):
        if len(ends := line.words(3)) != 2:
            line.refuse(f"expected one of the {arc_count:,} arcs, which is two operation numbers")
        earlier, later = (file.whole(line, end, "an operation number") for end in ends)
        if max(earlier, later) >= count:
            line.refuse(f"there is no operation {max(earlier, later)}; they are 0 to {count - 1}")
        if network.has_edge(earlier, later):
            file.notes.add(f"Line {line.number} repeats an arc; such arcs count once.", "twice")
        network.add_edge(earlier, later)

    choices: list[Choice] = []
    for number, line in enumerate(file.take(lines, count, "operations")):
        numbers = words_of(line)
        choices.append(file.choice(line, numbers, f"operation {number}"))
        if next(numbers, None) is not None:
            line.refuse(f"numbers are left over after the machines of operation {number}")
    if extra := next(lines, None):
        extra.refuse(f"this is more than the {count:,} operations that the header announces")

    def operation(number: int) -> Operation:
        after = [f"O{earlier}" for earlier in network.predecessors(number)]
        return Operation(f"O{number}", named_times(choices[number]), after)

    components = sorted(map(sorted, nx.weakly_connected_components(network)))
    parts = [Part(f"P{n}", list(map(operation, group))) for n, group in enumerate(components, 1)]
    file.notes.add(
        "Each connected group of operations is a part. Here a part is on one machine at a time, "
        "so published values, which let its branches overlap, are not comparable."
    )
    return Instance(file.name, file.machines(choices, machine_count, usual_first=0), parts)

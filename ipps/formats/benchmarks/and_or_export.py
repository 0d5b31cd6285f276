"""Write an `.ipps` file. There a choice is a block, which is entered and left as a whole."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from ipps.errors import InputError, Problem
from ipps.formats.benchmarks import numbered_export
from ipps.model.choices import Way, choices_of, nestings
from ipps.model.instance import Instance, Part

_Path = tuple[Way, ...]  # choices with their ways, the outermost first
_Item = int | str  # an operation by its node, or a choice by its name


@dataclass
class _Network:
    """One part's nodes. Its operations follow its start, and the nodes without work follow them."""

    part: Part
    start: int
    last: int
    successors: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    forks: dict[int, list[int]] = field(default_factory=dict)
    joins: dict[int, list[int]] = field(default_factory=dict)

    def new_node(self) -> int:
        self.last += 1
        return self.last


def losses(instance: Instance) -> list[str]:
    try:
        exact = all(map(_keeps_order, _networks(instance)))
    except InputError:
        exact = False
    lost = {
        "an order that treats the ways of a choice differently (it is made stricter)": not exact,
        "names (machines, parts, operations and ways become numbers)": True,
    }
    return [what for what, applies in lost.items() if applies]


def write(instance: Instance) -> bytes:
    networks = _networks(instance)
    out, joins, info = ["out"], ["in"], ["info"]
    for network in networks:
        works = [numbered_export.work(instance, op) for op in network.part.operations]
        idle = ["supernode"] * (network.last - network.start - len(works) - 1)
        for node, what in enumerate(["start", *works, *idle, "end"], network.start):
            info.append(f"{node} {what}")
            fork = [_group(network.forks[node])] if node in network.forks else []
            if following := [*fork, *map(str, network.successors[node])]:
                out.append(" ".join([str(node), *following]))
        joins += [f"{node} {_group(tails)}" for node, tails in network.joins.items()]
    header = f"{len(networks)} {len(instance.machines)} {len(info) - 1}"
    return ("\n".join([header, *out, *joins, *info]) + "\n").encode()


def _group(nodes: list[int]) -> str:
    return f"({','.join(map(str, nodes))})"


def _networks(instance: Instance) -> list[_Network]:
    networks: list[_Network] = []
    for part in instance.parts:
        start = networks[-1].last + 1 if networks else 0
        networks.append(network := _Network(part, start, start + len(part.operations)))
        firsts, lasts = _Scopes(network).build(())
        network.successors[start] += firsts
        end = network.new_node()
        for node in lasts:
            network.successors[node].append(end)
    return networks


class _Scopes:
    """The items directly within each way, or within none, with the items that they come after."""

    def __init__(self, network: _Network) -> None:
        self._network, operations = network, network.part.operations
        paths = {o.name: tuple(n) for o, n in zip(operations, nestings(operations), strict=True)}
        nodes = {op.name: node for node, op in enumerate(operations, network.start + 1)}
        self._items: defaultdict[_Path, dict[_Item, list[_Item]]] = defaultdict(dict)
        self._ways = {choice.name: choice.ways for choice in choices_of(network.part)}

        def item(name: str, depth: int) -> _Item:
            return paths[name][depth][0] if depth < len(paths[name]) else nodes[name]

        for name, path in paths.items():
            for depth in range(len(path) + 1):
                self._items[path[:depth]].setdefault(item(name, depth), [])
        for op in operations:
            for earlier in op.after:
                path, other = paths[op.name], paths[earlier]
                depth = sum(path[: n + 1] == other[: n + 1] for n in range(len(path)))
                if (before := item(earlier, depth)) != (later := item(op.name, depth)):
                    self._items[path[:depth]][later].append(before)

    def build(self, scope: _Path) -> tuple[list[int], list[int]]:
        """Connect a scope's nodes, and give its first and its last ones."""
        items = self._items[scope]
        try:
            TopologicalSorter(items).prepare()
        except CycleError as error:
            choice = next(item for item in error.args[1] if isinstance(item, str))
            cause = f"an .ipps file cannot put work in the middle of the choice {choice}; use JSON"
            raise InputError(Problem(f"part {self._network.part.name}", cause)) from None
        ends = {i: self._block(scope, i) if isinstance(i, str) else (i, i) for i in items}
        for later, earlier_ones in items.items():
            for earlier in dict.fromkeys(earlier_ones):
                self._network.successors[ends[earlier][1]].append(ends[later][0])
        followed = {earlier for earlier_ones in items.values() for earlier in earlier_ones}
        firsts = [ends[item][0] for item in items if not items[item]]
        return firsts, [ends[item][1] for item in items if item not in followed]

    def _block(self, scope: _Path, choice: str) -> tuple[int, int]:
        network = self._network
        fork, join = network.new_node(), network.new_node()
        for way in self._ways[choice]:
            firsts, lasts = self.build((*scope, (choice, way)))
            head = firsts[0] if len(firsts) == 1 else network.new_node()
            tail = lasts[0] if len(lasts) == 1 else network.new_node()
            network.successors[head] += [node for node in firsts if node != head]
            for node in lasts:
                network.successors[node] += [tail] * (node != tail)
            network.successors[tail].append(join)
            network.forks.setdefault(fork, []).append(head)
            network.joins.setdefault(join, []).append(tail)
        return fork, join


def _keeps_order(network: _Network) -> bool:
    """True if the same operations are before each other, of those that can both be done."""
    operations = network.part.operations
    if not network.forks:
        return True
    nodes = {op.name: node for node, op in enumerate(operations, network.start + 1)}
    earlier: defaultdict[int, list[int]] = defaultdict(list)
    for node, following in [*network.successors.items(), *network.forks.items()]:
        for later in following:
            earlier[later].append(node)
    bits = {node: 1 << position for position, node in enumerate(nodes.values())}
    written = _ancestors(earlier, bits)
    own = _ancestors({nodes[op.name]: [nodes[n] for n in op.after] for op in operations}, bits)
    naming: defaultdict[str | Way, int] = defaultdict(int)
    for op in operations:
        for choice, way in op.when.items():
            naming[choice] |= bits[nodes[op.name]]
            naming[choice, way] |= bits[nodes[op.name]]
    for op in operations:
        differing = written[nodes[op.name]] ^ own[nodes[op.name]]
        for choice, way in op.when.items():
            differing &= ~naming[choice] | naming[choice, way]
        if differing:
            return False
    return True


def _ancestors(earlier: Mapping[int, Sequence[int]], bits: Mapping[int, int]) -> dict[int, int]:
    found: dict[int, int] = {}
    for node in TopologicalSorter(earlier).static_order():
        found[node] = bits.get(node, 0)
        for other in earlier.get(node, ()):
            found[node] |= found[other]
    return found

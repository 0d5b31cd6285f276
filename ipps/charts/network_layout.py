"""Where the nodes of a part's network go: left to right, with a band for each way of a choice.

A choice gets two nodes of its own, a fork and a join. `x` counts columns of operations, and `y` is
in pixels from the top.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from math import inf
from operator import and_, or_

from ipps.model.choices import Way, nestings
from ipps.model.instance import Part

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right and bottom

_CELLS = 3  # to a column. An operation takes three, and a fork or a join one.
_TITLE, _GAP = 19, 6  # pixels: over a choice or a way, and between bands


@dataclass
class Layout:
    """`arcs` are lines through points, without those that others imply."""

    places: dict[str, Point] = field(default_factory=dict)
    arcs: list[tuple[list[Point], Mapping[str, str]]] = field(default_factory=list)  # and `when`
    gates: dict[str, tuple[Point, Point]] = field(default_factory=dict)  # each choice's
    bands: dict[tuple[str, str], Box] = field(default_factory=dict)  # by choice and way
    width: float = 0
    height: float = 0


@dataclass(eq=False)
class _Item:
    """An operation, or a choice with all that lies in its ways."""

    name: str
    when: Mapping[str, str]  # the ways around it
    members: int = 0  # a bit for each operation
    ways: dict[str, list["_Item"]] = field(default_factory=dict)
    top: float = 0  # within the way around it
    height: float = 0
    middle: float = 0  # of its arcs, from its top
    way_heights: list[float] = field(default_factory=list)


_Node = tuple[_Item, bool]  # True for a choice's join


def lay_out(part: Part, above: float = 20, below: float = 54) -> Layout:
    """Each operation gets so many pixels of room `above` and `below` its middle."""
    after = {operation.name: operation.after for operation in part.operations}
    ways = dict(zip(after, nestings(part.operations), strict=True))
    return _Drawing(after, ways, above, below, keep_implied=False).layout()


def lay_out_needs(needs: Mapping[str, Sequence[str]], above: float, below: float) -> Layout:
    """Parts in the place of operations. Every arc stays, since each means a component."""
    return _Drawing(needs, dict.fromkeys(needs, ()), above, below, keep_implied=True).layout()


def _exit(item: _Item) -> _Node:
    return item, bool(item.ways)


def _depth_first(successors: Mapping[_Node, Sequence[_Node]]) -> list[_Node]:
    """A topological order that finishes one branch before it begins the next."""
    waiting = dict.fromkeys(successors, 0)
    for heads in successors.values():
        for head in heads:
            waiting[head] += 1
    stack, order = [node for node in reversed(waiting) if not waiting[node]], []
    while stack:
        order.append(stack.pop())
        for head in reversed(successors[order[-1]]):
            waiting[head] -= 1
            if not waiting[head]:
                stack.append(head)
    return order


class _Drawing:
    def __init__(
        self,
        after: Mapping[str, Sequence[str]],
        ways: Mapping[str, Sequence[Way]],
        above: float,
        below: float,
        keep_implied: bool,
    ) -> None:
        self.above, self.below = above, below
        self.outermost: list[_Item] = []
        self.next: dict[_Node, list[_Node]] = {}
        self._connect(after, self._nest(ways))
        self.order = _depth_first(self.next)
        self.rank = {node: rank for rank, node in enumerate(self.order)}
        if not keep_implied:
            self._drop_implied()
        self.before: dict[_Node, list[_Node]] = {node: [] for node in self.order}
        self.cell: dict[_Node, int] = {}  # its first
        for node in self.order:
            self.cell[node] = max((self._last(tail) + 1 for tail in self.before[node]), default=0)
            for head in self.next[node]:
                self.before[head].append(node)

    def _last(self, node: _Node) -> int:
        return self.cell[node] + (0 if node[0].ways else _CELLS - 1)

    def _nest(self, ways: Mapping[str, Sequence[Way]]) -> dict[str, list[_Item]]:
        """Build the tree of items. Returns each operation's path in it, from the outside in."""
        choices: dict[str, _Item] = {}
        paths: dict[str, list[_Item]] = {}
        for bit, (name, nesting) in enumerate(ways.items()):
            siblings, around, paths[name] = self.outermost, dict[str, str](), []
            for choice, way in nesting:
                if choice not in choices:
                    siblings.append(choices.setdefault(choice, _Item(choice, around)))
                paths[name].append(choices[choice])
                siblings = choices[choice].ways.setdefault(way, [])
                around = around | {choice: way}
            siblings.append(_Item(name, around))
            paths[name].append(siblings[-1])
            for item in paths[name]:
                item.members |= 1 << bit
                self.next.setdefault((item, False), [])
                self.next.setdefault(_exit(item), [])
        return paths

    def _connect(self, after: Mapping[str, Sequence[str]], paths: dict[str, list[_Item]]) -> None:
        """An arc goes to a fork, or from a join, where it holds for everything in the choice."""
        leaves = {name: (path[-1], False) for name, path in paths.items()}
        for name, earlier in after.items():
            for tail in earlier:
                self.next[leaves[tail]].append(leaves[name])
        ancestors: dict[_Item, int] = defaultdict(int)
        for node in _depth_first(self.next):
            for head, _ in self.next[node]:
                ancestors[head] |= ancestors[node[0]] | node[0].members
        choices = dict.fromkeys(item for path in paths.values() for item in path[:-1])
        for choice in sorted(choices, key=lambda choice: choice.members.bit_count()):
            inside = [item for way in choice.ways.values() for item in way]
            ancestors[choice] = reduce(and_, (ancestors[item] for item in inside))
            for item in inside:
                self.next[choice, False].append((item, False))
                self.next[_exit(item)].append(_exit(choice))
        for name, earlier in after.items():
            for first in (item for tail in earlier for item in paths[tail]):
                for second in paths[name]:
                    if (first.ways or second.ways) and not first.members & ~ancestors[second]:
                        self.next[_exit(first)].append((second, False))

    def _drop_implied(self) -> None:
        reaches: dict[_Node, int] = {}
        for node in reversed(self.order):
            heads = sorted(set(self.next[node]), key=self.rank.__getitem__)
            further = reduce(or_, (reaches[head] for head in heads), 0)
            self.next[node] = [head for head in heads if not further >> self.rank[head] & 1]
            reaches[node] = reduce(or_, (1 << self.rank[head] for head in heads), further)

    def _runs(self, items: list[_Item]) -> Iterator[list[_Item]]:
        """Items that follow each other with no branching, and so share a line."""
        left = dict.fromkeys(sorted(items, key=lambda item: self.rank[item, False]))
        while left:
            run = [next(iter(left))]
            del left[run[0]]
            while len(heads := self.next[_exit(run[-1])]) == 1 == len(self.before[heads[0]]):
                if heads[0][0] not in left:
                    break
                run.append(heads[0][0])
                del left[run[-1]]
            yield run

    def _stack(self, items: list[_Item]) -> float:
        """Put each run as high as what is already there allows. Returns the height of them all."""
        for item in items:
            item.way_heights = [_TITLE + self._stack(way) for way in item.ways.values()]
            item.height, item.middle = self.above + self.below, self.above
            if item.ways:
                item.height = _TITLE + sum(item.way_heights) + _GAP * len(item.ways)
                item.middle = (item.height + 2 * _TITLE + self.above - self.below - _GAP) / 2
        floor: dict[int, float] = defaultdict(lambda: -inf)
        lines: dict[_Item, float] = {}
        for run in self._runs(items):
            ends = [self._reach(item) for item in run]
            earlier = [lines[tail] for tail, _ in self.before[run[0], False] if tail in lines]
            line = min(earlier) if earlier else max(floor.values(), default=0) + run[0].middle
            for item, end in zip(run, ends, strict=True):
                line = max(
                    line, *(floor[c] + item.middle for c in range(self.cell[item, False], end))
                )
            for item, end in zip(run, ends, strict=True):
                lines[item], item.top = line, line - item.middle
                floor.update(
                    dict.fromkeys(range(self.cell[item, False], end), item.top + item.height)
                )
        highest = min(item.top for item in items)
        for item in items:
            item.top -= highest
        return max(item.top + item.height for item in items)

    def _reach(self, item: _Item) -> int:
        """Its row stays clear for as long as an arc of its own runs along it."""
        node = _exit(item)
        return max([self._last(node) + 1, *(self.cell[head] for head in self.next[node])])

    def _x(self, node: _Node) -> float:
        return ((self.cell[node] + self._last(node)) / 2 - 1) / _CELLS

    def layout(self) -> Layout:
        found = Layout(height=self._stack(self.outermost))
        points: dict[_Node, Point] = {}

        def place(items: list[_Item], top: float) -> None:
            for item in items:
                for node in ((item, False), _exit(item)):
                    points[node] = self._x(node), top + item.top + item.middle
                if not item.ways:
                    found.places[item.name] = points[item, False]
                    continue
                fork, join = found.gates[item.name] = points[item, False], points[item, True]
                y, inset = top + item.top + _TITLE, 0.5 / _CELLS
                for (way, inside), height in zip(item.ways.items(), item.way_heights, strict=True):
                    found.bands[item.name, way] = fork[0] + inset, y, join[0] - inset, y + height
                    place(inside, y + _TITLE)
                    y += height + _GAP

        place(self.outermost, 0)
        for tail in self.order:
            for head in self.next[tail]:
                line, when = [points[tail], points[head]], {**tail[0].when, **head[0].when}
                (x, y), (next_x, next_y) = line
                if head[1] and abs(next_y - y) > _TITLE:  # Square turns stay clear of the titles.
                    line.insert(1, (next_x, y))
                elif tail[0].ways and not tail[1]:
                    line.insert(1, (x, next_y))
                elif self.cell[head] > self._last(tail) + 1 and next_y != y:
                    line.insert(1, ((self.cell[head] - 2.5) / _CELLS, y))
                found.arcs.append((line, when))
        found.width = (max(map(self._last, self.order)) + 1) / _CELLS
        return found

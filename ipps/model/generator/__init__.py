"""Random instances: the paper's seven classes, or any custom shape."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from ipps.errors import InputError, Problem
from ipps.model import limits
from ipps.model.choices import least_work
from ipps.model.draws import Draws
from ipps.model.generator import extensions, shop_limits
from ipps.model.instance import Instance, Machine, Operation, Part, Resource
from ipps.model.settings import Settings, Spec, setting

SEED = Spec("Seed", "The same seed gives the same random draws.", int, 0, high=limits.MAX_SEED)
_MOST_ENTRIES = 500_000  # times or arcs; more would not fit in a file
EXTENSION_SETTINGS = ("alternatives", "max_setup", "families", "assemblies")
LIMIT_SETTINGS = ("breaks", "shift", "pauses", "resources", "capacity", "max_travel")


def _count(label: str, help: str, default: int | None, high: int = limits.MAX_OPERATIONS) -> Any:
    return setting(label, help, int, default, low=1, high=high)


@dataclass(frozen=True)
class GeneratorSettings(Settings):
    parts: int = _count("Parts", "How many parts are made.", 5)
    operations: int = _count("Operations (TOR)", "The number of operations of all parts.", 20)
    machines: int = _count("Machines", "All machines, external ones too.", 6, limits.MAX_MACHINES)
    flexibility: int = _count(
        "Flexibility (MNAM)",
        "Each operation gets from one to this many eligible machines.",
        3,
        limits.MAX_MACHINES,
    )
    min_operations: int = _count("Fewest operations of a part", "No part has fewer.", 1)
    max_operations: int | None = _count(
        "Most operations of a part", "No part has more. Empty means no limit.", None
    )
    min_time: int = setting("Shortest time", "Times are whole numbers from here up.", int, 1)
    max_time: int = setting("Longest time", "Times are whole numbers up to here.", int, 10)
    density: float = setting(
        "Precedence density",
        "The chance of an arc between two operations of a part: 0 allows any order, 1 only one.",
        float,
        0.5,
        high=1,
    )
    external_machines: int = setting(
        "External machines",
        "How many of the machines belong to subcontractors.",
        int,
        0,
        high=limits.MAX_MACHINES,
    )
    min_transport: int = setting("Shortest transport", "One way, to an external machine.", int, 1)
    max_transport: int = setting("Longest transport", "One way, to an external machine.", int, 4)
    max_release: int = setting("Latest release", "Parts are released from 0 up to here.", int, 0)
    due_factor: float | None = setting(
        "Due date factor",
        "A part is due this many times its shortest total work after its release. "
        "Empty means no due dates.",
        float,
        high=1000,
    )

    alternatives: int = setting(
        "Choices of way",
        "How many choices between two ways each part has, as far as its operations allow. "
        "The operations of both ways count in TOR.",
        int,
        0,
        high=limits.MAX_OPERATIONS,
    )
    max_setup: int = setting(
        "Longest set-up",
        "A machine takes from 1 up to this to change family. 0 means none.",
        int,
        0,
    )
    families: int | None = _count(
        "Set-up families",
        "Operations fall into this many families, with a set-up time for each pair. "
        "Empty means that each part is a family, and each machine has one set-up time.",
        None,
    )
    assemblies: int = setting(
        "Assemblies",
        "How many of the parts, the last ones, need earlier parts.",
        int,
        0,
        high=limits.MAX_OPERATIONS,
    )

    breaks: int = setting(
        "Breaks",
        "Each machine is down this many times, each for about as long as an operation takes.",
        int,
        0,
        high=limits.MAX_WINDOWS // limits.MAX_MACHINES - 1,
    )
    shift: int | None = _count(
        "Shift length",
        "All machines work this long and then stand still for half as long, again and again. "
        "Empty means no shifts.",
        None,
        limits.MAX_TIME // 2,
    )
    pauses: bool = setting(
        "Operations may pause",
        "An operation may stop while its machine is down, and go on afterwards.",
        bool,
        False,
    )
    resources: int = setting(
        "Shared resources",
        "How many kinds of tool, fixture or operator there are. "
        "Each operation uses one of them, drawn at random.",
        int,
        0,
        high=limits.MAX_RESOURCES,
    )
    capacity: int = _count(
        "Units of each resource", "So many operations can use it at once.", 1, limits.MAX_CAPACITY
    )
    max_travel: int = setting(
        "Longest travel",
        "A part takes from 1 up to this between two machines. 0 means none.",
        int,
        0,
    )

    def to_dict(self) -> dict[str, Any]:
        """All settings, without those beyond the paper's problem that are not in use."""
        unused = {*EXTENSION_SETTINGS, *LIMIT_SETTINGS} - set(self.changed())
        return {name: value for name, value in asdict(self).items() if name not in unused}

    def _extension_conflicts(self) -> Iterator[Problem]:
        if self.assemblies >= self.parts:
            cause = f"{self.assemblies:,} assemblies need more than {self.parts:,} parts"
            yield Problem("assemblies", cause)
        if self.alternatives and self.operations == self.parts:
            yield Problem("alternatives", "a choice needs a part with at least two operations")
        if self.families and not self.max_setup:
            yield Problem("families", "they matter only with set-ups; give a longest set-up too")
        if (entries := self.machines * (self.families or 0) ** 2) > _MOST_ENTRIES:
            cause = f"they need {entries:,} set-up times, past the limit of {_MOST_ENTRIES:,}"
            yield Problem("families", cause)

    def _limit_conflicts(self) -> Iterator[Problem]:
        if self.pauses and not (self.breaks or self.shift):
            yield Problem("pauses", "they matter only with down time; give breaks or a shift too")
        if self.shift and self.shift < self.max_time and not self.pauses:
            cause = f"a time of {self.max_time:,} fits no shift of {self.shift:,}"
            yield Problem("shift", f"{cause}; make it longer, or let operations pause")
        if self.capacity > 1 and not self.resources:
            yield Problem("capacity", "it matters only with resources; give their number too")

    def conflicts(self) -> Iterator[Problem]:
        yield from self._limit_conflicts()
        yield from self._extension_conflicts()
        for low, high in (
            ("flexibility", "machines"),
            ("external_machines", "machines"),
            ("min_operations", "max_operations"),
            ("min_time", "max_time"),
            ("min_transport", "max_transport"),
        ):
            small, large = getattr(self, low), getattr(self, high)
            if large is not None and small > large:
                labels = self.specs()[low].label, self.specs()[high].label
                yield Problem("", f"{labels[0]} is {small:,}, but {labels[1]} is only {large:,}")
        fewest, most = self.min_operations, self.max_operations or self.operations
        for word, each, fits in (
            ("at least", fewest, self.parts * fewest <= self.operations),
            ("at most", most, self.parts * most >= self.operations),
        ):
            if not fits:
                yield Problem(
                    "",
                    f"{self.parts:,} parts of {word} {each:,} operations each have {word} "
                    f"{self.parts * each:,} operations, but TOR is {self.operations:,}",
                )
        pairs = self.operations * (self.operations / self.parts - 1) / 2
        for entries, causes in (
            (self.operations * (self.flexibility + 1) / 2, f"flexibility {self.flexibility}"),
            (pairs * self.density, f"{self.parts:,} parts at density {self.density}"),
        ):
            if entries > _MOST_ENTRIES:
                yield Problem(
                    "",
                    f"{self.operations:,} operations with {causes} need about {entries:,.0f} "
                    f"times or arcs, past the limit of {_MOST_ENTRIES:,}",
                )


PAPER_CLASSES = {
    number: GeneratorSettings(parts, operations, 6, flexibility, fewest, most)
    for number, (parts, operations, flexibility, fewest, most) in {
        1: (5, 20, 3, 4, 4),
        2: (8, 20, 3, 1, 5),
        3: (10, 40, 3, 1, 4),
        4: (16, 40, 3, 1, 5),
        5: (20, 60, 6, 2, 5),
        6: (32, 80, 3, 2, 5),
        7: (50, 100, 6, 1, 5),
    }.items()
}


def generate(
    paper_class: int | None = None, *, seed: int = 0, name: str | None = None, **settings: Any
) -> Instance:
    """Make a random instance.

    Args:
        paper_class: One of the paper's classes, 1 to 7, to take the settings from.
        seed: The same seed and settings give the same instance in every release.
        name: The instance's name.
        **settings: The flags of `ipps generate`, with underscores. They replace the class's own.

    Returns:
        The instance.

    Raises:
        InputError: A setting is unknown or out of range, or the settings contradict each other.
    """
    if paper_class is not None and paper_class not in PAPER_CLASSES:
        raise InputError(Problem("class", f"{paper_class!r} is not one of the classes 1 to 7"))
    if cause := SEED.problem(seed):
        raise InputError(Problem("seed", cause))
    base = {} if paper_class is None else asdict(PAPER_CLASSES[paper_class])
    shape = GeneratorSettings.from_mapping(base | settings)
    kind = f"class-{paper_class}" if asdict(shape) == base else "custom"
    draws = Draws(int(seed))

    inside = shape.machines - shape.external_machines
    machines = [Machine(f"M{number + 1}") for number in range(inside)] + [
        Machine(f"X{number + 1}", True, draws.between(shape.min_transport, shape.max_transport))
        for number in range(shape.external_machines)
    ]
    choices = [draws.between(1, shape.flexibility) for _ in range(shape.operations)]
    if shape.flexibility not in choices:
        choices[draws.between(0, shape.operations - 1)] = shape.flexibility
    parts = [
        _part(f"P{number}", [choices.pop() for _ in range(size)], machines, shape, draws)
        for number, size in enumerate(_part_sizes(shape, draws), 1)
    ]
    # Each addition has its own draws, so that a seed keeps the rest of the shop as it is.
    if shape.alternatives:
        parts = extensions.with_choices(parts, shape.alternatives, Draws(f"ways {seed}"))
    if shape.max_setup:
        machines, parts = extensions.with_setups(
            machines, parts, shape.max_setup, shape.families, Draws(f"set-ups {seed}")
        )
    if shape.assemblies:
        parts = extensions.with_needs(parts, shape.assemblies, Draws(f"needs {seed}"))
    if shape.due_factor is not None:
        parts = _with_due_dates(parts, shape.due_factor)
    if shape.breaks:
        lengths = max(1, shape.min_time), max(1, shape.max_time)
        machines = shop_limits.with_breaks(
            machines, parts, shape.breaks, lengths, Draws(f"breaks {seed}")
        )
    if shape.shift or shape.pauses:
        cycle = shop_limits.shift_cycle(shape.shift) if shape.shift else None
        machines = [replace(machine, cycle=cycle, pauses=shape.pauses) for machine in machines]
    if shape.max_travel:
        machines = shop_limits.with_travel(machines, shape.max_travel, Draws(f"travel {seed}"))
    resources = [Resource(f"R{number + 1}", shape.capacity) for number in range(shape.resources)]
    if resources:
        parts = shop_limits.with_uses(parts, resources, Draws(f"uses {seed}"))
    return Instance(name or f"{kind}-seed-{seed}", machines, parts, resources=resources)


def _part_sizes(shape: GeneratorSettings, draws: Draws) -> list[int]:
    sizes = [shape.min_operations] * shape.parts
    growing = list(range(shape.parts))
    for _ in range(shape.operations - sum(sizes)):
        place = draws.between(0, len(growing) - 1)
        sizes[growing[place]] += 1
        if sizes[growing[place]] == shape.max_operations:
            del growing[place]
    return sizes


def _part(
    name: str, choices: list[int], machines: list[Machine], shape: GeneratorSettings, draws: Draws
) -> Part:
    operations: list[Operation] = []
    for number, count in enumerate(choices, 1):
        times = {
            machines[index].name: draws.between(shape.min_time, shape.max_time)
            for index in draws.sample(len(machines), count)
        }
        earlier = operations if shape.density else []
        after = [op.name for op in earlier if draws.fraction() < shape.density]
        operations.append(Operation(f"O{number}", times, after))
    return Part(name, operations, draws.between(0, shape.max_release))


def _with_due_dates(parts: list[Part], factor: float) -> list[Part]:
    """An assembly's time is counted from when its components are due."""
    due: dict[str, float] = {}
    for part in parts:
        start = max([part.release, *(due[name] for name in part.needs)])
        due[part.name] = start + round(factor * least_work(part))
    return [replace(part, due=due[part.name]) for part in parts]

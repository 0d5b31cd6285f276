"""A shop with down time, a fixture and travel, and an optimal schedule worked out by hand."""

from dataclasses import replace

from ipps import Clock, Cycle, Instance, Machine, Operation, Part, Resource
from ipps.model.schedule import Schedule, ScheduledOperation


def _part(name, mill, lathe, oven):
    bore = Operation("Bore", {"Mill": mill, "Lathe": lathe}, uses={"Fixture": 1})
    return Part(name, [bore, Operation("Harden", {"Oven": oven}, ["Bore"])])


HOUSINGS = Instance(
    "Housings",
    [
        Machine("Mill", down=[(4, 7)], travel={"Oven": 1}),
        Machine("Lathe", travel={"Oven": 2}),
        Machine("Oven", cycle=Cycle(8, [(6, 8)]), pauses=True),
    ],
    [_part("Left", 3, 4, 3), _part("Right", 2, 3, 2)],
    resources=[Resource("Fixture")],
)
BY_THE_HOUR = replace(HOUSINGS, clock=Clock("2031-03-03T18:00", "hour"))
SCHEDULE = Schedule(
    [
        ScheduledOperation("Left", "Bore", "Mill", 0, 3),
        ScheduledOperation("Right", "Bore", "Lathe", 3, 6),
        ScheduledOperation("Left", "Harden", "Oven", 4, 9),
        ScheduledOperation("Right", "Harden", "Oven", 9, 11),
    ]
)

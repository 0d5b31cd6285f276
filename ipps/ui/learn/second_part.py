"""The lesson's second part: what lies beyond the paper."""

from ipps.model.choices import is_done
from ipps.model.numbers import exact_sum
from ipps.teaching import retelling
from ipps.teaching.lesson import way_change
from ipps.teaching.markup import number
from ipps.ui.learn.frame import Frame
from ipps.ui.widgets import moments


def ways(frame: Frame) -> None:
    walk = way_change()
    instance, records = walk.workspace.instance, walk.records
    (choice,), lever = instance.choices, instance.parts[0]
    fast, slow = (
        exact_sum(
            min(operation.times.values())
            for operation in lever.operations
            if operation.when and is_done(operation, {choice.name: way})
        )
        for way in choice.ways
    )
    frame.say(
        "The fastest way is not always the best",
        f"A plan may also choose <b>which</b> operations to do. The lever's slot is milled in "
        f"{number(fast)}, or broached and deburred in {number(slow)}. Yet the mill is crowded, so "
        f"the slower <b>way</b> takes the makespan from {number(records[0].value)} to "
        f"{number(records[1].value)}. <b>Our extension</b> of the paper's search keeps the ways in "
        "a third row, and changes a way as it changes a machine.",
    )
    place = frame.play(retelling.ways(), 1, panels=["candidates", "tabu-list"], plain=False)
    frame.link(walk.at(place), moments.PLANS)

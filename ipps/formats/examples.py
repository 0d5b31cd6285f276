"""The examples that ship with ipps. Links name them, so a released one never changes."""

from dataclasses import dataclass
from functools import cache

from ipps.errors import InputError, Problem
from ipps.formats.files import read
from ipps.formats.opening.notes import quoted
from ipps.model.instance import Instance
from ipps.resources import DATA


@dataclass(frozen=True)
class Example:
    """`seed` and `objective` give a run that is worth watching."""

    summary: str
    seed: int = 0
    objective: str = "makespan"


EXAMPLES = {
    "bike-workshop": Example(
        "Small enough to follow by hand, with every kind of tabu move.", seed=20
    ),
    "pump-factory": Example("Outsourcing with transport, and release and due dates."),
    "gearbox": Example("All four parts want the mill first, so the order of each plan matters."),
    "slotted-levers": Example(
        "Two ways to make a slot, and the faster one is not the better.", seed=6
    ),
    "garden-cart": Example(
        "Painting all red parts together saves a set-up, but keeps the assembly waiting."
    ),
    "door-hinges": Example("Free order, free machines and free ways each shorten the makespan."),
    "toy-workshop": Example("The tabu search often misses the optimum here, so you can beat it."),
    "valve-shop": Example("The one fixture is the bottleneck, and none of the machines is."),
}
DEFAULT, BEATABLE = "bike-workshop", "toy-workshop"


@cache
def load(key: str) -> Instance:
    if key not in EXAMPLES:
        raise InputError(Problem("example", f"there is none called {quoted(key)}"))
    return read(DATA / "examples" / f"{key}.json")


def key_of(instance: Instance) -> str | None:
    return next((key for key in EXAMPLES if load(key) == instance), None)

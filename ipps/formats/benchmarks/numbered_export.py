"""What the writers of benchmark files share: numbers stand for names."""

from ipps.model.instance import Instance, Operation
from ipps.model.numbers import show


def work(instance: Instance, operation: Operation) -> str:
    """The count of eligible machines, and each one's number from 1 with its time."""
    pairs = (f"{instance.machine_index[m] + 1} {show(t)}" for m, t in operation.times.items())
    return " ".join([str(len(operation.times)), *pairs])


def is_numbered(instance: Instance) -> bool:
    """True where machines and parts are named as a reader would name them."""
    names = [*instance.machine_index, *(part.name for part in instance.parts)]
    counts = ("M", len(instance.machines)), ("P", len(instance.parts))
    return names == [f"{letter}{n + 1}" for letter, count in counts for n in range(count)]

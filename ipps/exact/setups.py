"""Each machine's set-ups as CP-SAT needs them, found without listing all pairs of operations."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ipps.model.scaled import Scaled

MOST_ARCS = 150_000  # Each costs some kilobytes in every worker.


class MachineSetups(NamedTuple):
    """The set-ups between the options of one machine."""

    family: dict[int, int]  # by option
    usual: int
    listed: dict[int, dict[int, int]]  # by earlier and later family
    least_after: dict[int, int]  # by family, whatever follows it
    needs_circuit: bool  # or else `least_after` says it all

    def between(self, earlier: int, later: int) -> int:
        """The set-up from one option to the next."""
        first, second = self.family[earlier], self.family[later]
        return self.listed.get(first, {}).get(second, 0 if first == second else self.usual)

    @property
    def arcs(self) -> int:
        return len(self.family) * (len(self.family) - 1) * self.needs_circuit


def machine_setups(data: Scaled) -> dict[int, MachineSetups]:
    """For each machine on which some set-up takes time."""
    if not data.instance.has_setups:
        return {}
    setups, times = data.setups, data.option_time.tolist()
    families: dict[int, dict[int, int]] = defaultdict(dict)
    for operation, family in enumerate(setups.family_of.tolist()):
        for option in data.options(operation):
            families[int(data.option_machine[option])][option] = family
    tables: dict[int, dict[int, dict[int, int]]] = defaultdict(dict)
    columns = setups.machine, setups.earlier, setups.later, setups.time
    for machine, earlier, later, time in zip(*(map(int, each) for each in columns), strict=True):
        tables[machine].setdefault(earlier, {})[later] = time

    found = {}
    for machine, family_of in families.items():
        usual, listed = int(setups.usual[machine]), tables[machine]
        visits = Counter(family_of.values())
        after = {f: set(_times_after(f, visits, listed.get(f, {}), usual)) or {0} for f in visits}
        if any(map(max, after.values())):
            # Operations of time 0 that start together have no order but the circuit's.
            instant = not all(times[option] for option in family_of)
            varies = any(len(possible) > 1 for possible in after.values())
            least = {family: min(possible) for family, possible in after.items()}
            found[machine] = MachineSetups(family_of, usual, listed, least, varies or instant)
    return found


def _times_after(
    family: int, visits: Counter[int], row: dict[int, int], usual: int
) -> Iterator[int]:
    others = [time for later, time in row.items() if later != family]
    yield from others
    if len(others) < len(visits) - 1:
        yield usual
    if visits[family] > 1:
        yield row.get(family, 0)

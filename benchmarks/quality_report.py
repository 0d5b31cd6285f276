"""The quality benchmark's figures, and whether each target is met."""

from collections.abc import Iterator, Mapping
from statistics import mean
from typing import NamedTuple

from benchmarks.quality_plan import PEER, PROVER, Contender, Row

_LEAST_SHARE_OPTIMAL = 0.9


class Record(NamedTuple):
    value: float | None  # None where no schedule was found
    optimal: bool
    seconds: float


class Report:
    """One row's figures, over the runs that have been made so far."""

    def __init__(
        self, row: Row, records: Mapping[str, Record], best_known: Mapping[str, float]
    ) -> None:
        self._row = row
        self._made = {
            contender: [
                (run.instance, records[run.key])
                for run in row.runs(contender)
                if run.key in records
            ]
            for contender in [*row.contenders, *[PROVER] * row.needs_proofs]
        }
        found: dict[str, float] = {}
        self._proven: set[str] = set()
        for name, record in (pair for pairs in self._made.values() for pair in pairs):
            if record.value is not None:
                found[name] = min(record.value, found.get(name, record.value))
            if record.optimal:
                self._proven.add(name)
        self._reference = found | {name: best_known[name] for name in found if name in best_known}

    def lines(self, by_instance: bool) -> Iterator[str]:
        row = self._row
        yield f"{row.name}: {len(row.instances)} instances, {row.objective}"
        yield " " * 24 + "     runs      mean   gap %  at best  below  proven      s"
        for contender in row.contenders:
            if self._values(contender):
                yield self._line(contender)
        if by_instance:
            yield from map(self._instance_line, filter(self._reference.__contains__, row.instances))
        if not all(map(self._values, row.contenders)):
            return
        for target, met in self._targets():
            yield f"  {'met' if met else 'MISSED'}: {target}"

    def _values(self, contender: Contender) -> list[tuple[str, float]]:
        return [(name, run.value) for name, run in self._made[contender] if run.value is not None]

    def _mean(self, contender: Contender) -> float:
        return mean(value for _, value in self._values(contender))

    def _gap(self, contender: Contender) -> float:
        return mean(100 * (v / self._reference[name] - 1) for name, v in self._values(contender))

    def _at_best(self, contender: Contender) -> list[str]:
        return [name for name, value in self._values(contender) if value <= self._reference[name]]

    def _line(self, contender: Contender) -> str:
        records = [record for _, record in self._made[contender]]
        made = f"{len(records)}/{len(self._row.runs(contender))}"
        below = sum(value < self._reference[name] for name, value in self._values(contender))
        empty = len(records) - len(self._values(contender))
        return (
            f"  {contender!s:<22}{made:>9}{self._mean(contender):10.3f}{self._gap(contender):8.2f}"
            f"{len(self._at_best(contender)):9}{below:7}{sum(r.optimal for r in records):8}"
            f"{mean(record.seconds for record in records):7.2f}"
        ) + f"  ({empty} without a schedule are left out)" * bool(empty)

    def _instance_line(self, name: str) -> str:
        cells = (
            " ".join(f"{value:g}" for other, value in self._values(contender) if other == name)
            for contender in self._row.contenders
        )
        return f"    {name:<16}{self._reference[name]:8g} | {' | '.join(cells)}"

    def _targets(self) -> Iterator[tuple[str, bool]]:
        row = self._row
        ours, *rivals = row.contenders
        if row.most_gap is not None:
            yield f"a mean gap of at most {row.most_gap} %", self._gap(ours) <= row.most_gap
            for peer in (rival for rival in rivals if rival.method == PEER):
                yield f"no larger a mean gap than {peer}", self._gap(ours) <= self._gap(peer)
        if row.none_above:
            above = len(self._made[ours]) - len(self._at_best(ours))
            yield f"no run above its listed value: {above} are", not above
        if row.needs_proofs:
            hits, runs = sum(n in self._proven for n in self._at_best(ours)), len(self._made[ours])
            yield (
                f"the proven optimum in {_LEAST_SHARE_OPTIMAL:.0%} of runs: {hits} of {runs}; "
                f"{len(self._proven)} of {len(row.instances)} optima are proven",
                hits >= _LEAST_SHARE_OPTIMAL * runs,
            )
        if row.objective == "flow-time":
            for rival in rivals:
                yield f"a better mean than {rival}", self._mean(ours) < self._mean(rival)
        if ours == PROVER:
            claims = [
                (name, run.value)
                for runs in self._made.values()
                for name, run in runs
                if run.optimal
            ]
            agree = all(value == self._reference[name] for name, value in claims)
            yield f"all {len(claims)} proven optima equal the published ones", agree

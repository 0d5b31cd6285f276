"""The runs that ship with ipps, one for each kind of study."""

from functools import cache

from ipps.resources import DATA
from ipps.study.plan.protocol import Kind
from ipps.study.results import Results, read_results


@cache
def stored_results(kind: Kind) -> Results:
    return read_results(DATA / "paper" / f"{kind}.jsonl.gz")

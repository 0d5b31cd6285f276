"""Square matrices after the jobs, which hold set-up times or travel times."""

import re
from collections.abc import Sequence

from ipps.formats.matrices import labels
from ipps.formats.matrices.blocks import Block, BlockRow

_SET_UPS = re.compile(r"\b(ssd|sdst|set[ _-]?ups?|changeover)")


def setup_rows(blocks: Sequence[Block], words: str, jobs: int, machines: int) -> list[BlockRow]:
    """The rows of a matrix over the jobs for each machine, if the file's `words` announce such."""
    if not _SET_UPS.search(words):
        return []
    own = [b for b in blocks if labels.are_machines([b.label]) or _SET_UPS.search(b.label.lower())]
    numbers = [int(n) for block in own for n in re.findall(r"\d{1,9}", block.label)]
    rows = [row for block in own for row in block.rows]
    fits = len(rows) == jobs * machines and all(len(row.cells) == jobs for row in rows)
    is_plain = numbers == sorted(numbers) and not any(row.name for row in rows)
    return rows if fits and is_plain and min(jobs, machines) > 1 else []


def likely_meaning(block: Block, words: str, machines: int) -> str:
    """A sentence on a block that was not read and whose label says nothing."""
    if _SET_UPS.search(words):
        return "If they are set-up times, the instance has none of them."
    if _is_between(block, machines):
        return "If they are travel times between machines, write Travel above them."
    return "If it holds several instances, this is the first."


def is_travel(block: Block, machines: Sequence[str]) -> bool:
    """Whether it has the machines in this order, if it names them at all."""
    named = ([name for name in names if name] for names in (block.header, block.names))
    return _is_between(block, len(machines)) and all(n in ([], [*machines]) for n in named)


def _is_between(block: Block, machines: int) -> bool:
    rows = block.rows
    is_square = len(rows) == machines > 1 and all(len(row.cells) == machines for row in rows)
    return is_square and all(row.cells[own] == "0" for own, row in enumerate(rows))

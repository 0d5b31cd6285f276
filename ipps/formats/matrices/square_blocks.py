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
    rows = block.rows
    is_square = len(rows) == machines > 1 and all(len(row.cells) == machines for row in rows)
    if is_square and all(row.cells[own] == "0" for own, row in enumerate(rows)):
        return "If they are travel times between machines, ipps does not model those."
    return "If it holds several instances, this is the first."

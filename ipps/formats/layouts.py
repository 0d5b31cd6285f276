"""Every layout that ipps reads. A new one is a module with `fit` and `read`, and a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ipps.formats.benchmarks import and_or, arcs, fjs, lekin, workers
from ipps.formats.matrices import one_matrix, pair_rows, two_matrices
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.options import Offer, offer
from ipps.formats.own import instance_file
from ipps.formats.tables.instances import reader as tables
from ipps.model.instance import Instance


@dataclass(frozen=True)
class Layout:
    """`label` follows 'read as'. Without `fit`, it is read only when the user names it.

    `suffixes` decide between layouts that fit the same numbers. Tables of shifts and the like
    are added to what it reads, unless it `is_whole`.
    """

    name: str
    label: str
    read: Callable[[OpenedFiles], Instance]
    fit: Callable[[OpenedFiles], Fit] = lambda _: Fit.NO
    suffixes: tuple[str, ...] = ()
    is_noted: bool = True
    own_offers: Callable[[OpenedFiles], list[Offer]] | None = None
    is_whole: bool = False

    def offers(self, opened_files: OpenedFiles) -> list[Offer]:
        if self.own_offers:
            return self.own_offers(opened_files)
        return [offer(self.label, layout=self.name)]


def _table(name: str, label: str) -> Layout:
    return Layout(name, label, partial(tables.read, shape=name), is_noted=False, is_whole=True)


def _matrices(name: str, label: str) -> Layout:
    return Layout(name, label, partial(two_matrices.read, indexing=name))


# In the order in which they are asked whether they fit.
_ROWS = (
    Layout(
        "json", "ipps JSON", instance_file.read, instance_file.fit, is_noted=False, is_whole=True
    ),
    Layout("lekin", "LEKIN's jobs and machines", lekin.read, lekin.fit, is_whole=True),
    Layout("ipps", "AND/OR networks (.ipps)", and_or.read, and_or.fit, is_noted=False),
    Layout("table", "a table", tables.read, tables.fit, is_noted=False, is_whole=True),
    _table("long-table", "a table with a row for each operation and machine"),
    _table("wide-table", "a table with a column for each machine"),
    _table("route-table", "a table with a whole route in each row"),
    Layout("workers", "a job shop with workers", workers.read, workers.fit),
    Layout("arc-list", "an arc-list file", arcs.read, arcs.fit),
    Layout("assembly", "an arc list with parallel branches", arcs.read_assembly),
    Layout("fjs", "an .fjs file", fjs.read, fjs.fit, (".fjs",), is_noted=False),
    Layout(
        "or-library",
        pair_rows.LABEL,
        pair_rows.read,
        pair_rows.fit,
        (".jsp", ".jss"),
        own_offers=pair_rows.offers,
    ),
    Layout(
        "matrices", "matrices of times and machines (Taillard)", two_matrices.read, two_matrices.fit
    ),
    _matrices("taillard", "two matrices, with the times in order of operation (Taillard)"),
    _matrices("times-by-machine", "two matrices, with the times by machine"),
    _matrices("step-matrix", "two matrices, with the step and the time on each machine"),
    Layout(
        "flow-shop",
        "a flow shop",
        one_matrix.read_flow_shop,
        one_matrix.fit_flow_shop,
        own_offers=one_matrix.flow_shop_offers,
    ),
    Layout(
        "open-shop",
        "an open shop",
        one_matrix.read_open_shop,
        one_matrix.fit_open_shop,
        own_offers=one_matrix.open_shop_offers,
    ),
)
LAYOUTS = {layout.name: layout for layout in _ROWS}
_ARRAYS = ("or-library", "matrices", "flow-shop", "open-shop")
# Formats that hold one of several layouts.
FAMILIES = {
    "minizinc": _ARRAYS,
    "jobshoplib": ("matrices",),
    **dict.fromkeys(("csv", "tsv", "xlsx"), ("table", *_ARRAYS)),
}
NAMES = (*(name for name in LAYOUTS if name != "workers"), *FAMILIES)

"""The table of formats that ipps writes, each with the features that it holds."""

import json
from collections.abc import Callable, Set
from dataclasses import dataclass
from functools import partial

from ipps.formats.benchmarks import and_or_export, fjs_export
from ipps.formats.opening import documents
from ipps.formats.own import instance_json
from ipps.formats.spreadsheet_export import to_csv, to_xlsx
from ipps.formats.tables import table_export
from ipps.model.features import ALL_FEATURES, PLAIN, SHOP_LIMITS, WAYS_SETUPS_ASSEMBLIES, Feature
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES

_INSTEAD = {
    Feature.WAYS: " (only the first way of each choice is written)",
    Feature.ASSEMBLIES: " (no part waits for another)",
}


@dataclass(frozen=True)
class Writer:
    """`other_losses` names what the format loses besides features, such as names."""

    write: Callable[[Instance], bytes]
    holds: Set[Feature]
    other_losses: Callable[[Instance], list[str]] = lambda _: []

    def losses(self, instance: Instance) -> list[str]:
        """All that the instance would lose, in words."""
        lost = [feature for feature in Feature if feature in instance.features - self.holds]
        return [f.label + _INSTEAD.get(f, "") for f in lost] + self.other_losses(instance)


def _json(instance: Instance) -> bytes:
    document = instance_json.to_document(instance)
    if len(data := documents.dump(document)) <= MAX_FILE_BYTES:
        return data
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


_IN_TABLES = PLAIN | WAYS_SETUPS_ASSEMBLIES | SHOP_LIMITS | {Feature.OVERDUE}
_table = partial(Writer, holds=_IN_TABLES, other_losses=table_export.losses)
WRITERS = {
    "json": Writer(_json, ALL_FEATURES),
    "csv": _table(lambda instance: to_csv(table_export.rows(instance))),
    "tsv": _table(lambda instance: to_csv(table_export.rows(instance), "\t")),
    "xlsx": _table(lambda instance: to_xlsx(table_export.sheets(instance))),
    "fjs": Writer(fjs_export.write, {Feature.SETUPS, Feature.FAMILIES}, fjs_export.losses),
    "ipps": Writer(and_or_export.write, {Feature.WAYS}, and_or_export.losses),
}

"""Findings that someone has accepted, for a reason and until a date."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records.chunks import one_of
from checker.records.columns import Column
from checker.sources.origin import InputInfo
from checker.sources.tables import read_table
from checker.workflow.status import NAMED

_COLUMNS = (
    Column("assignment_id", "text", required=True),
    Column("station_id", "text"),
    Column("reason", "text", required=True),
    Column("expires", "date"),
)
# A column that is overlooked would widen every waiver to all stations, or to all time.
_LOOKS_LIKE = {
    "station_id": r"station|receiver|site",
    "expires": r"expir|until|valid|\bend|lapse|date|datum|fecha|\bbis\b|ablauf|éch[ée]ance",
}


@dataclass(frozen=True)
class Waivers:
    entries: list[dict[str, Any]]
    info: InputInfo

    def apply(self, findings: pa.Table, as_of: date) -> tuple[pa.Table, dict[str, Any]]:
        """Add the column `waiver`. A waiver holds through its last day, and never covers an unassessed finding."""
        lapsed = [entry for entry in self.entries if entry["expires"] and entry["expires"] < as_of]
        active = [entry for entry in self.entries if not entry["expires"] or entry["expires"] >= as_of]
        ids = findings["assignment_id"].cast(pa.string())
        wanted = one_of(ids, [entry["assignment_id"] for entry in active])
        rows = np.flatnonzero(np.asarray(pc.and_(wanted, one_of(findings["verdict"], NAMED))))
        ids, stations = ids.take(rows), findings["station_id"].take(rows).cast(pa.string())

        keys = pa.array([_key(entry) for entry in active], pa.string())
        pairs, alone = (pc.binary_join_element_wise(ids, end, "\0") for end in (stations, ""))
        chosen = np.full(findings.num_rows, -1)
        chosen[rows] = np.asarray(pc.coalesce(pc.index_in(pairs, keys), pc.index_in(alone, keys)).fill_null(-1))
        reasons = pa.array([entry["reason"] for entry in active], pa.string()).take(pa.array(chosen, mask=chosen < 0))
        used = {*pc.unique(pairs).to_pylist(), *pc.unique(alone).to_pylist()}
        return findings.append_column("waiver", reasons), {
            "findings": len(reasons) - reasons.null_count,
            "applied": [_listed(entry) for entry in active if _key(entry) in used],
            "unused": [_listed(entry) for entry in active if _key(entry) not in used],
            "lapsed": [_listed(entry) for entry in lapsed],
        }


def load_waivers(source: Any) -> Waivers:
    table, info = read_table(source, _COLUMNS, "waivers")
    for name, pattern in _LOOKS_LIKE.items():
        near = [column for column in info.unused_columns if re.search(pattern, column, re.IGNORECASE)]
        if near and table[name].null_count == table.num_rows > 0:
            raise CheckerError(f"{info.name} gives no {name}, but has a column {near[0]!r}. Rename or remove it.")
    return Waivers(table.to_pylist(), info)


def _key(entry: dict[str, Any]) -> str:
    return f"{entry['assignment_id']}\0{entry['station_id'] or ''}"


def _listed(entry: dict[str, Any]) -> dict[str, Any]:
    return {**entry, "expires": entry["expires"] and entry["expires"].isoformat()}

"""Findings that someone has accepted, for a reason and until a date."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Indices, Mask
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.output.stored import FIRST_RELEASE_ENDS, assignments_of, whole_table
from checker.records.arrays import from_indices, from_integers, from_texts
from checker.records.chunks import among, integers, places
from checker.records.columns import Column
from checker.sources.origin import InputInfo
from checker.sources.tables import read_table
from checker.workflow.matching import as_key
from checker.workflow.status import NAMED

NAMES = ("assignment_id", "licence", "licensee")  # what a waiver may name, the narrowest first
_COLUMNS = (
    Column("assignment_id", "text"),
    Column("station_id", "text"),
    Column("reason", "text", required=True),
    Column("expires", "date"),
    Column("licence", "text", extra=True),
    Column("licensee", "text"),
)
# A column that is overlooked would widen every waiver to all stations, or to all time.
_LOOKS_LIKE = {
    "station_id": r"station|receiver|site",
    "expires": r"expir|until|valid|\bend|lapse|date|datum|fecha|\bbis\b|ablauf|éch[ée]ance",
}
_SEEMS_TO_NARROW = r"rule|criteri|freq"


@dataclass(frozen=True)
class Waiver:
    column: str  # one of NAMES
    name: str
    station_id: str | None
    reason: str
    expires: date | None

    def listed(self) -> dict[str, Any]:
        """Its entry in the summary. A licence is also given as the assignment id, which it matches too."""
        return {
            "assignment_id": None if self.column == "licensee" else self.name,
            "station_id": self.station_id,
            "reason": self.reason,
            "expires": self.expires and self.expires.isoformat(),
            self.column: self.name,
        }


@dataclass(frozen=True)
class Waivers:
    entries: list[Waiver]
    info: InputInfo

    def in_force(self, as_of: date) -> list[Waiver]:
        """A waiver holds through its last day."""
        return [waiver for waiver in self.entries if not waiver.expires or waiver.expires >= as_of]

    def apply(self, output: ScanOutput, as_of: date, on_sums: Iterable[Waiver] = ()) -> tuple[pa.Table, dict[str, Any]]:
        """The findings with the column `waiver`, and the summary's entry. No waiver covers an unassessed finding.

        `on_sums` are the waivers that cover a change in a station's sum.
        """
        findings, active = whole_table(output, "findings"), self.in_force(as_of)
        named = np.flatnonzero(among(findings["verdict"], NAMED))
        rows = findings.select(["row", "assignment_id", "licence", "station_id"]).take(from_integers(named))
        rows = rows.append_column("licensee", _licensees(output, integers(rows["row"]), active))
        chosen = np.full(findings.num_rows, -1)
        chosen[named], used = _covering(active, rows)
        used |= set(on_sums)
        reasons = from_texts([waiver.reason for waiver in active]).take(from_indices(chosen))
        place = findings.schema.get_field_index(FIRST_RELEASE_ENDS["findings"]) + 1  # where programs expect it
        return findings.add_column(place, "waiver", reasons), {
            "findings": len(reasons) - reasons.null_count,
            "applied": [waiver.listed() for waiver in active if waiver in used],
            "unused": [waiver.listed() for waiver in active if waiver not in used],
            "lapsed": [waiver.listed() for waiver in self.entries if waiver.expires and waiver.expires < as_of],
        }


def _covering(waivers: list[Waiver], rows: pa.Table) -> tuple[Indices, set[Waiver]]:
    """For each row, the index of the narrowest waiver that covers it, or -1. Also all the waivers that cover a row.

    `rows` has the columns NAMES and `station_id`.
    """
    chosen, used = np.full(rows.num_rows, -1), set()
    for column, matched in (*zip(NAMES, NAMES, strict=True), ("licence", "assignment_id")):
        if not (which := [index for index, waiver in enumerate(waivers) if waiver.column == column]):
            continue
        own = [waivers[index] for index in which]
        keys = as_key(_folded(column, from_texts([w.name for w in own])), from_texts([w.station_id for w in own]))
        for station in (rows["station_id"], pa.nulls(rows.num_rows, pa.string())):
            wanted = as_key(_folded(column, rows[matched]), station)
            chosen = np.where(chosen < 0, np.array([*which, -1])[places(wanted, keys.to_pylist())], chosen)
            used |= {waiver for waiver, hit in zip(own, among(keys, wanted), strict=True) if hit}
    return chosen, used


def named_rows(waivers: list[Waiver], rows: pa.Table) -> Mask:
    """The rows that one of the waivers names, at whichever station."""
    return _covering_anywhere(waivers, rows)[0] >= 0


def used_by(waivers: list[Waiver], rows: pa.Table) -> list[Waiver]:
    """The waivers that name one of the rows."""
    used = _covering_anywhere(waivers, rows)[1]
    return [waiver for waiver in waivers if replace(waiver, station_id=None) in used]


def _covering_anywhere(waivers: list[Waiver], rows: pa.Table) -> tuple[Indices, set[Waiver]]:
    rows = rows.select(NAMES).append_column("station_id", pa.nulls(rows.num_rows, pa.string()))
    return _covering([replace(waiver, station_id=None) for waiver in waivers], rows)


def load_waivers(source: Any) -> Waivers:
    table, info = read_table(source, _COLUMNS, "waivers")
    for name, pattern in _LOOKS_LIKE.items():
        near = [column for column in info.unused_columns if re.search(pattern, column, re.IGNORECASE)]
        if near and table[name].null_count == table.num_rows > 0:
            raise CheckerError(f"{info.name} gives no {name}, but has a column {near[0]!r}. Rename or remove it.")
    for header in info.unused_columns:
        if re.search(_SEEMS_TO_NARROW, header, re.IGNORECASE):
            covers = "A waiver covers every rule, criterion and frequency of the rows that it names"
            info.warn([f"The column {header!r} of {info.name} does not narrow its waivers. {covers}."])
    entries = []
    for number, row in enumerate(table.to_pylist(), 1):
        if row["assignment_id"] == row["licence"]:  # one header, such as "Licence No", gave both
            row["assignment_id"] = None
        if not (column := next((name for name in NAMES if row[name]), None)):
            raise CheckerError(f"{info.name}, row {number}: a waiver needs an assignment_id, a licence or a licensee.")
        entries.append(Waiver(column, row[column], row["station_id"], row["reason"], row["expires"]))
    return Waivers(entries, info)


def _folded(column: str, names: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """A licensee's name matches in any letter case."""
    return pc.utf8_lower(names) if column == "licensee" else names


def _licensees(output: ScanOutput, rows: Indices, waivers: list[Waiver]) -> pa.Array | pa.ChunkedArray:
    """The licensee of each of these rows, if any waiver needs it."""
    if not len(rows) or all(waiver.column != "licensee" for waiver in waivers):
        return pa.nulls(len(rows), pa.string())
    wanted = np.unique(rows)
    return assignments_of(output, wanted)["licensee"].take(from_integers(np.searchsorted(wanted, rows)))

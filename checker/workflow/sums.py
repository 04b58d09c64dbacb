"""How each station's sum has changed since an earlier scan."""

from collections.abc import Collection, Mapping
from typing import Any

import pyarrow as pa

from checker.workflow.ranking import CHANGE_KINDS, TOLERANCE_DB

Sum = Mapping[str, Any]  # a row of the stations table
Place = tuple[str, str, str]
_KEY = ("station_id", "rule_id", "criterion")
_EXCEEDS = ("violation", "study")
_NO_LEVEL_DB = 1e3


def place_of(row: Sum) -> Place:
    return row["station_id"], row["rule_id"], row["criterion"]


def by_place(stations: pa.Table) -> dict[Place, Sum]:
    return {place_of(row): row for row in stations.to_pylist()}


def worsening(before: Sum | None, now: Sum | None) -> str | None:
    """The change, if the sum exceeds its limit and either did not before (new) or has risen (worse)."""
    if not now or now["verdict"] not in _EXCEEDS:
        return None
    if not before or before["verdict"] not in _EXCEEDS:
        return "new"
    if _fall_db(before, now) > TOLERANCE_DB:
        return "worse"
    return "new" if (before["verdict"], now["verdict"]) == ("study", "violation") else None


def changed_sums(
    before: Mapping[Place, Sum], now: Mapping[Place, Sum], dropped: Collection[str], doubt: str | None
) -> list[dict[str, Any]]:
    """The rows of station_changes, worst first. With a `doubt` about the scan, no sum counts as resolved."""
    changes = []
    for place in {**now, **before}:
        old, new = before.get(place), now.get(place)
        unchecked = "the station or the criterion is no longer checked" if "\0".join(place) in dropped else doubt
        change, detail = _change(old, new, unchecked)
        if change:
            row = {**dict(zip(_KEY, place, strict=True)), "change": change, "waiver": None, "detail": detail}
            for name in ("margin_db", "verdict"):
                row |= {name: new[name] if new else None, f"previous_{name}": old[name] if old else None}
            changes.append(row)
    return sorted(changes, key=lambda row: (CHANGE_KINDS.index(row["change"]), _margin_db(row)))


def _change(before: Sum | None, now: Sum | None, doubt: str | None) -> tuple[str | None, str | None]:
    change = worsening(before, now)
    if not before or before["verdict"] not in _EXCEEDS:
        return change, None
    if change:
        return change, "its verdict is more serious" if change == "new" else None
    if now and now["verdict"] in _EXCEEDS:
        return "better" if _fall_db(before, now) < -TOLERANCE_DB else None, None
    if now and now["verdict"] == "unassessed":
        return "unassessed", "the sum lacks a source"
    return "unassessed" if doubt else "resolved", doubt


def _margin_db(row: Sum) -> float:
    return _NO_LEVEL_DB if row["margin_db"] is None else float(row["margin_db"])


def _fall_db(before: Sum, now: Sum) -> float:
    return round(_margin_db(before) - _margin_db(now), 2)

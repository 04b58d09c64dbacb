"""What the report shows of a scan. Its size is bounded, whatever the scan's."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Indices, Integers, Mask
from checker.engine.results.tables import VERDICTS
from checker.hookspecs import ScanOutput
from checker.output.stored import CHANGES, assignments_of, whole_table
from checker.records.arrays import from_integers, from_mask
from checker.records.chunks import among, floats, integers, one_of, places
from checker.reports.html.details import Details, add_details, add_own_sums
from checker.reports.writers.digest import station_standings
from checker.workflow.matching import ranks
from checker.workflow.ranking import severity, worst_first
from checker.workflow.status import NAMED

MOST_PAIRS, MOST_STATIONS, MOST_BARS, MOST_CHANGES = 1000, 250, 20, 20
_LEAST_A_STATION, _LEAST_A_VERDICT = 2, 50
_GEOSTATIONARY_KM = 30_000
_OF_ROW = ("row", "assignment_id", "name", "licence")
_OF_PAIR = (*_OF_ROW, "station_id", "rule_id", "latitude_deg", "longitude_deg", "distance_km")
_UNUSED = ("station_latitude_deg", "station_longitude_deg")
_OF_BAR = (*_OF_ROW, "verdict", "criterion", "percent", "margin_db", "overlap_low_mhz", "overlap_high_mhz")
_OF_SKIRT = ("assumptions", "mask_db")
_STATES = ("at risk", "already exceeded", "unassessed", "pass", "no source")  # of a station, the worst first
Row = dict[str, Any]


@dataclass(frozen=True)
class Content:
    pairs: list[Row]  # an assignment at a station under a rule, with its findings, the worst first
    pair_count: int  # in the whole scan
    stations: list[Row]  # the worst first
    station_count: int  # the user's stations, so without the geostationary arc
    station_states: Counter[str]  # of those stations
    receivers_in_use: list[Mapping[str, Any]]
    changes: list[Row]
    change_count: int
    station_changes: list[Row]
    station_change_count: int
    places: list[tuple[float, float]]

    @property
    def at_risk(self) -> list[Row]:
        return [station for station in self.stations if station["state"] == "at risk"]

    @property
    def criteria(self) -> list[Row]:
        """Each criterion in use, once. It `varies` if its limit is not the same at every station."""
        found: dict[tuple[str, str], Row] = {}
        for receiver in self.receivers_in_use:
            for criterion in receiver["criteria"]:
                fresh = {**criterion, "rule_id": receiver["rule_id"], "varies": False}
                entry = found.setdefault((receiver["rule_id"], criterion["criterion"]), fresh)
                entry["varies"] |= entry["points"] != criterion["points"]
        return sorted(found.values(), key=lambda entry: entry["rule_id"])


def gather(output: ScanOutput, details: Details | None) -> Content:
    findings = whole_table(output, "findings")
    changes = whole_table(output, "changes") if "changes" in output.table_names else None
    standings = station_standings(output, findings)
    idle = {*output.summary.get("stations_without_sources", ())}
    for standing in standings:
        standing["state"] = _state(standing, standing["station_id"] in idle, output.summary["options"]["existing"])
    station = places(findings["station_id"], [standing["station_id"] for standing in standings]) + 1  # 0 for none
    rule = places(findings["rule_id"], pc.unique(findings["rule_id"]).to_pylist())
    receiver = station * (rule.max(initial=0) + 1) + rule
    pair = integers(findings["row"]) * (receiver.max(initial=0) + 1) + receiver
    order = worst_first(findings)
    leaders = order[np.sort(np.unique(pair[order], return_index=True)[1])]  # each pair's worst finding, worst first

    fresh = _fresh(changes)
    is_fresh = np.isin(integers(findings["row"])[leaders], integers(fresh["row"]))
    shown = leaders[_chosen(station[leaders], severity(findings["verdict"])[leaders], is_fresh)]
    pairs = _pairs(findings, order[np.isin(pair, pair[shown])[order]], output, fresh)

    sums = _by_receiver(whole_table(output, "stations").to_pylist())
    stations = _stations(standings, output.summary["receivers"], sums, findings, leaders, receiver)
    add_own_sums(pairs, sums, details)
    if details:
        add_details(pairs, stations, output.summary["options"], details)
    listed = [standing for standing in standings if standing["station_type"]]
    at_sums = whole_table(output, "station_changes").to_pylist() if "station_changes" in output.table_names else []
    busy = {*pc.unique(findings["station_id"]).to_pylist()}
    busy |= {name for (name, _), rows in sums.items() if any(row["sources"] for row in rows)}
    return Content(
        pairs=pairs,
        pair_count=len(leaders),
        stations=stations,
        station_count=len(listed),
        station_states=Counter(standing["state"] for standing in listed),
        receivers_in_use=[entry for entry in output.summary["receivers"] if entry["station_id"] in busy],
        changes=[] if changes is None else _with_names(changes.slice(0, MOST_CHANGES).to_pylist(), output),
        change_count=0 if changes is None else changes.num_rows,
        station_changes=at_sums[:MOST_CHANGES],
        station_change_count=len(at_sums),
        places=[(entry["latitude_deg"], entry["longitude_deg"]) for entry in (*pairs, *stations) if entry["on_map"]],
    )


def _state(standing: Row, idle: bool, coordinating: bool) -> str:
    if standing["verdict"] in NAMED:
        return "already exceeded" if coordinating and not standing["named"] else "at risk"
    return "no source" if idle and standing["verdict"] == "pass" else str(standing["verdict"])


def _with_names(changes: list[Row], output: ScanOutput) -> list[Row]:
    rows = np.unique(np.array([change["row"] for change in changes if change["row"]], np.int64))
    named = {entry["row"]: entry for entry in assignments_of(output, rows).select(_OF_ROW).to_pylist()}
    return [change | named.get(change["row"], {}) for change in changes]


def _fresh(changes: pa.Table | None) -> pa.Table:
    changes = pa.Table.from_batches([], CHANGES) if changes is None else changes
    return changes.filter(one_of(changes["change"], ["new", "worse"]))


def _chosen(station: Indices, grade: Integers, fresh: Mask) -> Indices:
    """Of pairs that come worst first: the worst few of each station and verdict, then the new ones, then the worst."""
    assured = (ranks(station) < _LEAST_A_STATION) | (ranks(grade) < _LEAST_A_VERDICT)
    assured &= np.cumsum(assured) <= MOST_PAIRS // 2
    return np.argsort(np.where(assured, 0, np.where(fresh, 1, 2)).astype(np.int8), kind="stable")[:MOST_PAIRS]


def _rows(table: pa.Table, indices: Indices) -> list[Row]:
    """`take` and `to_pylist`, without joining the table's chunks or boxing each label."""
    wanted = np.zeros(table.num_rows, bool)
    wanted[indices] = True
    few = table.filter(from_mask(wanted))
    cells = [
        (item.cast(pa.string()) if pa.types.is_dictionary(item.type) else item).to_pylist() for item in few.columns
    ]
    rows = [dict(zip(table.column_names, row, strict=True)) for row in zip(*cells, strict=True)]
    return [rows[place] for place in np.searchsorted(np.flatnonzero(wanted), indices).tolist()]


def _pairs(findings: pa.Table, indices: Indices, output: ScanOutput, fresh: pa.Table) -> list[Row]:
    found = _rows(findings.drop_columns(list(_UNUSED)), indices)
    rows = np.unique(np.array([finding["row"] for finding in found], np.int64))
    assignments = {entry["row"]: entry for entry in assignments_of(output, rows).to_pylist()}
    changed = fresh.select(["row", "station_id", "rule_id", "change"])
    changed = changed.filter(pc.is_in(changed["row"], from_integers(rows)))
    changes = {(entry["row"], entry["station_id"], entry["rule_id"]): entry["change"] for entry in changed.to_pylist()}
    pairs: dict[tuple[Any, ...], Row] = {}
    for finding in found:
        key = finding["row"], finding["station_id"], finding["rule_id"]
        shared = {name: finding.pop(name) for name in _OF_PAIR}
        if key not in pairs:
            assignment = assignments[shared["row"]]
            own = {name: assignment[name] for name in ("licensee", "frequency_mhz", "max_eirp_dbw")}
            on_map = finding["verdict"] in NAMED and _on_earth(shared)
            pairs[key] = {**shared, **own, "change": changes.get(key), "on_map": on_map, "findings": []}
        finding["curve_db"] = [_tenths(level) for level in finding.get("curve_db") or ()]
        pairs[key]["findings"].append({name: value for name, value in finding.items() if value is not None})
    return list(pairs.values())


def _tenths(level: float | None) -> float | None:
    return round(level, 1) if level is not None and math.isfinite(level) else None


def _on_earth(pair: Row) -> bool:
    """A geostationary source has a place on the equator, which would only stretch the map."""
    if pair["latitude_deg"] is None or pair["longitude_deg"] is None:
        return False
    return pair["latitude_deg"] != 0 or (pair["distance_km"] or 0) < _GEOSTATIONARY_KM


def _by_receiver(rows: list[Row]) -> dict[tuple[str, str], list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.pop("station_id"), row.pop("rule_id")].append(row)
    return grouped


def _stations(
    standings: list[Row],
    receivers: list[Row],
    sums: Mapping[tuple[str, str], list[Row]],
    findings: pa.Table,
    leaders: Indices,
    receiver: Indices,
) -> list[Row]:
    """The worst stations, each with its receivers' sums and strongest sources."""

    def badness(standing: Row) -> tuple[int, int, float]:
        margin_db = math.inf if standing["margin_db"] is None else standing["margin_db"]
        return _STATES.index(standing["state"]), VERDICTS.index(standing["verdict"]), margin_db

    shown = {
        entry["station_id"]: {**entry, "receivers": []} for entry in sorted(standings, key=badness)[:MOST_STATIONS]
    }
    margin_db = floats(findings["margin_db"])
    usable = ~np.isnan(margin_db) & among(findings["station_id"], shown)
    leaders = leaders[usable[leaders]]
    leaders = leaders[np.argsort(margin_db[leaders], kind="stable")]
    strongest = leaders[ranks(receiver[leaders]) < MOST_BARS]
    wanted = [name for name in (*_OF_BAR, *_OF_SKIRT, "station_id", "rule_id") if name in findings.column_names]
    bars = _rows(findings.select(wanted), strongest)
    totals = np.bincount(receiver[leaders])[receiver[strongest]].tolist()
    listed = {(bar["station_id"], bar["rule_id"]): total for bar, total in zip(bars, totals, strict=True)}
    bars_of = _by_receiver([{name: cell for name, cell in bar.items() if cell is not None} for bar in bars])
    for entry in receivers:
        key = entry["station_id"], entry["rule_id"]
        if entry["station_id"] in shown:
            more = {"sums": sums.get(key, []), "bars": bars_of.get(key, []), "listed": listed.get(key, 0)}
            shown[entry["station_id"]]["receivers"].append({**entry, **more})
    for station in shown.values():
        in_orbit = any(entry["platform"] not in ("ground", "air") for entry in station["receivers"])
        station["on_map"] = not in_orbit and None not in (station["latitude_deg"], station["longitude_deg"])
    return list(shown.values())

"""The events of the stations that were simulated in time, as the report shows them."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.hookspecs import ScanOutput
from checker.output.stored import assignments_of, whole_table
from checker.records.arrays import from_integers
from checker.records.chunks import floats, places

MOST_STATIONS, MOST_EVENTS = 50, 5000
_OF_EVENT = ["row", "start", "end", "peak_db", "limit_db"]


def events_by_station(output: ScanOutput) -> dict[str, Any] | None:
    """None if no station was simulated. The stations come worst first, and their events in order of time."""
    if "events" not in output.table_names:
        return None
    table = whole_table(output, "events").combine_chunks()
    table = table.take(pc.sort_indices(table["start"]))
    ids = pc.unique(table["station_id"]).to_pylist()
    station, excess_db = places(table["station_id"], ids), floats(table["peak_db"]) - floats(table["limit_db"])
    worst_db = np.full(len(ids), -np.inf)
    np.maximum.at(worst_db, station, excess_db)
    shown = np.argsort(-worst_db, kind="stable")[:MOST_STATIONS].tolist()
    passes = {entry["station_id"]: entry for entry in output.summary.get("worst_passes") or ()}
    stations, rows = [], set()
    for index in shown:
        own, half = np.flatnonzero(station == index), MOST_EVENTS // len(shown) // 2
        strongest = own[half:][np.argsort(-excess_db[own[half:]], kind="stable")[:half]]
        kept = table.select(_OF_EVENT).take(from_integers(np.union1d(own[:half], strongest)))
        rows |= {*kept["row"].drop_null().to_pylist()}
        entry = {"station_id": ids[index], "count": len(own), "earliest": half, "pass": passes.get(ids[index])}
        stations.append({**entry, "events": _lists(kept)})
    named = assignments_of(output, np.array(sorted(rows), np.int64)).select(["row", "assignment_id", "name", "licence"])
    labels = {row["row"]: row for row in named.to_pylist()}
    return {"count": table.num_rows, "station_count": len(ids), "stations": stations, "labels": labels}


def _lists(table: pa.Table) -> list[tuple[Any, ...]]:
    return list(zip(*table.to_pydict().values(), strict=True))

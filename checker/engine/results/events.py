"""The events table, and each station's worst pass."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from checker.arrays import Floats
from checker.engine.inputs.emitters import Emitters
from checker.engine.results.tables import EVENTS
from checker.engine.satellites.events import Events
from checker.records.arrays import empty_batch, from_floats, from_integers, from_texts, without
from checker.records.station import Station


def events_table(
    found: Sequence[tuple[Station, Events]], emitters: Emitters, names: Mapping[str, pa.Array]
) -> tuple[pa.Table, list[dict[str, Any]]]:
    """`names` holds each emitter's `assignment_id` and `name`."""
    batches, passes = [empty_batch(EVENTS)], []
    for station, events in found:
        emitter, size = events.emitter, len(events.emitter)
        columns = {
            "station_id": from_texts([station.station_id]).take(from_integers(np.zeros(size, int))),
            "row": without(from_integers(emitters.row[emitter]), emitters.existing[emitter]),
            **{column: names[column].take(from_integers(emitter)) for column in ("assignment_id", "name")},
            "start": _iso(events.start_s),
            "end": _iso(events.end_s),
            "peak_db": from_floats(events.peak_db),
            "limit_db": from_floats(np.full(size, events.limit_db)),
        }
        batches.append(pa.record_batch([columns[name] for name in EVENTS.names], EVENTS))
        worst = batches[-1].slice(events.worst, 1).to_pylist()[0]
        passes.append({**worst, "tracks": station.tracks, **events.worst_pass})
    return pa.Table.from_batches(batches[1:] or batches), passes


def _iso(seconds: Floats) -> pa.Array:
    instants = np.rint(1000 * seconds).astype(np.int64).astype("datetime64[ms]")
    return from_texts(np.datetime_as_string(instants, timezone="UTC").tolist())

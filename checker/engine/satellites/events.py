"""Events: the stretches of reception in which one simulated satellite alone is above a station's short-term limit."""

from typing import Any, NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.satellites.in_time import InTime
from checker.radio.antennas import angles_deg
from checker.radio.space import ephemeris, series
from checker.radio.space.orbits import Elements, propagator, seen_from
from checker.radio.space.views import Observer

_UNIX_EPOCH_JD = 2440587.5
_PLOTTED_S = np.arange(-900.0, 901, 15)  # either side of the peak


class Events(NamedTuple):
    """In order of time. Times are in seconds since 1970, UTC."""

    emitter: Indices
    start_s: Floats
    end_s: Floats
    peak_db: Floats
    limit_db: float
    worst: int  # the event with the highest peak
    worst_pass: dict[str, Any]  # its `wanted` and `interferer` tracks, and the `peak_index` in them


def events_of(source: InTime, link: Indices, emitter: Indices, event_gain: Floats, limit_db: float) -> Events | None:
    """`emitter` and `event_gain`, the path gain that reaches the limit, are given for each of these links."""
    simulation, wanted = source.simulation, source.simulation.wanted
    stepped = np.flatnonzero(simulation.satellite[link] >= 0)
    over = stepped[source.peak_db(link[stepped]) > 10 * np.log10(event_gain[stepped])]
    satellite = simulation.satellite[link]
    found = [series.stretches_above(simulation.series, source.reception, satellite[i], event_gain[i]) for i in over]
    owner = np.repeat(over, [len(each.start_s) for each in found])
    if not len(owner):
        return None
    joined = [np.concatenate(columns) for columns in zip(*found, strict=True)]
    order = np.argsort(joined[0], kind="stable")
    start_s, end_s, peak_s, peak_gain, owner = (column[order] for column in (*joined, owner))
    peak_db = limit_db + np.ceil(1000 * np.log10(peak_gain / event_gain[owner])) / 100
    worst, origin_s = int(peak_db.argmax()), (wanted.start_jd - _UNIX_EPOCH_JD) * 86400
    assert wanted.elements
    pair = wanted.elements, simulation.element_sets[simulation.chosen[satellite[owner[worst]]]]
    tracks = _tracks(pair, wanted.site, wanted.start_jd, peak_s[worst])
    return Events(emitter[owner], origin_s + start_s, origin_s + end_s, peak_db.round(2), limit_db, worst, tracks)


def _tracks(pair: tuple[Elements, Elements], site: Observer, start_jd: float, peak_s: float) -> dict[str, Any]:
    """Azimuths and elevations of both satellites, while the first is above the horizon."""
    states = ephemeris.states_of([propagator(elements) for elements in pair], start_jd, peak_s + _PLOTTED_S)
    offsets_km = seen_from(site.latitude_deg, site.longitude_deg, site.radius_km, states[..., :3].astype(float))
    angles = np.nan_to_num(np.stack(angles_deg(offsets_km), axis=-1), nan=-90).round(2)
    middle, set_at = len(_PLOTTED_S) // 2, np.flatnonzero(angles[:, 0, 1] < 0)
    first, last = set_at[set_at < middle].max(initial=-1) + 1, set_at[set_at > middle].min(initial=len(angles))
    wanted, interferer = angles[first:last].transpose(1, 0, 2).tolist()
    return {"wanted": wanted, "interferer": interferer, "peak_index": int(middle - first)}

"""Steps satellites through the time in which a station receives another.

Time is cut into *slots*. Each coarse step is one. A step in which some satellite crosses the beam, or the wanted one
crosses an elevation that matters, is followed by finer slots that are its parts. A satellite has an *entry* for the
coarse slot, or one for each fine slot if its own level changes fast.
"""

import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.radio.antennas import Lobes, table_index
from checker.radio.jit import kernel
from checker.radio.space.ephemeris import (
    INTERVALS_A_DAY,
    NODE_S,
    STEP_S,
    STEPS,
    Ephemeris,
    cubic,
    frame_of,
    look,
    may_be_above,
    passes,
)
from checker.radio.space.orbits import Elements, lowest_elevation_deg
from checker.radio.space.views import Observer

_FINENESS = 0.2  # a slot's movement against the beam, over the angle from the axis or the beam's half width
_MOST_PARTS, _PARTS_AT_AN_EDGE = 64, 8
_ALL_KEPT_DAYS = 30  # a longer run keeps only a sample of its quiet steps, each with more weight
_QUIET = 0.1  # of the path gain that makes an event


class Watch(NamedTuple):
    """The station, as the kernels need it."""

    frame: Floats
    site_km: float
    horizon_sine: float  # the lowest elevation in view
    reception_sines: Floats  # the elevations of the wanted satellite at which reception starts
    lobes: Lobes
    axis: Floats  # NaN if the antenna follows the wanted satellite
    stride: int  # one quiet step in so many is kept


class Slots(NamedTuple):
    start_s: Floats
    length_s: Floats
    weight: Floats  # how many such slots it stands for; 0 for a step that has parts
    back: Indices  # how many slots earlier its coarse step is; 0 for a coarse step
    wanted: Floats  # the direction of the wanted satellite


class Series(NamedTuple):
    """Satellite i has the entries `starts[i]:starts[i + 1]`, in order of time."""

    slots: Slots
    starts: Indices
    slot: Indices
    path_gain: Floats  # the antenna's gain over the squared distance in km
    nearest_km: Floats  # for each satellite
    lost: Mask


def watch(site: Observer, reception_deg: Floats, lobes: Lobes, axis: Floats | None, days: int) -> Watch:
    return Watch(
        frame=frame_of(site),
        site_km=float(site.radius_km),
        horizon_sine=math.sin(math.radians(lowest_elevation_deg(site.radius_km))),
        reception_sines=np.sin(np.radians(np.unique(reception_deg))),
        lobes=lobes,
        axis=np.full(3, np.nan) if axis is None else axis,
        stride=math.ceil(days / _ALL_KEPT_DAYS),
    )


def simulate(
    station: Watch,
    wanted: tuple[Elements, Observer, float, int],
    ephemeris: Ephemeris,
    chosen: Indices,
    event_gain: Floats,
) -> Series:
    """`wanted` is the element set, the site, the first day and the number of days.

    `event_gain` is the path gain above which each chosen element set makes an event.
    """
    nearest_km2, lost, slot_count = np.full(len(chosen), np.inf), np.zeros(len(chosen), bool), 0
    slots, entries, lowest_deg = [], [], math.degrees(math.asin(station.reception_sines[0]))
    for day, (own, intervals, _) in enumerate(passes(*wanted, lowest_deg)):
        if not len(intervals):
            continue
        nodes = np.union1d(intervals, intervals + 1)
        states = ephemeris.states(chosen, wanted[2] + day, nodes)
        lost |= np.isnan(states[:, :, 0]).any(axis=0)
        for interval, node in zip(intervals.tolist(), np.searchsorted(nodes, intervals).tolist(), strict=True):
            ends = own[interval : interval + 2], states[node : node + 2]
            cut, found = _interval(
                station, day * INTERVALS_A_DAY + interval, *ends, event_gain, nearest_km2, slot_count
            )
            slots.append(cut)
            entries.append(found)
            slot_count += len(cut.back)
    satellite, slot, path_gain = (np.concatenate(columns) for columns in zip(*entries, strict=True))
    del entries
    joined = Slots._make(np.concatenate(columns) for columns in zip(*slots, strict=True))
    return Series(joined, *_by_satellite(satellite, slot, path_gain, len(chosen)), np.sqrt(nearest_km2), lost)


@kernel
def _interval(
    station: Watch, interval: int, own: Floats, states: Floats, event_gain: Floats, nearest_km2: Floats, first_slot: int
) -> tuple[Slots, tuple[Indices, Indices, Floats]]:
    """The slots between two nodes, and each entry's satellite, slot and path gain."""
    wanted, axes = np.empty((4, 3)), np.empty((STEPS + 1, 3))
    cubic(own[0], own[1], station.frame, station.site_km, wanted)
    parts, loud = np.zeros(STEPS, np.int64), np.zeros(STEPS, np.bool_)
    before = 0.0
    for edge in range(STEPS + 1):
        axes[edge, 0], axes[edge, 1], axes[edge, 2], up = _axis(station.axis, wanted, edge / STEPS)
        for sine in station.reception_sines:
            if edge and max(before, up) >= sine:
                parts[edge - 1] = max(parts[edge - 1], _PARTS_AT_AN_EDGE if min(before, up) < sine else 1)
        before = up

    near, count = np.empty(states.shape[1], np.int32), 0
    for s in range(len(near)):
        near[count] = s
        count += may_be_above(states[0, s], states[1, s], station.frame, station.site_km, station.horizon_sine)
    terms, gains, fine = np.empty((count, 4, 3)), np.zeros((count, STEPS)), np.zeros((count, STEPS), np.bool_)
    for i in range(count):
        cubic(states[0, near[i]], states[1, near[i]], station.frame, station.site_km, terms[i])
        least_km2 = _coarse(station, terms[i], axes, event_gain[near[i]], parts, loud, gains[i], fine[i])
        nearest_km2[near[i]] = min(nearest_km2[near[i]], least_km2)

    size = 0
    for step in range(STEPS):
        parts[step] *= loud[step] or (interval * STEPS + step) % station.stride == 0
        for i in range(count):
            size += parts[step] if fine[i, step] else parts[step] > 0 and gains[i, step] > 0
    slots, firsts = _slots(station, interval, wanted, parts, loud)
    satellite, slot, path_gain = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.float32)
    size = 0
    for i in range(count):
        for step in range(STEPS):
            for part in range(parts[step] if fine[i, step] else min(parts[step], 1)):
                at, gain = firsts[step], gains[i, step]
                if fine[i, step]:
                    at, along = at + 1 + part, (step + (part + 0.5) / parts[step]) / STEPS
                    x, y, z, square_km2 = look(terms[i], along)
                    east, north, up, _ = _axis(station.axis, wanted, along)
                    gain = station.lobes.gain[table_index(x * east + y * north + z * up)] / square_km2
                    gain *= z >= station.horizon_sine
                if gain > 0:
                    satellite[size], slot[size], path_gain[size] = near[i], first_slot + at, gain
                    size += 1
    return slots, (satellite[:size], slot[:size], path_gain[:size])


@kernel
def _axis(fixed: Floats, wanted: Floats, along: float) -> tuple[float, float, float, float]:
    """The antenna's axis, and the sine of the wanted satellite's elevation."""
    x, y, z, _ = look(wanted, along)
    return (x, y, z, z) if math.isnan(fixed[0]) else (fixed[0], fixed[1], fixed[2], z)


@kernel
def _coarse(
    station: Watch, terms: Floats, axes: Floats, event: float, parts: Indices, loud: Mask, gains: Floats, fine: Mask
) -> float:
    """Fill one satellite's `gains` and `fine`, and raise each step's `parts` and `loud`. Returns its least km²."""
    gain, envelope, horizon = station.lobes.gain, station.lobes.envelope, station.horizon_sine
    x0 = y0 = z0 = up0 = km0 = gain0 = 0.0
    least_km2, reach = np.inf, 2 * math.sin(station.lobes.reach_rad / 2)
    for edge in range(STEPS + 1):
        x, y, up, km2 = look(terms, edge / STEPS)
        x, y, z = x - axes[edge, 0], y - axes[edge, 1], up - axes[edge, 2]  # from the axis
        here, step = gain[table_index(1 - (x * x + y * y + z * z) / 2)] / km2, edge - 1
        if edge and parts[step] and max(up, up0) >= horizon:
            dx, dy, dz = x - x0, y - y0, z - z0
            moved = dx * dx + dy * dy + dz * dz + 1e-30
            along = min(max(-(x0 * dx + y0 * dy + z0 * dz) / moved, 0.0), 1.0)
            closest = math.sqrt((x0 + along * dx) ** 2 + (y0 + along * dy) ** 2 + (z0 + along * dz) ** 2)
            needed = math.sqrt(moved) / (_FINENESS * max(closest, station.lobes.half_width_rad)) * (closest < reach)
            highest = envelope[table_index(1 - closest * closest / 2)] / min(km2, km0)
            if highest > event and not (min(here, gain0) > event and min(up, up0) >= horizon):  # an event's edge
                needed = max(needed, _PARTS_AT_AN_EDGE)
            parts[step] = max(parts[step], min(math.ceil(needed), _MOST_PARTS))
            fine[step], gains[step] = needed > 1, (here + gain0) / 2 * (up + up0 >= 2 * horizon)
            loud[step] |= highest > _QUIET * event
            least_km2 = min(least_km2, km2, km0)
        x0, y0, z0, up0, km0, gain0 = x, y, z, up, km2, here
    return least_km2


@kernel
def _slots(station: Watch, interval: int, wanted: Floats, parts: Indices, loud: Mask) -> tuple[Slots, Indices]:
    """Also gives the place of each step's coarse slot."""
    firsts, size = np.empty(STEPS, np.int64), 0
    for step in range(STEPS):
        firsts[step], size = size, size + parts[step] + (parts[step] > 1)
    length_s, weight = np.empty(size, np.float32), np.empty(size, np.float32)
    slots = Slots(np.empty(size), length_s, weight, np.empty(size, np.int32), np.empty((size, 3), np.float32))
    for step in range(STEPS):
        for back in range(parts[step] + (parts[step] > 1)):
            at, length = firsts[step] + back, STEP_S / parts[step] if back else STEP_S
            start = step * STEP_S + max(back - 1, 0) * length
            slots.start_s[at], length_s[at], slots.back[at] = interval * NODE_S + start, length, back
            weight[at] = (1 if loud[step] else station.stride) * (back > 0 or parts[step] == 1)
            x, y, z, _ = look(wanted, (start + length / 2) / NODE_S)
            slots.wanted[at, 0], slots.wanted[at, 1], slots.wanted[at, 2] = x, y, z
    return slots, firsts


@kernel
def _by_satellite(satellite: Indices, slot: Indices, gain: Floats, count: int) -> tuple[Indices, Indices, Floats]:
    starts, slots, gains = np.zeros(count + 2, np.int64), np.empty_like(slot), np.empty_like(gain)
    for each in satellite:
        starts[each + 2] += 1
    for each in range(count):
        starts[each + 2] += starts[each + 1]
    for i in range(len(slot)):
        at = starts[satellite[i] + 1]
        slots[at], gains[at], starts[satellite[i] + 1] = slot[i], gain[i], at + 1
    return starts[:-1], slots, gains

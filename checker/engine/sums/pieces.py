"""The spectrum of a sum's sources, and what a window holds of each.

A *member* is a link in the sum. It gives two *sources*: its first reading, and what its second reading adds. Source
`2 * member` is the first. A source is made of *pieces* of spectrum, each flat or the skirt of a mask.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.arrays import Floats, Indices, Integers, Mask
from checker.engine.inputs.emitters import Emitters
from checker.engine.levels import readings
from checker.engine.levels.pairs import Pairs
from checker.engine.options import FLAG
from checker.radio import masks
from checker.radio.jit import inlined, kernel

OUT, COUNTED, SOUGHT = range(3)  # a source's standing. Only windows that hold a sought source are looked at.
_FLAT = -1
_Columns = tuple[NDArray[Any], ...]  # the first eight arrays of `Pieces`


class Pieces(NamedTuple):
    """The first eight arrays have one element a piece, in order of `low_hz`."""

    source: Indices
    low_hz: Floats
    high_hz: Floats
    density: Floats  # the part of the EIRP in 1 Hz; for a skirt, that of its channel
    top: Floats  # no window holds more of the piece
    skirt: Indices  # _FLAT, or an index into `table_starts`
    centre_hz: Floats  # from which a mask's offsets run
    unit_hz: Floats
    reach_hz: Floats  # the highest `high_hz` so far
    most: Floats  # for each member: no window holds more of it
    tables: Floats  # the skirts' offsets and integrals, end to end
    table_starts: Indices
    last_density: Floats
    has_skirts: bool
    scratch: Floats  # a zero for each source


def pieces_of(emitters: Emitters, pairs: Pairs, protected: readings.Range, window: int) -> Pieces:
    """`pairs` has one row a member. `window` is the place of the window's width among the range's."""
    first, second, source = pairs.share[:, window], pairs.second_share[:, window], 2 * np.arange(len(pairs.emitter))
    density, zero = 1 / pairs.width_hz, np.zeros(len(source))
    parts: list[_Columns] = [(source, pairs.low_hz, pairs.high_hz, density, first, zero + _FLAT, zero, zero)]
    if len(more := np.flatnonzero(pairs.second_flags)):
        parts += _additions(emitters, pairs.take(more), source[more] + 1, protected, window)
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    kept = np.flatnonzero((columns[2] > columns[1]) & (columns[4] > 0))
    kept = kept[np.argsort(columns[1][kept], kind="stable")]
    source, low_hz, high_hz, density, top, skirt, centre_hz, unit_hz = (column[kept] for column in columns)
    skirts = emitters.masks.skirts
    return Pieces(
        source=source,
        low_hz=low_hz,
        high_hz=high_hz,
        density=density,
        top=top,
        skirt=skirt.astype(np.intp),
        centre_hz=centre_hz,
        unit_hz=unit_hz,
        reach_hz=np.maximum.accumulate(high_hz),
        most=np.ascontiguousarray(second),
        tables=np.concatenate([each[:2] for each in skirts], axis=1),
        table_starts=np.cumsum([0, *(len(each.offsets) for each in skirts)]),
        last_density=np.array([each.last_density for each in skirts]),
        has_skirts=bool((skirt != _FLAT).any()),
        scratch=np.zeros(2 * len(first)),
    )


def _additions(
    emitters: Emitters, pairs: Pairs, source: Indices, protected: readings.Range, window: int
) -> list[_Columns]:
    second, density, zero = pairs.second_share[:, window], 1 / pairs.width_hz, np.zeros(len(source))
    harmonic, skirted = (pairs.second_flags & FLAG[name] > 0 for name in ("harmonic", "skirt"))
    shifted_hz = readings.shifted_hz(emitters, pairs.emitter, protected)
    low_hz, high_hz = (edge.clip(*protected[:2]) for edge in shifted_hz)
    edges_hz = pairs.second_low_hz, pairs.second_high_hz

    def flat(where: Mask, low_hz: Floats, high_hz: Floats, density: Floats, top: Floats) -> _Columns:
        return source, low_hz, high_hz, density, where * top, zero + _FLAT, zero, zero

    tuned = skirted & (pairs.width_hz < shifted_hz[1] - shifted_hz[0] - 1)  # its skirts may lie anywhere in its range
    parts = [
        flat(harmonic, *edges_hz, density * 10 ** (-pairs.mask_db[:, window] / 10), second),
        flat(~harmonic, low_hz, pairs.low_hz, density, second),  # what Doppler shift brings into the range
        flat(~harmonic, pairs.high_hz, high_hz, density, second),
        flat(tuned, low_hz, high_hz, density, second - pairs.share[:, window]),
    ]
    code, half_hz = emitters.masks.code[pairs.emitter], pairs.width_hz / 2
    unit_hz = emitters.masks.unit_hz(code, pairs.width_hz)
    lower = edges_hz[0], low_hz, density, skirted * second, code, shifted_hz[0] + half_hz, unit_hz
    upper = high_hz, edges_hz[1], density, skirted * second, code, shifted_hz[1] - half_hz, unit_hz
    return [*parts, (source, *lower), (source, *upper)]


def window_starts_hz(pieces: Pieces, width_hz: float, protected: readings.Range, every_edge: bool) -> Floats:
    """Where a sum can be greatest: some piece has just come wholly in, or is about to leave.

    `every_edge` adds the places where one has just left, or is about to come in.
    """
    low_hz, high_hz, skirts = pieces.low_hz, pieces.high_hz, pieces.skirt != _FLAT
    full_hz = pieces.top / pieces.density
    capped = ~skirts & (full_hz < np.minimum(high_hz - low_hz, width_hz) - 1e-3)
    starts = [low_hz, high_hz - width_hz, (low_hz + full_hz)[capped] - width_hz, (high_hz - full_hz)[capped]]
    starts += [pieces.centre_hz[skirts] - width_hz / 2, *([high_hz, low_hz - width_hz] if every_edge else [])]
    starts_hz = np.rint(16 * np.concatenate(starts)) / 16
    return np.unique(starts_hz.clip(protected.low_hz, protected.high_hz - width_hz))


@inlined
def _skirt_hz(pieces: Pieces, i: int, low_hz: float, high_hz: float) -> float:
    """The width at the channel's density that a skirt amounts to, between two frequencies."""
    low_hz, high_hz, skirt = max(low_hz, pieces.low_hz[i]), min(high_hz, pieces.high_hz[i]), pieces.skirt[i]
    first, last, unit_hz = pieces.table_starts[skirt], pieces.table_starts[skirt + 1], pieces.unit_hz[i]
    table = pieces.tables[0][first:last], pieces.tables[1][first:last], pieces.last_density[skirt]
    near, far = abs(low_hz - pieces.centre_hz[i]) / unit_hz, abs(high_hz - pieces.centre_hz[i]) / unit_hz
    return float(abs(masks.beyond(*table, near) - masks.beyond(*table, far)) * unit_hz * (high_hz > low_hz))


@kernel
def shares(
    pieces: Pieces, standing: Integers, first_hz: float, last_hz: float, width_hz: float, least: bool, by_source: bool
) -> tuple[Indices, Floats]:
    """For the windows that start between two frequencies: the most of each member or source in any, or the `least`.

    It is empty if they hold nothing that is sought.
    """
    sources, low, high, density, top, skirt = pieces[:6]
    first = int(np.searchsorted(pieces.reach_hz, first_hz, side="right"))
    last = int(np.searchsorted(low, last_hz + width_hz))
    width = np.empty(max(last - first, 0))  # of each piece that is held. It rises and then falls along the band.
    for j in range(len(width)):
        i = np.uint32(first + j)
        at_first, at_last = min(first_hz + width_hz, high[i]), min(last_hz + width_hz, high[i])
        from_first, from_last = max(first_hz, low[i]), max(last_hz, low[i])
        width[j] = min(at_first - from_first, at_last - from_last) if least else min(at_last - from_first, width_hz)
    for j in range(len(width) if pieces.has_skirts else 0):
        i = np.uint32(first + j)
        if skirt[i] != _FLAT and width[j] > 0 and standing[sources[i]] != OUT:
            nearest_hz = high[i] - width_hz if low[i] < pieces.centre_hz[i] else low[i]  # to the skirt's channel
            start_hz = first_hz if least else min(max(nearest_hz, first_hz), last_hz)
            width[j] = _skirt_hz(pieces, first + j, start_hz, start_hz + width_hz)
            if least:
                width[j] = min(width[j], _skirt_hz(pieces, first + j, last_hz, last_hz + width_hz))

    owners, held, most, count, highest = np.empty(len(width), np.int64), pieces.scratch, pieces.most, 0, OUT
    for j in range(len(width)):
        i = np.uint32(first + j)
        source = np.uint32(sources[i])
        share = min(max(width[j], 0.0) * density[i], top[i]) * (standing[source] != OUT)
        owner, highest = source >> np.uint32(not by_source), max(highest, standing[source] * (share > 0))
        owners[count], count, held[owner] = owner, count + ((held[owner] == 0) & (share > 0)), held[owner] + share
    found = np.empty(count)
    for j in range(count):
        owner = np.uint32(owners[j])
        found[j], held[owner] = min(held[owner], most[owner >> np.uint32(by_source)]), 0.0
    count *= least or highest == SOUGHT
    return owners[:count], found[:count]


@kernel
def weighed(weight: Floats, member: Indices, share: Floats) -> tuple[float, float]:
    """The sum of weight times share, and how many equal terms would be as even as these are."""
    total, squares = 0.0, 0.0
    for i in range(len(member)):
        term = weight[member[i]] * share[i]
        total, squares = total + term, squares + term * term
    return total, total * total / squares if squares > 0 else 0.0


@kernel
def likely_worst(pieces: Pieces, standing: Integers, starts_hz: Floats, width_hz: float, weight: Floats) -> int:
    """A guess at the worst of some windows, by taking the heavier half again and again."""
    first, last = 0, len(starts_hz) - 1
    while first < last:
        middle = (first + last) // 2
        lower = weighed(weight, *shares(pieces, standing, starts_hz[first], starts_hz[middle], width_hz, False, False))
        upper = weighed(
            weight, *shares(pieces, standing, starts_hz[middle + 1], starts_hz[last], width_hz, False, False)
        )
        first, last = (first, middle) if lower[0] >= upper[0] else (middle + 1, last)
    return first

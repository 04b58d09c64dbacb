"""Emitters paired with one receiver, and the part of each that lies in its protected range."""

from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Integers


class Pairs(NamedTuple):
    """Each array has one row a pair.

    The *first reading* of an emission is its own channel. A *second reading* adds Doppler shift or unwanted emissions,
    and is an upper bound. A harmonic is a pair of its own, which has only a second reading.
    """

    emitter: Indices
    frequency_mhz: Floats  # at which the path's loss is computed
    eirp_dbw: Floats  # NaN if it is missing. For unwanted_eirp_dbw_mhz it is in 1 MHz, and for a harmonic it is P.
    width_hz: Floats
    flags: Integers
    missing: Integers  # an index into `missing_texts`; 0 if nothing but the EIRP can be missing
    low_hz: Floats  # the first reading's overlap with the range
    high_hz: Floats
    share: Floats  # its part of the EIRP in a window at the worst place: a column for each of the receiver's widths
    second_flags: Integers  # 0 if there is no second reading; then the next three are as for the first
    second_low_hz: Floats
    second_high_hz: Floats
    second_share: Floats
    mask_db: Floats  # the attenuation that `second_share` holds

    def take(self, pair: Indices) -> "Pairs":
        return Pairs._make(column.take(pair, axis=0) for column in self)


def flat_share(low_hz: Floats, high_hz: Floats, width_hz: Floats, windows_hz: tuple[float, ...]) -> Floats:
    """The part of a flat emission in windows at their worst place, given its overlap (SA.1164-4 Note 1)."""
    return np.asarray(np.minimum(np.minimum((high_hz - low_hz)[:, None], windows_hz) / width_hz[:, None], 1.0))


def joined(parts: list[Pairs]) -> Pairs:
    """By emitter, and then in the order of the parts."""
    whole = Pairs._make(np.concatenate(columns) for columns in zip(*parts, strict=True))
    return whole.take(np.argsort(whole.emitter, kind="stable"))

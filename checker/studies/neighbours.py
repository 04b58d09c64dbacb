"""Which frequencies can share a sum with a few assignments."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from checker.arrays import Indices
from checker.engine.inputs.emitters import numbers, spectrum_of
from checker.engine.inputs.receivers import Receiver
from checker.radio.masks import HARMONICS, SKIRT_WIDTHS
from checker.radio.space.orbits import DOPPLER_SHIFT

Range = tuple[float, float]


def shared_ranges_hz(rows: pa.Table, paired: Iterable[tuple[Receiver, Indices]], out_of_band: bool) -> set[Range]:
    """Ranges that hold every window that the rows touch. `paired` gives each receiver with the rows that reach it.

    `out_of_band` adds skirts and harmonics.
    """
    spectrum = spectrum_of(rows)
    skirt_hz = SKIRT_WIDTHS * spectrum.width_hz * out_of_band
    multiples = np.array([1, *(HARMONICS if out_of_band else ())])[:, None]
    lows_hz = multiples * (spectrum.low_hz - skirt_hz - DOPPLER_SHIFT * spectrum.high_hz)
    highs_hz = multiples * (spectrum.high_hz + skirt_hz + DOPPLER_SHIFT * spectrum.high_hz)
    anywhere = spectrum.width_unknown | ~np.isnan(numbers(rows, "unwanted_eirp_dbw_mhz"))
    lows_hz[:, anywhere], highs_hz[:, anywhere] = -np.inf, np.inf

    ranges_hz = set()
    for receiver, which in paired:
        low_hz, high_hz = lows_hz[:, which], highs_hz[:, which]
        if (inside := (low_hz <= receiver.high_hz) & (high_hz >= receiver.low_hz)).any():
            window_hz = max(check.window_hz for check in receiver.checks)
            start_hz, end_hz = low_hz[inside].min() - window_hz, high_hz[inside].max() + window_hz
            ranges_hz.add((max(start_hz, receiver.low_hz), min(end_hz, receiver.high_hz)))
    return ranges_hz

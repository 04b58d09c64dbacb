"""Which rows reach the frequency ranges that stations protect."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Mask
from checker.criteria.model import PLATFORMS
from checker.engine.inputs.emitters import Spectrum
from checker.engine.inputs.receivers import Receiver
from checker.radio.masks import SKIRT_WIDTHS
from checker.radio.space.orbits import DOPPLER_SHIFT
from checker.records.chunks import places


def reach_hz(spectrum: Spectrum, moving: Mask) -> tuple[Floats, Floats]:
    """The frequencies that each channel may touch, with Doppler shift, and with a width that is not known."""
    doubt_hz = np.where(spectrum.low_hz < 1e9, 25e3, 0.0035 * spectrum.low_hz) * spectrum.width_unknown
    spare_hz = np.maximum(doubt_hz, DOPPLER_SHIFT * spectrum.high_hz * moving)
    return spectrum.low_hz - spare_hz, spectrum.high_hz + spare_hz


def overlapping(low_hz: Floats, high_hz: Floats, ranges_hz: Iterable[tuple[float, float]]) -> Mask:
    """True where the frequencies from `low_hz` to `high_hz` overlap one of the ranges."""
    starts_hz, ends_hz = np.array(sorted(ranges_hz)).reshape(-1, 2).T
    highest_end_hz = np.append(-np.inf, np.maximum.accumulate(ends_hz))
    return np.asarray(highest_end_hz[np.searchsorted(starts_hz, high_hz)] > low_hz)


class Skirts:
    """Finds the rows whose skirts reach a protected range that does not hold their whole channel."""

    def __init__(self, receivers: Iterable[Receiver]) -> None:
        self._ranges = {(receiver.low_hz, receiver.high_hz, receiver.interferers) for receiver in receivers}
        self._edges_hz = {(edge_hz, edge_hz) for low_hz, high_hz, _ in self._ranges for edge_hz in (low_hz, high_hz)}

    def reaching(self, batch: pa.RecordBatch, spectrum: Spectrum) -> Mask:
        skirt_hz = SKIRT_WIDTHS * spectrum.width_hz
        found = overlapping(spectrum.low_hz - skirt_hz, spectrum.high_hz + skirt_hz, self._edges_hz)
        index = np.flatnonzero(found & ~spectrum.width_unknown)  # only a row near a range's edge can be one
        found[:] = False
        if not len(index):
            return found
        low_hz, high_hz, skirt_hz = spectrum.low_hz[index], spectrum.high_hz[index], skirt_hz[index]
        platform = places(batch["platform"], PLATFORMS)[index]
        for start_hz, end_hz, interferers in self._ranges:
            upper = (low_hz < start_hz) & (high_hz + skirt_hz > start_hz) & (high_hz < end_hz)
            lower = (high_hz > end_hz) & (low_hz - skirt_hz < end_hz) & (low_hz > start_hz)
            found[index[(upper | lower) & np.array([name in interferers for name in PLATFORMS])[platform]]] = True
        return found

"""Unwanted emissions: the power in an emission's skirts under a mask, and in its harmonics."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.radio.jit import kernel

SKIRT_WIDTHS = 2.0  # every skirt ends this many bandwidths beyond the channel's edge
HARMONICS = (2, 3)
_STEP_DB = 0.1


class Skirt(NamedTuple):
    """A mask's density over that in the channel, integrated from an offset out to the last of `offsets`."""

    offsets: Floats
    beyond: Floats
    last_density: float  # it is held after the last offset


def skirt_of(points: Sequence[tuple[float, float]]) -> Skirt:
    """From offsets and attenuations in dB. A mask is a ceiling, so a notch in it earns no credit."""
    offsets, given_db = np.array(points, float).T
    pieces = np.maximum(np.ceil(np.abs(np.diff(given_db)) / _STEP_DB), 1).astype(int)
    fine = [np.linspace(a, b, count + 1)[1:] for a, b, count in zip(offsets, offsets[1:], pieces, strict=False)]
    edges = np.unique(np.concatenate([[0.0], offsets[:1], *fine]))
    middles_db = np.append(np.interp((edges[:-1] + edges[1:]) / 2, offsets, given_db, left=0), given_db[-1])
    density = np.maximum.accumulate(10 ** (-middles_db[::-1] / 10))[::-1]
    beyond = np.append((density[:-1] * np.diff(edges))[::-1].cumsum()[::-1], 0.0)
    return Skirt(edges, beyond, float(density[-1]))


@kernel
def beyond(offsets: Floats, integrals: Floats, last_density: float, offset: float) -> float:
    """A `Skirt`'s integral at any offset."""
    if offset >= offsets[-1]:
        return float(last_density * (offsets[-1] - offset))
    i = np.searchsorted(offsets, offset, side="right") - 1
    return float(
        integrals[i] + (integrals[i + 1] - integrals[i]) * (offset - offsets[i]) / (offsets[i + 1] - offsets[i])
    )


def between(skirt: Skirt, near: Floats, far: Floats) -> Floats:
    """The integral from one offset to a greater one; 0 if it is not greater."""
    near_part, far_part = (
        np.interp(offset, skirt.offsets, skirt.beyond) - skirt.last_density * np.maximum(offset - skirt.offsets[-1], 0)
        for offset in (near, np.maximum(far, near))
    )
    return np.asarray(near_part - far_part)


def harmonic_dbw(
    power_dbw: Floats, frequency_hz: Floats, width_hz: Floats, below_carrier_db: Floats, floor_dbw: Floats
) -> Floats:
    """The whole power of a harmonic of this frequency and width (Radio Regulations Appendix 3)."""
    reference_hz = np.where(frequency_hz > 1e9, 1e6, 1e5)
    in_reference_dbw = np.maximum(power_dbw - below_carrier_db, floor_dbw)
    return np.asarray(np.minimum(in_reference_dbw + 10 * np.log10(np.maximum(width_hz / reference_hz, 1)), power_dbw))

"""What of each emission lies in a protected range: its channel, its Doppler shift, its skirts and its harmonics."""

from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.engine.inputs.emitters import Emitters
from checker.engine.levels.pairs import Pairs, flat_share
from checker.engine.options import FLAG
from checker.radio import masks
from checker.radio.space.orbits import DOPPLER_SHIFT

_OF_THE_SITE = FLAG["height-assumed"] | FLAG["stale-orbit"] | FLAG["units-take-turns"]  # and not of the emission


class Range(NamedTuple):
    low_hz: float
    high_hz: float
    windows_hz: tuple[float, ...]


def channels(emitters: Emitters, emitter: Indices, protected: Range) -> Pairs:
    """With a second reading for a moving satellite that is not wholly inside the range."""
    spectrum, edges_hz = emitters.spectrum, protected[:2]
    low_hz, high_hz = spectrum.low_hz[emitter].clip(*edges_hz), spectrum.high_hz[emitter].clip(*edges_hz)
    pairs = _flat(emitters, emitter, low_hz, high_hz, spectrum.width_hz[emitter], protected)
    if not emitters.moving[emitter].any():
        return pairs
    shifted_low_hz, shifted_high_hz = (edge.clip(*edges_hz) for edge in shifted_hz(emitters, emitter, protected))
    shifted = shifted_high_hz - shifted_low_hz > high_hz - low_hz
    second_low_hz, second_high_hz = np.minimum(low_hz, shifted_low_hz), np.maximum(high_hz, shifted_high_hz)
    return pairs._replace(
        second_flags=shifted * np.int32(FLAG["doppler-shift"]),
        second_low_hz=second_low_hz,
        second_high_hz=second_high_hz,
        second_share=flat_share(second_low_hz, second_high_hz, pairs.width_hz, protected.windows_hz),
    )


def shifted_hz(emitters: Emitters, emitter: Indices, protected: Range) -> tuple[Floats, Floats]:
    """Each emission's edges, after Doppler shift has brought as much of it into the range as it can."""
    low_hz, high_hz = emitters.spectrum.low_hz[emitter], emitters.spectrum.high_hz[emitter]
    most_hz = np.rint(16 * DOPPLER_SHIFT * high_hz) / 16 * emitters.moving[emitter]
    below_hz, above_hz = protected.low_hz - low_hz, high_hz - protected.high_hz  # how far it sticks out
    shift_hz = np.minimum(below_hz, -above_hz).clip(0, most_hz) - np.minimum(above_hz, -below_hz).clip(0, most_hz)
    return low_hz + shift_hz, high_hz + shift_hz


def with_skirts(emitters: Emitters, pairs: Pairs, protected: Range) -> Pairs:
    """The second reading holds the channel and both skirts. A row with no bandwidth has no skirts."""
    low_hz, high_hz = shifted_hz(emitters, pairs.emitter, protected)
    width_hz, skirt_hz = pairs.width_hz, masks.SKIRT_WIDTHS * pairs.width_hz
    first_hz, last_hz = (
        np.maximum(low_hz - skirt_hz, protected.low_hz),
        np.minimum(high_hz + skirt_hz, protected.high_hz),
    )
    # Within a tuning range, the channel is at the place nearest to the middle of the protected range.
    centre_hz = np.clip(sum(protected[:2]) / 2, low_hz + width_hz / 2, high_hz - width_hz / 2)[:, None]
    windows_hz, half_hz = np.array(protected.windows_hz), width_hz[:, None] / 2
    start_hz = np.clip(centre_hz - windows_hz / 2, protected.low_hz, protected.high_hz - windows_hz) - centre_hz
    end_hz = start_hz + windows_hz  # both are offsets from the centre

    held_hz = (np.minimum(end_hz, half_hz) - np.maximum(start_hz, -half_hz)).clip(0)
    code, reach_hz = emitters.masks.code[pairs.emitter], half_hz + skirt_hz[:, None]
    for index in np.unique(code):
        rows, skirt = code == index, emitters.masks.skirts[index]
        unit_hz = emitters.masks.unit_hz(code[rows], width_hz[rows])[:, None]
        for near_hz, far_hz in ((start_hz, end_hz), (-end_hz, -start_hz)):
            near, far = np.maximum(near_hz, half_hz)[rows] / unit_hz, np.minimum(far_hz, reach_hz)[rows] / unit_hz
            held_hz[rows] += masks.between(skirt, near, far) * unit_hz
    covered_hz = np.minimum(end_hz, reach_hz) - np.maximum(start_hz, -reach_hz)

    skirted = ~emitters.spectrum.width_unknown[pairs.emitter] & (held_hz > 0).all(axis=1)
    share = np.maximum(held_hz / width_hz[:, None], pairs.second_share)
    return pairs._replace(
        second_flags=pairs.second_flags | skirted * np.int32(FLAG["emission-mask"] | FLAG["skirt"]),
        second_low_hz=np.where(skirted, first_hz, pairs.second_low_hz),
        second_high_hz=np.where(skirted, last_hz, pairs.second_high_hz),
        second_share=np.where(skirted[:, None], share, pairs.second_share),
        mask_db=10 * np.log10(np.divide(covered_hz, held_hz, out=np.ones(held_hz.shape), where=skirted[:, None])),
    )


def harmonic_reaches(emitters: Emitters, order: int, protected: Range) -> Mask:
    low_hz, high_hz = _harmonic_hz(emitters, slice(None), order)
    return (low_hz < protected.high_hz) & (high_hz > protected.low_hz)


def harmonics(emitters: Emitters, emitter: Indices, order: int, protected: Range) -> Pairs:
    low_hz, high_hz = _harmonic_hz(emitters, emitter, order)
    width_hz, power_dbw = order * emitters.spectrum.width_hz[emitter], emitters.power_dbw[emitter]
    code, given_dbw = emitters.masks.code[emitter], np.nan_to_num(power_dbw)
    limits = emitters.masks.below_carrier_db[code], emitters.masks.floor_dbw[code]
    below_db = given_dbw - masks.harmonic_dbw(given_dbw, (low_hz + high_hz) / 2, width_hz, *limits)
    pairs = _flat(emitters, emitter, low_hz.clip(*protected[:2]), high_hz.clip(*protected[:2]), width_hz, protected)
    return pairs._replace(
        eirp_dbw=power_dbw,
        flags=pairs.flags & ~FLAG["pointing-unknown"],
        high_hz=pairs.low_hz,
        share=np.zeros(pairs.share.shape),
        second_flags=np.full(len(emitter), FLAG["emission-mask"] | FLAG["harmonic"], np.int32),
        second_share=pairs.share * 10 ** (-below_db[:, None] / 10),
        mask_db=pairs.mask_db + below_db[:, None],
    )


def stated_unwanted(emitters: Emitters, emitter: Indices, protected: Range) -> Pairs:
    """`unwanted_eirp_dbw_mhz`: a flat density over the whole range."""
    low_hz, high_hz, width_hz = (np.full(len(emitter), hz) for hz in (*protected[:2], 1e6))
    pairs = _flat(emitters, emitter, low_hz, high_hz, width_hz, protected)
    share = np.broadcast_to(np.array(protected.windows_hz) / 1e6, pairs.share.shape)
    flags = pairs.flags & _OF_THE_SITE | FLAG["unwanted-emission"]
    return pairs._replace(eirp_dbw=emitters.unwanted_dbw_mhz[emitter], flags=flags, share=share, second_share=share)


def _harmonic_hz(emitters: Emitters, emitter: Indices | slice, order: int) -> tuple[Floats, Floats]:
    shift = DOPPLER_SHIFT * emitters.moving[emitter]
    low_hz, high_hz = emitters.spectrum.low_hz[emitter], emitters.spectrum.high_hz[emitter]
    return np.rint(16 * order * low_hz * (1 - shift)) / 16, np.rint(16 * order * high_hz * (1 + shift)) / 16


def _flat(
    emitters: Emitters, emitter: Indices, low_hz: Floats, high_hz: Floats, width_hz: Floats, protected: Range
) -> Pairs:
    share = flat_share(low_hz, high_hz, width_hz, protected.windows_hz)
    return Pairs(
        emitter=emitter,
        frequency_mhz=(low_hz + high_hz) / 2e6,
        eirp_dbw=emitters.eirp_dbw[emitter],
        width_hz=width_hz,
        flags=emitters.flags[emitter],
        missing=emitters.missing.codes[emitter],
        low_hz=low_hz,
        high_hz=high_hz,
        share=share,
        second_flags=np.zeros(len(emitter), np.int32),
        second_low_hz=low_hz,
        second_high_hz=high_hz,
        second_share=share,
        mask_db=np.zeros(share.shape),
    )

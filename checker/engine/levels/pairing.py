"""The join on frequency: which emitters a receiver must be protected from."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Integers, Mask
from checker.criteria.services import service_key
from checker.engine.inputs.emitters import GROUND, PLATFORMS, Emitters, Spectrum
from checker.engine.inputs.receivers import Receiver
from checker.engine.options import FLAG
from checker.radio.space.orbits import DOPPLER_SHIFT

# Why an emitter on a receiver's frequencies is not paired with it
_OWN_SYSTEM = "it belongs to the station's own system"
_PULSED = "it is pulsed: {source} covers only continuous interference, so it needs a study of its own"
_OWN_SERVICE = "its service is outside the model of {source}"
_NO_CRITERION = "no criterion on these frequencies is for its platform"
_NEAR = "bandwidth_khz is missing, and the frequency is just outside a protected range"


class Pairs(NamedTuple):
    """Emitters, and what of each lies in one receiver's protected range."""

    emitter: Indices
    low_hz: Floats
    high_hz: Floats
    width_hz: Floats
    eirp_dbw: Floats  # NaN if it is missing; for an unwanted emission, in 1 MHz
    flags: Integers
    missing: Integers  # an index into `missing_texts`; 0 if nothing but the EIRP can be missing

    def take(self, which: Indices) -> "Pairs":
        return Pairs._make(column[which] for column in self)

    def share(self, window_hz: float, which: Indices | slice = slice(None)) -> Floats:
        """The part of each emission in a window at its worst place (SA.1164-4 Note 1)."""
        return self.share_within(window_hz, -np.inf, np.inf, which)

    def share_within(self, window_hz: float, low_hz: float, high_hz: float, which: Indices | slice) -> Floats:
        """The same for windows that lie between two frequencies."""
        overlap_hz = np.minimum(self.high_hz[which], high_hz) - np.maximum(self.low_hz[which], low_hz)
        return np.asarray(np.minimum(np.minimum(overlap_hz, window_hz) / self.width_hz[which], 1.0))


@dataclass(frozen=True)
class Pairing:
    pairs: Pairs
    left_out: dict[str, Indices]  # emitters by reason
    pulsed: Indices  # those left out for their pulses
    satellites: int  # how many of the pairs are with moving satellites
    on_ground: int  # and how many with transmitters on the ground
    _crowds: dict[float, int] = field(default_factory=dict)

    def crowd(self, window_hz: float) -> int:
        """The most emissions that one window can touch."""
        if window_hz not in self._crowds:
            starts, ends = np.sort(self.pairs.low_hz) - window_hz, np.sort(self.pairs.high_hz)
            touched = np.arange(1, len(starts) + 1) - np.searchsorted(ends, starts, "right")
            self._crowds[window_hz] = int(touched.max(initial=1))
        return self._crowds[window_hz]


def missing_texts(emitters: Emitters) -> tuple[str, ...]:
    return (*emitters.missing.texts, _NEAR)


def pairing_key(receiver: Receiver) -> tuple[object, ...]:
    """Equal for receivers that have the same pairs."""
    return receiver.rule.id, receiver.low_hz, receiver.high_hz, receiver.station.systems, receiver.interferers


def reach_hz(spectrum: Spectrum, moving: Mask) -> tuple[Floats, Floats]:
    """The frequencies that each emission may touch, with Doppler shift, and with a width that is not known."""
    doubt_hz = np.where(spectrum.low_hz < 1e9, 25e3, 0.0035 * spectrum.low_hz) * spectrum.width_unknown
    spare_hz = np.maximum(doubt_hz, DOPPLER_SHIFT * spectrum.high_hz * moving)
    return spectrum.low_hz - spare_hz, spectrum.high_hz + spare_hz


def pair(emitters: Emitters, reach: tuple[Floats, Floats], receiver: Receiver) -> Pairing:
    rule, low_hz, high_hz = receiver.rule, receiver.low_hz, receiver.high_hz
    touching = (reach[0] < high_hz) & (reach[1] > low_hz)
    which = np.flatnonzero(
        touching | ~np.isnan(emitters.unwanted_dbw_mhz) if rule.counts_unwanted_emissions else touching
    )

    own = {name.casefold() for name in receiver.station.systems}
    own |= {name.lstrip("0") or name for name in own if name.isdigit()}
    fits = np.array([name in receiver.interferers for name in PLATFORMS])[emitters.platform[which]]
    if receiver.platform == "gso-arc":  # it is protected from satellites that are not on it
        on_arc = np.array([*(orbit.geostationary for orbit in emitters.orbits), False])
        fits &= emitters.moving[which] & ~on_arc[emitters.orbit[which]]
        which, fits = which[fits], fits[fits]
    reasons = {_NO_CRITERION: ~fits}
    if own:
        reasons[_OWN_SYSTEM] = emitters.system.where(lambda text: text.casefold() in own, which)
        reasons[_OWN_SYSTEM] |= emitters.norad_id.where(lambda text: not own.isdisjoint(text.split(";")), which)
    if rule.excluded_services:
        excluded = emitters.service.where(lambda text: service_key(text) in rule.excluded_services, which)
        reasons[_OWN_SERVICE.format(source=rule.source)] = excluded
    if rule.excludes_pulsed:
        reasons[_PULSED.format(source=rule.source)] = emitters.pulsed[which]
    left_out = {reason: which[holds] for reason, holds in reasons.items()}
    pulsed = which[emitters.pulsed[which] & rule.excludes_pulsed]
    which = which[~np.any(list(reasons.values()), axis=0)]
    counts = int(emitters.moving[which].sum()), int((emitters.platform[which] == GROUND).sum())
    return Pairing(_pairs(emitters, which, touching[which], low_hz, high_hz), left_out, pulsed, *counts)


def _pairs(emitters: Emitters, which: Indices, touching: Mask, range_low_hz: float, range_high_hz: float) -> Pairs:
    low, high, width = (column[which] for column in emitters.spectrum[:3])
    unknown = emitters.spectrum.width_unknown[which]
    eirp_dbw, flags, missing = emitters.eirp_dbw[which], emitters.flags[which], emitters.missing.codes[which]
    outside = (low >= range_high_hz) | (high <= range_low_hz)
    missing[outside & touching & unknown & (missing == 0)] = len(emitters.missing.texts)

    shifted = outside & touching & ~unknown
    low, high = low - shifted * DOPPLER_SHIFT * high, high * (1 + shifted * DOPPLER_SHIFT)
    flags[shifted] |= FLAG["doppler-shift"] | FLAG["anywhere-in-range"]

    unwanted = ~touching
    low[unwanted], high[unwanted], width[unwanted] = range_low_hz, range_high_hz, 1e6
    eirp_dbw[unwanted] = emitters.unwanted_dbw_mhz[which[unwanted]]
    flags[unwanted] = flags[unwanted] & FLAG["height-assumed"] | FLAG["unwanted-emission"]
    low, high = low.clip(range_low_hz, range_high_hz), high.clip(range_low_hz, range_high_hz)
    return Pairs(which, low, high, width, eirp_dbw, flags, missing)

"""The join on frequency: which emitters a receiver must be protected from."""

from dataclasses import dataclass, field

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.criteria.services import service_key
from checker.engine.inputs.emitters import GROUND, PLATFORMS, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels import readings
from checker.engine.levels.pairs import Pairs, joined
from checker.radio.masks import HARMONICS, SKIRT_WIDTHS

# Why an emitter on a receiver's frequencies is not paired with it
_OWN_SYSTEM = "it belongs to the station's own system"
_PULSED = "it is pulsed: {source} covers only continuous interference, so it needs a study of its own"
_OWN_SERVICE = "its service is outside the model of {source}"
_NO_CRITERION = "no criterion on these frequencies is for its platform"
_NEAR = "bandwidth_khz is missing, and the frequency is just outside a protected range"


@dataclass(frozen=True, kw_only=True)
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
            starts, ends = np.sort(self.pairs.second_low_hz) - window_hz, np.sort(self.pairs.second_high_hz)
            touched = np.arange(1, len(starts) + 1) - np.searchsorted(ends, starts, "right")
            self._crowds[window_hz] = int(touched.max(initial=1))
        return self._crowds[window_hz]


def missing_texts(emitters: Emitters) -> tuple[str, ...]:
    return (*emitters.missing.texts, _NEAR)


def pairing_key(receiver: Receiver) -> tuple[object, ...]:
    """Equal for receivers that have the same pairs."""
    range_hz = receiver.low_hz, receiver.high_hz
    return receiver.rule.id, range_hz, receiver.windows_hz, receiver.station.systems, receiver.interferers


def pair(emitters: Emitters, reach_hz: tuple[Floats, Floats], receiver: Receiver, unwanted_emissions: bool) -> Pairing:
    """`reach_hz` holds the lowest and highest frequency that each emitter's channel may touch."""
    protected = readings.Range(receiver.low_hz, receiver.high_hz, receiver.windows_hz)
    in_channel = (reach_hz[0] < protected.high_hz) & (reach_hz[1] > protected.low_hz)
    stated = np.zeros_like(in_channel)  # unwanted_eirp_dbw_mhz applies, in place of any mask
    if receiver.rule.counts_unwanted_emissions:
        stated = ~in_channel & ~np.isnan(emitters.unwanted_dbw_mhz)
    near, harmonics = in_channel, {}
    if unwanted_emissions:
        skirt_hz = SKIRT_WIDTHS * emitters.spectrum.width_hz * ~emitters.spectrum.width_unknown
        near = ~stated & (reach_hz[0] - skirt_hz < protected.high_hz) & (reach_hz[1] + skirt_hz > protected.low_hz)
        harmonics = {order: ~stated & readings.harmonic_reaches(emitters, order, protected) for order in HARMONICS}

    emitter = np.flatnonzero(np.logical_or.reduce([near, stated, *harmonics.values()]))
    if receiver.platform == "gso-arc":  # it is protected from satellites that are not on it
        on_arc = np.array([*(orbit.geostationary for orbit in emitters.orbits.distinct), False])
        emitter = emitter[emitters.moving[emitter] & ~on_arc[emitters.orbits.orbit[emitter]]]
    reasons = _exclusions(emitters, emitter, receiver)
    left_out: dict[str, Indices] = {reason: emitter[holds] for reason, holds in reasons.items()}
    pulsed = emitter[emitters.pulsed[emitter] & receiver.rule.excludes_pulsed]
    emitter = emitter[~np.any(list(reasons.values()), axis=0)]

    pairs = _channels(emitters, emitter[near[emitter]], protected, unwanted_emissions)
    others = [readings.harmonics(emitters, emitter[hit[emitter]], order, protected) for order, hit in harmonics.items()]
    others += [readings.stated_unwanted(emitters, emitter[stated[emitter]], protected)] if stated.any() else []
    pairs = joined([pairs, *others]) if others else pairs
    return Pairing(
        pairs=pairs,
        left_out=left_out,
        pulsed=pulsed,
        satellites=int(emitters.moving[pairs.emitter].sum()),
        on_ground=int((emitters.platform[pairs.emitter] == GROUND).sum()),
    )


def _exclusions(emitters: Emitters, emitter: Indices, receiver: Receiver) -> dict[str, Mask]:
    rule, own = receiver.rule, {name.casefold() for name in receiver.station.systems}
    own |= {name.lstrip("0") or name for name in own if name.isdigit()}
    reasons = {
        _NO_CRITERION: np.array([name not in receiver.interferers for name in PLATFORMS])[emitters.platform[emitter]]
    }
    if own:
        reasons[_OWN_SYSTEM] = emitters.system.where(lambda text: text.casefold() in own, emitter)
        reasons[_OWN_SYSTEM] |= emitters.norad_id.where(lambda text: not own.isdisjoint(text.split(";")), emitter)
    if rule.excluded_services:
        excluded = emitters.service.where(lambda text: service_key(text) in rule.excluded_services, emitter)
        reasons[_OWN_SERVICE.format(source=rule.source)] = excluded
    if rule.excludes_pulsed:
        reasons[_PULSED.format(source=rule.source)] = emitters.pulsed[emitter]
    return reasons


def _channels(emitters: Emitters, emitter: Indices, protected: readings.Range, skirts: bool) -> Pairs:
    pairs = readings.channels(emitters, emitter, protected)
    may_overlap = (pairs.high_hz == pairs.low_hz) & emitters.spectrum.width_unknown[emitter]
    pairs.missing[may_overlap & (pairs.missing == 0)] = len(emitters.missing.texts)
    pairs = readings.with_skirts(emitters, pairs, protected) if skirts else pairs
    reaches = (pairs.second_share[:, 0] > 0) | may_overlap
    return pairs if reaches.all() else pairs.take(np.flatnonzero(reaches))

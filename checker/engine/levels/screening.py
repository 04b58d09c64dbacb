"""Skips pairs by a bound that is never below their true level."""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.receivers import Aim, Check, Receiver
from checker.engine.levels.links import CO_SITED_KM, count_db, paths_to, terrestrial
from checker.engine.levels.pairing import Pairs
from checker.engine.levels.pointing import gain_bound_dbi
from checker.engine.levels.scene import Scene
from checker.engine.options import LISTED_WITHIN_DB
from checker.radio.antennas import unit_vectors
from checker.radio.distributions import PERCENTS

# All negligible sources together stay this far below the limit: 0.1 dB on a sum that is 20 dB below it.
NEGLIGIBLE_DB = 36.4
_LEAST_CURVATURE_KM = 6335.4  # of WGS84: no geodesic is shorter than this times the angle between its ends' verticals
_FEWEST = 64  # so many are always computed, so that a quiet station's sum still has a value


def negligible_below_dbw(scene: Scene, receiver: Receiver, check: Check) -> float:
    """A source whose highest level is below this has no finding to list, and is left out of the sum."""
    spare_db = LISTED_WITHIN_DB
    if receiver.aggregate:
        spare_db = NEGLIGIBLE_DB + 10 * math.log10(scene.pairing(receiver).crowd(check.window_hz))
    return min(check.limits_db) + check.noise_dbw - spare_db - 0.02


def weather_percent(scene: Scene, receiver: Receiver, check: Check) -> float:
    """The least percentage of time whose loss bears on a criterion: lower if pointing or satellites vary too."""
    if check.aim.kind == "track" or (receiver.aggregate and scene.pairing(receiver).satellites):
        return max(min(check.percents) / 1000, PERCENTS[0])
    return min(check.percents)


def computable(scene: Scene, receiver: Receiver) -> Pairs:
    """The pairs whose paths can be computed, and must be."""
    pairs, emitters = scene.pairing(receiver).pairs, scene.emitters
    kept = (
        (pairs.missing == 0)
        & ~emitters.invalid[pairs.emitter]
        & (~np.isnan(pairs.eirp_dbw) | ~emitters.existing[pairs.emitter])
    )
    if not kept.all():
        pairs = pairs.take(np.flatnonzero(kept))
    if len(pairs.emitter) <= _FEWEST:
        return pairs
    excess_db = _excess_db(scene, receiver, pairs)
    kept = ~(excess_db < 0)
    if receiver.aggregate and kept.sum() < _FEWEST:
        kept[np.argpartition(-np.nan_to_num(excess_db, nan=0.0), _FEWEST)[:_FEWEST]] = True
    return pairs.take(np.flatnonzero(kept))


def candidates(scene: Scene, receiver: Receiver) -> Pairs:
    """The pairs of valid candidates, less those that a bound shows to be negligible."""
    pairs = scene.pairing(receiver).pairs
    pairs = pairs.take(np.flatnonzero(~scene.emitters.existing[pairs.emitter] & ~scene.emitters.invalid[pairs.emitter]))
    if not len(pairs.emitter) or pairs.missing.any():
        return pairs
    return pairs.take(np.flatnonzero(~(_excess_db(scene, receiver, pairs) < 0)))


def _excess_db(scene: Scene, receiver: Receiver, pairs: Pairs) -> Floats:
    """How far each pair's bound is above what is negligible. NaN where there is no bound."""
    excess_db = np.full(len(pairs.emitter), np.nan)
    # In line of sight a nominal level takes free space, which a model's bound does not cover.
    nominal = any(check.criterion.free_space_in_line_of_sight for check in receiver.checks)
    if not scene.options.screening or scene.options.all_pairs or nominal:
        return excess_db
    horizon_deg = max((point[1] for point in receiver.station.horizon), default=-90.0)
    for model, which in terrestrial(scene, receiver, pairs.emitter):
        if model.bound is None:
            continue
        served = pairs if len(which) == len(excess_db) else pairs.take(which)
        distance_km = _least_distance_km(scene, receiver, served.emitter)
        paths = paths_to(scene, receiver, served, distance_km)
        sent_dbw = served.eirp_dbw + count_db(scene, receiver, served.emitter)
        # Criteria that share a window and a pointing differ only in weather and in limit.
        floors: dict[tuple[float, float, Aim], float] = {}
        for check in receiver.checks:
            if model.kind == "air" or "ground" in check.criterion.interferers:
                key = weather_percent(scene, receiver, check), check.window_hz, check.aim
                floors[key] = np.minimum(floors.get(key, math.inf), negligible_below_dbw(scene, receiver, check))
        found_db = np.full(len(which), -np.inf)
        for (percent, window_hz, aim), floor_dbw in floors.items():
            loss_db, elevation_deg = model.bound(paths, percent, scene.options.surroundings)
            elevation_deg = np.where(distance_km < CO_SITED_KM, 90.0, np.maximum(elevation_deg, horizon_deg))
            gain_dbi = gain_bound_dbi(receiver.antenna, aim, elevation_deg)
            found_db = np.maximum(
                found_db, sent_dbw + 10 * np.log10(served.share(window_hz)) - loss_db + gain_dbi - floor_dbw
            )
        excess_db[which] = found_db
    return excess_db


def _least_distance_km(scene: Scene, receiver: Receiver, emitter: Indices) -> Floats:
    offset = scene.emitters.normal[emitter] - unit_vectors(receiver.site.longitude_deg, receiver.site.latitude_deg)
    angle = 2 * np.arcsin(np.minimum(np.sqrt(np.einsum("ij,ij->i", offset, offset)) / 2, 1))
    return np.asarray(_LEAST_CURVATURE_KM * angle - scene.emitters.radius_km[emitter])

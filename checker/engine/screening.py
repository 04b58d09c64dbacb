"""Skips pairs by a bound that is never below their true level."""

import math

import numpy as np

from checker.engine.aiming import gain_bound_dbi
from checker.engine.exposure import weather_percent
from checker.engine.links import CO_SITED_KM, count_db, paths_to, terrestrial
from checker.engine.options import LISTED_WITHIN_DB
from checker.engine.pairing import Pairing, Pairs
from checker.engine.receivers import Check, Receiver
from checker.engine.scene import Scene
from checker.radio.antennas import unit_vectors
from checker.radio.jit import Array

# All negligible sources together stay this far below the limit: 0.1 dB on a sum that is 20 dB below it.
NEGLIGIBLE_DB = 36.4
_LEAST_CURVATURE_KM = 6335.4  # of WGS84: no geodesic is shorter than this times the angle between its ends' verticals
_FEWEST = 64  # so many are always computed, so that a quiet station's sum still has a value


def negligible_below_dbw(receiver: Receiver, check: Check, pairing: Pairing) -> float:
    """A source whose highest level is below this has no finding to list, and is left out of the sum."""
    spare_db = (
        NEGLIGIBLE_DB + 10 * math.log10(pairing.crowd(check.window_hz)) if receiver.aggregate else LISTED_WITHIN_DB
    )
    return min(check.limits_db) + check.noise_dbw - spare_db - 0.02


def survivors(scene: Scene, receiver: Receiver, pairing: Pairing, pairs: Pairs, mixed: bool) -> Array:
    """Which of the pairs must be computed."""
    kept = np.ones(len(pairs.emitter), bool)
    # In line of sight a nominal level takes free space, which a model's bound does not cover.
    nominal = any(check.criterion.time_base == "nominal" for check in receiver.checks)
    if not scene.options.screening or scene.options.all_pairs or nominal or len(kept) <= _FEWEST:
        return kept
    for model, which in terrestrial(scene, receiver, pairs.emitter):
        if model.bound is None:
            continue
        served = pairs if len(which) == len(kept) else pairs.take(which)
        distance_km = _least_distance_km(scene, receiver, served.emitter)
        paths = paths_to(scene, receiver, served, distance_km)
        sent_dbw = served.eirp_dbw + count_db(scene, receiver, served.emitter)
        horizon_deg = max((point[1] for point in receiver.station.horizon), default=-90.0)
        excess_db = np.full(len(which), -np.inf)
        bounds: dict[float, tuple[Array, Array]] = {}
        for check in receiver.checks:
            if model.kind == "ground" and "ground" not in check.criterion.interferers:
                continue
            percent = weather_percent(check, mixed)
            if percent not in bounds:
                bounds[percent] = model.bound(paths, percent, scene.options.surroundings)
            loss_db, elevation_deg = bounds[percent]
            elevation_deg = np.where(distance_km < CO_SITED_KM, 90.0, np.maximum(elevation_deg, horizon_deg))
            level_dbw = sent_dbw + 10 * np.log10(served.share(check.window_hz)) - loss_db
            level_dbw += gain_bound_dbi(receiver.antenna, check.aim, elevation_deg)
            excess_db = np.maximum(excess_db, level_dbw - negligible_below_dbw(receiver, check, pairing))
        kept[which] = ~(excess_db < 0)  # NaN is kept
        if receiver.aggregate and len(which) > _FEWEST:
            kept[which[np.argpartition(-np.nan_to_num(excess_db, nan=-1e9), _FEWEST)[:_FEWEST]]] = True
    return kept


def _least_distance_km(scene: Scene, receiver: Receiver, emitter: Array) -> Array:
    offset = scene.emitters.normal[emitter] - unit_vectors(receiver.site.longitude_deg, receiver.site.latitude_deg)
    angle = 2 * np.arcsin(np.minimum(np.sqrt(np.einsum("ij,ij->i", offset, offset)) / 2, 1))
    return _LEAST_CURVATURE_KM * angle - scene.emitters.radius_km[emitter]

"""The kind `surface-pfd`: a satellite's flux density at the Earth's surface, against the angle of arrival."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from checker.arrays import Floats
from checker.engine.kinds.bandwidth import REFERENCE_BANDWIDTH, share_db
from checker.hookspecs import CheckKind, Rows
from checker.radio.antennas import DIRECTIONAL_FROM_DBI
from checker.radio.space.orbits import EARTH_RADIUS_KM

_NO_ORBIT = "the orbit is missing: give gso_longitude_deg, altitude_km, or a norad_id that is in --orbits"
_SCHEMA = {
    "required": ["reference_bandwidth_khz", "mask"],
    "properties": {
        "reference_bandwidth_khz": REFERENCE_BANDWIDTH,
        "mask": {
            "description": "Pairs of the angle of arrival in degrees and the limit in dB(W/m2).",
            "type": "array",
            "minItems": 1,
            "maxItems": 200,
            "items": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
        },
    },
}


def _faults(criterion: Mapping[str, Any]) -> Iterator[str]:
    angles_deg, limits_db = zip(*criterion["mask"], strict=True)
    if not 0 <= min(angles_deg) <= max(angles_deg) <= 90 or any(a >= b for a, b in pairwise(angles_deg)):
        yield "each point of `mask` is [angle, limit], and the angles must rise within 0 to 90 degrees"
    if max(limits_db) >= 0:
        yield f"a limit of {max(limits_db):g} dB(W/m2) in `mask` would protect nothing. It seems to lack its minus sign"
    if "space" not in criterion.get("interferers", ["space"]):
        yield "a surface-pfd criterion limits satellites only, so `interferers` must include space"


def _check(rows: Rows, rule: Mapping[str, Any], criterion: Mapping[str, Any]) -> dict[str, Any]:
    altitude_km, eirp_dbw, gain_dbi = rows["least_altitude_km"], rows["eirp_dbw"], rows["gain_dbi"]
    altitudes_km, orbit = np.unique(altitude_km, return_inverse=True)
    angle_deg, limit_db, distance_km = _worst_angles(criterion["mask"], altitudes_km)
    bandwidth_db, doubts = share_db(rows, criterion["reference_bandwidth_khz"])
    loss_db = _spreading_db(distance_km)[orbit]
    level_db = eirp_dbw + bandwidth_db - loss_db
    may_have_beam = (gain_dbi >= DIRECTIONAL_FROM_DBI) | (np.isnan(gain_dbi) & (rows["frequency_mhz"] > 1000))
    doubts["pointing-unknown"] = may_have_beam & (rows["pattern"] != "omni")
    reasons = [f"the margin is least at an angle of arrival of {round(angle, 1):g}°" for angle in angle_deg.tolist()]
    return {
        "applies": rows["platform"] == "space",
        "margin": limit_db[orbit] - level_db,
        "level": level_db,
        "limit": limit_db[orbit],
        "unit": "dB(W/m2)",
        "reason": np.array(reasons, object)[orbit],
        "missing": np.array(["eirp_dbw is missing", _NO_ORBIT], object)[np.isnan(altitude_km).astype(np.intp)],
        "assumptions": doubts,
        "upper_bound": np.any(list(doubts.values()), axis=0),
        "eirp_dbw": eirp_dbw,
        "bandwidth_db": bandwidth_db,
        "path_loss_db": loss_db,
        "distance_km": distance_km[orbit],
        "max_eirp_dbw": limit_db[orbit] + loss_db - bandwidth_db,
    }


def _worst_angles(mask: Sequence[Sequence[float]], altitude_km: Floats) -> tuple[Floats, Floats, Floats]:
    """For each altitude: the angle of arrival with the least margin, the limit there, and the distance.

    The spreading loss is convex in the angle. So on each straight piece of the mask, the margin is least where the
    loss falls as fast as the limit rises, or else at an end: cos(angle) = (1 + h/R) k / sqrt(1 + k²), where k is the
    mask's slope in nepers a radian.
    """
    angles_deg, limits_db = np.array(mask, float).T
    edges_deg = np.union1d(angles_deg, [0.0, 90.0])
    slope_db_rad = np.diff(np.interp(edges_deg, angles_deg, limits_db)) / np.radians(np.diff(edges_deg))
    k = np.maximum(slope_db_rad, 0) * np.log(10) / 20
    radius_km = EARTH_RADIUS_KM + altitude_km[:, None]
    cosine = np.minimum(radius_km / EARTH_RADIUS_KM * k / np.hypot(1, k), 1)
    angle_deg = np.degrees(np.arccos(cosine)).clip(edges_deg[:-1], edges_deg[1:])
    angle = np.radians(angle_deg)
    distance_km = np.sqrt(radius_km**2 - (EARTH_RADIUS_KM * np.cos(angle)) ** 2) - EARTH_RADIUS_KM * np.sin(angle)
    limit_db = np.interp(angle_deg, angles_deg, limits_db)
    worst = np.arange(len(altitude_km)), np.argmin(limit_db + _spreading_db(distance_km), axis=1)
    return angle_deg[worst], limit_db[worst], distance_km[worst]


def _spreading_db(distance_km: Floats) -> Floats:
    """10 log10(4π d²), in dB(m²)."""
    return np.asarray(10 * np.log10(4 * np.pi * (1e3 * distance_km) ** 2))


KIND = CheckKind("surface-pfd", "a satellite's flux density at the Earth's surface", _SCHEMA, _check, _faults)

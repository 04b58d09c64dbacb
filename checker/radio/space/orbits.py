"""Orbits, reduced to what the statistics need, and geometry on the spherical Earth of space paths."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats
from checker.radio.antennas import angles_deg
from checker.radio.constants import EQUATORIAL_RADIUS_KM

EARTH_RADIUS_KM = EQUATORIAL_RADIUS_KM
GSO_RADIUS_KM = 42164.0
LEAST_SEPARATION_KM = 100.0  # between two satellites
DOPPLER_SHIFT = 25e-6

_MU_KM3_S2 = 398600.4418
SIDEREAL_DAY_S = 86164.0905
_TRACK_POINTS = 4320
_SGP4_EPOCH_JD = 2433281.5


@dataclass(frozen=True)
class Elements:
    """Mean elements for SGP4, as a TLE or an OMM gives them."""

    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_argument_deg: float
    mean_anomaly_deg: float
    epoch_jd: float
    bstar: float


@dataclass(frozen=True)
class Orbit:
    semi_major_km: float
    inclination_deg: float
    eccentricity: float = 0.0
    perigee_argument_deg: float = 0.0
    synchronous: Elements | None = None  # given if it keeps step with the Earth, and so follows its own track

    @property
    def perigee_km(self) -> float:
        return self.semi_major_km * (1 - self.eccentricity)

    @property
    def apogee_km(self) -> float:
        return self.semi_major_km * (1 + self.eccentricity)

    @property
    def geostationary(self) -> bool:
        """Old geostationary satellites drift to 15° of inclination."""
        return keeps_step(self.semi_major_km) and self.inclination_deg <= 15 and self.eccentricity <= 0.1


def keeps_step(semi_major_km: float) -> bool:
    return abs(2 * math.pi * math.sqrt(semi_major_km**3 / _MU_KM3_S2) / SIDEREAL_DAY_S - 1) <= 0.01


def orbit_of(elements: Elements) -> Orbit:
    """Raises ValueError, with the reason, for elements that no satellite can have."""
    if not (elements.mean_motion_rev_day > 0 and 0 <= elements.eccentricity < 1):
        raise ValueError("its mean motion or eccentricity is impossible")
    semi_major_km = (_MU_KM3_S2 / (elements.mean_motion_rev_day * 2 * math.pi / 86400) ** 2) ** (1 / 3)
    synchronous = elements if keeps_step(semi_major_km) else None
    orbit = Orbit(
        semi_major_km, elements.inclination_deg, elements.eccentricity, elements.perigee_argument_deg, synchronous
    )
    if orbit.perigee_km <= EARTH_RADIUS_KM:
        raise ValueError("its orbit passes inside the Earth")
    if synchronous:
        track_km(synchronous)
    return orbit


def propagator(elements: Elements) -> Any:
    """The `Satrec` of the sgp4 package."""
    from sgp4.api import WGS72, Satrec

    satellite = Satrec()
    satellite.sgp4init(
        WGS72,
        "i",
        0,
        elements.epoch_jd - _SGP4_EPOCH_JD,
        elements.bstar,
        0.0,
        0.0,
        elements.eccentricity,
        math.radians(elements.perigee_argument_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.mean_anomaly_deg),
        elements.mean_motion_rev_day * 2 * math.pi / 1440,
        math.radians(elements.node_deg),
    )
    return satellite


@lru_cache(maxsize=256)
def track_km(elements: Elements) -> Floats:
    """Earth-fixed positions over the day after the epoch, by SGP4."""
    from sgp4.propagation import gstime

    satellite = propagator(elements)
    days = (np.arange(_TRACK_POINTS) + 0.5) / _TRACK_POINTS
    errors, position_km, _ = satellite.sgp4_array(np.full(_TRACK_POINTS, elements.epoch_jd), days)
    if errors.any() or not np.isfinite(position_km).all():
        raise ValueError(f"SGP4 cannot follow its orbit (error {errors.max()})")
    turned = np.exp(-1j * (gstime(elements.epoch_jd) + 2 * np.pi * days * 86400 / SIDEREAL_DAY_S))
    fixed = (position_km[:, 0] + 1j * position_km[:, 1]) * turned
    return np.column_stack([fixed.real, fixed.imag, position_km[:, 2]])


def gso_position_km(longitude_deg: ArrayLike) -> Floats:
    longitude = np.radians(longitude_deg)
    return np.asarray(
        GSO_RADIUS_KM * np.stack([np.cos(longitude), np.sin(longitude), np.zeros_like(longitude)], axis=-1)
    )


def seen_from(lat_deg: ArrayLike, lon_deg: ArrayLike, radius_km: ArrayLike, position_km: Floats) -> Floats:
    """Earth-fixed positions, as offsets east, north and up from observers."""
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    x, y, z = np.moveaxis(position_km, -1, 0)
    outward = x * np.cos(lon) + y * np.sin(lon)
    east = y * np.cos(lon) - x * np.sin(lon)
    north, up = z * np.cos(lat) - outward * np.sin(lat), z * np.sin(lat) + outward * np.cos(lat) - radius_km
    return np.stack(np.broadcast_arrays(east, north, up), axis=-1)


def gso_direction(
    lat_deg: ArrayLike, lon_deg: ArrayLike, gso_longitude_deg: ArrayLike, radius_km: ArrayLike = EARTH_RADIUS_KM
) -> tuple[Floats, Floats, Floats]:
    """Azimuth (deg), elevation (deg) and distance (km) of a geostationary position."""
    offset_km = seen_from(lat_deg, lon_deg, radius_km, gso_position_km(gso_longitude_deg))
    return *angles_deg(offset_km), np.linalg.norm(offset_km, axis=-1)


def lowest_elevation_deg(radius_km: ArrayLike) -> Floats:
    """A site sees down to 1° below its horizon; a satellite down to the Earth's limb."""
    dip_deg = np.degrees(np.arccos(np.minimum(EARTH_RADIUS_KM / np.asarray(radius_km), 1)))
    return np.asarray(-dip_deg - (np.asarray(radius_km) < GSO_RADIUS_KM))


def free_space_db(frequency_mhz: ArrayLike, distance_km: ArrayLike) -> Floats:
    """P.525 equation (4); in metres it is the f of M.1318 Annex 1."""
    return np.asarray(32.45 + 20 * np.log10(np.multiply(frequency_mhz, distance_km)))

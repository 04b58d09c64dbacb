"""Free-space paths with an end on the geostationary arc."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Mask
from checker.radio.antennas import angles_deg
from checker.radio.space import orbits
from checker.radio.space.views import Observer


class SpacePaths(NamedTuple):
    azimuth_deg: Floats  # of the satellite, at the other end
    elevation_deg: Floats
    distance_km: Floats
    in_view: Mask


def from_gso(site: Observer, longitude_deg: Floats) -> SpacePaths:
    azimuth_deg, elevation_deg, distance_km = orbits.gso_direction(
        site.latitude_deg, site.longitude_deg, longitude_deg, site.radius_km
    )
    in_view = (distance_km < orbits.LEAST_SEPARATION_KM) | (
        elevation_deg >= orbits.lowest_elevation_deg(site.radius_km)
    )
    return SpacePaths(azimuth_deg, elevation_deg, np.maximum(distance_km, orbits.LEAST_SEPARATION_KM), in_view)


def to_gso(
    latitude_deg: Floats, longitude_deg: Floats, altitude_km: Floats, area_km: Floats, gso_longitude_deg: float
) -> SpacePaths:
    """A transmitter that may be anywhere within `area_km` is at the point that is nearest the satellite."""
    radius_km = orbits.EARTH_RADIUS_KM + altitude_km
    offset_km = orbits.seen_from(latitude_deg, longitude_deg, radius_km, orbits.gso_position_km(gso_longitude_deg))
    central = np.arctan2(np.hypot(offset_km[:, 0], offset_km[:, 1]), offset_km[:, 2] + radius_km)
    central = np.maximum(central - area_km / orbits.EARTH_RADIUS_KM, 0)
    level_km, up_km = orbits.GSO_RADIUS_KM * np.sin(central), orbits.GSO_RADIUS_KM * np.cos(central) - radius_km
    elevation_deg = np.degrees(np.arctan2(up_km, level_km))
    in_view = elevation_deg >= orbits.lowest_elevation_deg(radius_km)
    return SpacePaths(angles_deg(offset_km)[0], elevation_deg, np.hypot(level_km, up_km), in_view)


def to_arc_km(each: Sequence[orbits.Orbit]) -> Floats:
    """SA.1164-4 Annex 2: the least distance from each orbit to the geostationary arc."""
    arc_km = orbits.GSO_RADIUS_KM
    return np.array([max(arc_km - o.apogee_km, o.perigee_km - arc_km, orbits.LEAST_SEPARATION_KM) for o in each])

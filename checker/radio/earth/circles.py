"""Circles on the ground, as a receiver sees them."""

from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices

_EARTH_RADIUS_KM = 6371.0
_RAYS_APART_KM = 20.0


class Circles(NamedTuple):
    azimuth_deg: Floats  # of the centre, at the receiver
    distance_km: Floats  # of the centre
    radius_km: Floats

    def take(self, index: Indices) -> "Circles":
        return Circles._make(column[index] for column in self)

    def half_angle_deg(self, near_km: Floats | float = 0.0, far_km: Floats | float = np.inf) -> Floats:
        """Half of the azimuths that each circle covers between two distances."""
        centre, radius = self.distance_km / _EARTH_RADIUS_KM, self.radius_km / _EARTH_RADIUS_KM
        widest = np.arccos(np.clip(np.cos(centre) / np.cos(radius), -1, 1))  # where a ray touches the circle
        along = np.clip(widest, near_km / _EARTH_RADIUS_KM, far_km / _EARTH_RADIUS_KM)
        haversine = (np.sin(radius / 2) ** 2 - np.sin((centre - along) / 2) ** 2) / (
            np.sin(centre) * np.sin(along) + 1e-30
        )
        return np.asarray(np.degrees(2 * np.arcsin(np.sqrt(haversine.clip(0, 1)))))

    def rays(self) -> tuple[Indices, Floats, Floats]:
        """Paths from the receiver that together cover each circle: the circle, azimuth and length of each."""
        half_deg, far_km = self.half_angle_deg(), np.minimum(self.distance_km + self.radius_km, 20_000)
        counts = np.minimum(np.ceil(2 * np.radians(half_deg) * far_km / _RAYS_APART_KM), 360).astype(np.intp) + 2
        circle, place = spread_over(counts)
        off = np.radians(half_deg[circle]) * (2 * place / (counts[circle] - 1) - 1)
        centre_km, radius_km = self.distance_km[circle], self.radius_km[circle]
        length_km = centre_km * np.cos(off) + np.sqrt(np.maximum(radius_km**2 - (centre_km * np.sin(off)) ** 2, 0))
        return circle, (self.azimuth_deg[circle] + np.degrees(off)) % 360, length_km.clip(0.01, far_km[circle])


def spread_over(counts: Indices) -> tuple[Indices, Indices]:
    """For items that have so many parts each: the item of each part, and its place in the item."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


def firsts(item: Indices) -> Indices:
    """Where each run of equal items begins, for `reduceat`."""
    return np.flatnonzero(np.diff(item, prepend=-1))

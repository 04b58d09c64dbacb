"""Satellites as a site sees them, drawn at random from SGP4 tracks. Nothing here comes from the product."""

from functools import lru_cache
from typing import NamedTuple

import numba
import numpy as np
from sgp4.api import WGS84, Satrec
from sgp4.propagation import gstime

from tests.evidence.model import angles_deg

EARTH_KM, GSO_KM, MU_KM3_S2 = 6378.137, 42164.0, 398600.4418
EPOCH, EPOCH_JD = "2026-01-01T00:00:00", 2461041.5
GOLDEN = (5**0.5 - 1) / 2


class Orbit(NamedTuple):
    """An invented element set."""

    rev_day: float
    inclination_deg: float
    eccentricity: float = 0.0
    perigee_deg: float = 0.0
    node_deg: float = 0.0
    anomaly_deg: float = 0.0

    @classmethod
    def at(cls, altitude_km, *others):
        """The orbit with that mean altitude."""
        return cls(np.sqrt(MU_KM3_S2 / (EARTH_KM + altitude_km) ** 3) * 86400 / (2 * np.pi), *others)

    @property
    def synchronous(self):
        return abs(self.rev_day / 1.00273791 - 1) < 0.01

    def omm(self, number):
        keys = ["MEAN_MOTION", "INCLINATION", "ECCENTRICITY", "ARG_OF_PERICENTER", "RA_OF_ASC_NODE", "MEAN_ANOMALY"]
        return {"NORAD_CAT_ID": int(number), "EPOCH": EPOCH, "BSTAR": 0, **dict(zip(keys, self, strict=True))}

    def positions_km(self, days):
        inclination, perigee, node, anomaly = np.radians([self.inclination_deg, *self[3:]])
        elements = (self.eccentricity, perigee, inclination, anomaly, self.rev_day * 2 * np.pi / 1440, node)
        satellite = Satrec()
        satellite.sgp4init(WGS84, "i", 1, EPOCH_JD - 2433281.5, 0.0, 0.0, 0.0, *elements)
        errors, positions, _ = satellite.sgp4_array(np.full(len(days), EPOCH_JD), days)
        assert not errors.any()
        return positions


@lru_cache(maxsize=32)
def track(orbit):
    """Radius, latitude and longitude at equal steps of time, in order of latitude."""
    steps = np.arange(2000)
    if orbit.synchronous:
        days = np.arange(20_000) / 20_000
        positions, turned = orbit.positions_km(days), gstime(EPOCH_JD) + 2 * np.pi * 1.00273791 * days
    else:
        perigees = np.arange(50) * 7.2 if orbit.eccentricity <= 0.1 else np.full(50, orbit.perigee_deg)
        revolutions = [
            orbit._replace(perigee_deg=perigee).positions_km((steps + k * GOLDEN % 1) / steps.size / orbit.rev_day)
            for k, perigee in enumerate(perigees)
        ]
        positions, turned = np.concatenate(revolutions), 0
    x, y, z = positions.T
    radius = np.linalg.norm(positions, axis=1)
    return np.array([radius, np.arcsin(z / radius), np.arctan2(y, x) - turned])[:, np.argsort(z / radius)]


class Site:
    def __init__(self, station, platform):
        self.in_space = platform == "gso"
        self.latitude = 0.0 if self.in_space else np.radians(station["latitude_deg"])
        self.longitude = np.radians(station["gso_longitude_deg" if self.in_space else "longitude_deg"])
        self.radius_km = (
            GSO_KM if self.in_space else EARTH_KM + (station["height_m"] / 1000 if platform == "air" else 0)
        )
        self.lowest = -np.arccos(EARTH_KM / self.radius_km) - np.radians(0 if self.in_space else 1)

    def look(self, radius_km, latitude, east):
        """Direction and distance of points that lie `east` radians of longitude from the site."""
        x, y, z = np.cos(latitude) * np.cos(east), np.cos(latitude) * np.sin(east), np.sin(latitude)
        sine, cosine = np.sin(self.latitude), np.cos(self.latitude)
        north_km, up_km = radius_km * (z * cosine - x * sine), radius_km * (x * cosine + z * sine) - self.radius_km
        vectors = np.stack([radius_km * y, north_km, up_km], -1)
        distance_km = np.sqrt(np.einsum("...i,...i", vectors, vectors))
        return vectors / distance_km[..., None], np.maximum(distance_km, 100 if self.in_space else 0)

    def look_at_gso(self, longitude_deg):
        return self.look(GSO_KM, 0.0, np.radians(longitude_deg) - self.longitude)

    def reach(self, radius_km, latitude, elevation):
        """How far east or west of the site a point can be, and still be seen at `elevation` or above."""
        central = np.arccos(np.minimum(self.radius_km * np.cos(elevation) / radius_km, 1)) - elevation
        cosine = np.cos(central) - np.sin(latitude) * np.sin(self.latitude)
        return np.arccos(np.clip(cosine / (np.cos(latitude) * np.cos(self.latitude)), -1, 1))


class Passes:
    """`size` equally likely positions in view, and the `share` of all time for which the satellite is in view."""

    def __init__(self, orbit, site, size, rng, elevation_deg=None):
        self.site, self.rng, self.synchronous = site, rng, orbit.synchronous
        self.radius_km, self.latitude, longitude = track(orbit)
        lowest = site.lowest if elevation_deg is None else np.radians(elevation_deg)
        self.reach = site.reach(self.radius_km, self.latitude, lowest)
        self.own_east = (longitude - site.longitude + np.pi) % (2 * np.pi) - np.pi
        chance = np.abs(self.own_east) < self.reach if self.synchronous else self.reach / np.pi
        self.share = chance.mean()
        if self.share:
            # A lattice with a random origin is as fair as independent draws, and far less noisy.
            steps = np.arange(size)
            self.index = np.searchsorted(np.cumsum(chance) / chance.sum(), (steps + rng.random()) / size * (1 - 1e-9))
            self.across = 2 * ((steps * GOLDEN + rng.random()) % 1) - 1
            self.directions, self.spread = self._at(self.index, self.across)

    def _at(self, index, across):
        east = self.own_east[index] if self.synchronous else across * self.reach[index]
        directions, distance_km = self.site.look(self.radius_km[index], self.latitude[index], east)
        seen = np.abs(east) < self.reach[index] + 1e-12 * (self.reach[index] > 0)
        return directions, seen / distance_km**2

    def outline(self):
        """The nearest position in each square degree of sky. Positions overhead are rare, so more are drawn."""
        overhead = self._at(self.index, self.across**5)
        directions, spread = np.concatenate([self.directions, overhead[0]]), np.append(self.spread, overhead[1])
        azimuth, elevation = angles_deg(directions)
        cells = np.round(elevation) * 1000 + np.round(azimuth * np.cos(np.radians(np.round(elevation))))
        order = np.argsort(-spread)
        best = order[np.unique(cells[order], return_index=True)[1]]
        return directions[best], spread[best]

    def peak(self, antenna, aim):
        """The greatest gain over distance squared, by closing in on the best of the positions drawn."""
        index, across = self.index, self.across
        power = antenna.gain(self.directions @ aim) * self.spread
        for scale in np.geomspace(0.03, 1e-4, 8):
            best = np.argpartition(-power, 40)[:40].repeat(100)
            jitter = self.rng.normal(size=(2, best.size)) * scale * (np.arange(best.size) % 100 > 0)
            index = np.clip(index[best] + (jitter[0] * 30_000).astype(int), 0, self.reach.size - 1)
            across = np.clip(across[best] + jitter[1], -1, 1)
            directions, spread = self._at(index, across)
            power = antenna.gain(directions @ aim) * spread
        return power.max()


@numba.njit(fastmath=True)
def add_up(in_view, aims, positions, gains):
    """For each trial, the sum of gain over distance squared of the next `in_view` of the shuffled `positions`."""
    totals, at = np.zeros(in_view.size), 0
    for trial in range(in_view.size):
        aim = aims[trial % len(aims)]
        for _ in range(in_view[trial]):
            cosine = aim[0] * positions[at, 0] + aim[1] * positions[at, 1] + aim[2] * positions[at, 2]
            half_chord = np.sqrt(min(max(0.5 - 0.5 * cosine, 0.0), 1.0))
            totals[trial] += gains[int(half_chord * (gains.size - 1) + 0.5)] * positions[at, 3]
            at = at + 1 if at + 1 < len(positions) else 0
    return totals

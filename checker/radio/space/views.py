"""Where a satellite may be, as one receiver sees it: weighted points that stand for its whole orbit."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.radio.jit import kernel
from checker.radio.space.orbits import LEAST_SEPARATION_KM, Orbit, lowest_elevation_deg, seen_from, track_km

_RANDOM_PERIGEE_UP_TO = 0.1  # of eccentricity
_STEPS = 48  # across the part of the orbit that is in view, at least
_GRADING = 0.1  # a step, over its distance from the receiver or from the antenna's axis


@dataclass(frozen=True)
class Observer:
    latitude_deg: float
    longitude_deg: float
    radius_km: float


class View(NamedTuple):
    """The points in view. Their chances add up to the share of time that the satellite is in view."""

    directions: Floats
    distance_km: Floats
    chance: Floats

    def likely(self, count: int) -> Floats:
        """Directions that are spread as the satellite's time is."""
        chance = self.chance.cumsum()
        return np.asarray(self.directions[np.searchsorted(chance, (np.arange(count) + 0.5) / count * chance[-1])])


def view(
    orbit: Orbit, observer: Observer, axis: Floats | None = None, half_width_rad: float = 1.0, coarseness: float = 1.0
) -> View:
    """Points lie closer together near the receiver, and near the beam of an antenna with this axis."""
    lowest_rad = math.radians(lowest_elevation_deg(observer.radius_km))
    if orbit.synchronous:
        offset_km = seen_from(
            observer.latitude_deg, observer.longitude_deg, observer.radius_km, track_km(orbit.synchronous)
        )
        distance_km = np.linalg.norm(offset_km, axis=1)
        points = np.column_stack([offset_km / distance_km[:, None], distance_km, np.full(len(offset_km), 1.0)])
        points[:, 4] /= len(points)
        points = points[points[:, 2] >= math.sin(lowest_rad)]
    else:
        site = np.array([math.radians(observer.latitude_deg), observer.radius_km, lowest_rad])
        beam = np.append(
            np.zeros(3) if axis is None else axis, (half_width_rad, _GRADING * coarseness, round(_STEPS / coarseness))
        )
        points = np.concatenate([_points(ellipse, site, beam) for ellipse in _ellipses(orbit, site)])
    nearest_km = LEAST_SEPARATION_KM if observer.radius_km > 7000 else 0.0
    return View(np.ascontiguousarray(points[:, :3]), np.maximum(points[:, 3], nearest_km), points[:, 4].copy())


def turning_directions(orbit: Orbit, observer: Observer, lowest_deg: float, count: int) -> Floats:
    """Some directions, at or above an elevation, in which a round orbit turns north or south. It is dense there."""
    sine, east = math.sin(math.radians(orbit.inclination_deg)), np.linspace(0, np.pi, 1441)
    circle = math.sqrt(1 - sine * sine) * np.array([np.cos(east), np.sin(east)])
    points_km = orbit.semi_major_km * np.hstack([[*circle, np.full(len(east), z)] for z in (sine, -sine)]).T
    offset_km = seen_from(observer.latitude_deg, 0.0, observer.radius_km, points_km)
    directions = offset_km / np.linalg.norm(offset_km, axis=1, keepdims=True)
    directions = directions[directions[:, 2] >= math.sin(math.radians(lowest_deg))]
    return np.asarray(directions[np.linspace(0, len(directions) - 1, min(count, len(directions))).astype(np.intp)])


def _ellipses(orbit: Orbit, site: Floats) -> list[Floats]:
    """Arcs to sweep round the Earth's axis: a, e, sin i, ω, first and last eccentric anomaly, chance a radian."""
    sine = max(math.sin(math.radians(orbit.inclination_deg)), 1e-9)
    a, e = orbit.semi_major_km, orbit.eccentricity
    if e > _RANDOM_PERIGEE_UP_TO:
        return [np.array([a, e, sine, math.radians(orbit.perigee_argument_deg), 0, 2 * math.pi, 0.5 / math.pi])]

    # With a random perigee, radius and latitude are independent: a circular orbit for each radius.
    gap_km = max(abs(orbit.perigee_km - site[1]), LEAST_SEPARATION_KM)
    shells = min(max(math.ceil(2 * a * e / gap_km / 0.03), 1), 16)
    arcs = []
    for shell in range(shells):
        anomaly = math.pi * (shell + 0.5) / shells
        radius_km = a * (1 - e * math.cos(anomaly))
        reach = _reach_rad(radius_km, site[1], site[2])
        first, last = (
            math.asin(min(max(math.sin(min(max(latitude, -math.pi / 2), math.pi / 2)) / sine, -1), 1))
            for latitude in (site[0] - reach, site[0] + reach)
        )
        arcs.append(np.array([radius_km, 0, sine, 0, first, last, radius_km / a / shells / math.pi]))
    return arcs


def _points(ellipse: Floats, site: Floats, beam: Floats) -> Floats:
    points = np.empty((1 << 13, 5))
    while (count := _sweep(ellipse, site, beam, points)) > len(points):
        points = np.empty((count, 5))
    return points[:count]


@kernel
def _reach_rad(radius_km: float, site_km: float, lowest_rad: float) -> float:
    """The angle at the Earth's centre out to which a satellite is in view."""
    return math.acos(min(site_km * math.cos(lowest_rad) / radius_km, 1.0)) - lowest_rad


@kernel
def _sweep(ellipse: Floats, site: Floats, beam: Floats, points: Floats) -> int:
    """March along the arc, and round each circle of latitude. Returns how many points there are, stored or not.

    `site` is latitude, radius and lowest elevation; `beam` is an axis, its half width, the grading and the steps.
    """
    a, e, sine, perigee = ellipse[0], ellipse[1], ellipse[2], ellipse[3]
    anomaly, last = ellipse[4], ellipse[5]
    sin_site, cos_site, site_km = math.sin(site[0]), math.cos(site[0]), site[1]
    grading, steps = beam[4], beam[5]
    widest = (last - anomaly) / (steps * (3 if e > 0 else 1))
    step, count = widest / 4, 0
    while anomaly < last - 1e-12:
        step = min(step, last - anomaly)
        middle = anomaly + step / 2
        radius_km = a * (1 - e * math.cos(middle))
        along, across = a * (math.cos(middle) - e), a * math.sqrt(1 - e * e) * math.sin(middle)
        z = sine * (along * math.sin(perigee) + across * math.cos(perigee))
        ring_km = math.sqrt(max(radius_km * radius_km - z * z, 1e-6))
        edge = (radius_km * math.cos(_reach_rad(radius_km, site_km, site[2])) - z * sin_site) / (ring_km * cos_site)
        half = math.acos(min(max(edge, -1.0), 1.0))
        chance = ellipse[6] * radius_km / a * step / (2 * math.pi)

        longitude, stride, least_km = -half, half / steps, math.inf
        while longitude < half - 1e-12:
            stride = min(stride, half - longitude)
            east, outward = ring_km * math.sin(longitude + stride / 2), ring_km * math.cos(longitude + stride / 2)
            north, up = z * cos_site - outward * sin_site, z * sin_site + outward * cos_site - site_km
            distance_km = max(math.sqrt(east * east + north * north + up * up), 1e-3)
            if count < len(points):
                points[count, 0], points[count, 1] = east / distance_km, north / distance_km
                points[count, 2], points[count, 3], points[count, 4] = up / distance_km, distance_km, chance * stride
            count += 1
            ahead_km = max(east * beam[0] + north * beam[1] + up * beam[2], 0.0)
            miss_km = math.sqrt(max(distance_km * distance_km - ahead_km * ahead_km, 0.0))
            miss_km = max(miss_km, min(beam[3], 1.0) * max(distance_km, LEAST_SEPARATION_KM))
            least_km = min(least_km, miss_km)
            longitude += stride
            stride = min(grading * miss_km / ring_km, 2 * half / steps)
        anomaly += step
        step = min(grading * least_km / a, widest)
    return count

"""Geodesics on the WGS84 ellipsoid."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Indices
from checker.radio.constants import EQUATORIAL_RADIUS_KM
from checker.radio.jit import inlined, kernel

FLATTENING = 1 / 298.257223563
POLAR_RADIUS_KM = EQUATORIAL_RADIUS_KM * (1 - FLATTENING)
_SECOND_ECCENTRICITY_SQUARED = (EQUATORIAL_RADIUS_KM / POLAR_RADIUS_KM) ** 2 - 1
_LEAST_CURVATURE_KM = 6335.4  # no geodesic is shorter than this times the angle between its ends' verticals
_KM_PER_DEG = 111.0
_POLAR_DEG = 85.0  # beyond it, meridians meet too fast for a track to be interpolated


def inverse(
    lat_deg: ArrayLike, lon_deg: ArrayLike, rx_lat_deg: float, rx_lon_deg: float
) -> tuple[Floats, Floats, Floats]:
    """Distance in km from many sites to one receiver, and the azimuths (0 to 360°) at each end toward the other."""
    lat, lon = (np.array(values, dtype=np.float64) for values in np.broadcast_arrays(lat_deg, lon_deg))
    result = np.empty((3, lat.size))
    _vincenty(lat.ravel(), lon.ravel(), float(rx_lat_deg), float(rx_lon_deg), result)
    left = np.flatnonzero(result[0] < 0)
    if left.size:
        at_tx, at_rx, metres = _wgs84().inv(
            *np.broadcast_arrays(lon.ravel()[left], lat.ravel()[left], float(rx_lon_deg), float(rx_lat_deg))
        )
        result[:, left] = metres / 1000, at_tx % 360, at_rx % 360
    distance_km, at_tx_deg, at_rx_deg = result.reshape(3, *lat.shape)
    return distance_km, at_tx_deg, at_rx_deg


def forward(
    lat_deg: ArrayLike, lon_deg: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> tuple[Floats, Floats]:
    """The latitude and longitude reached along a geodesic. The arguments broadcast."""
    lat, lon, azimuth, distance = np.broadcast_arrays(lat_deg, lon_deg, azimuth_deg, distance_km)
    end_lon, end_lat, _ = _wgs84().fwd(lon, lat, azimuth, distance * 1000.0)
    return np.asarray(end_lat), np.asarray(end_lon)


@kernel
def least_distances_km(verticals: Floats, which: Indices, lat_deg: float, lon_deg: float) -> Floats:
    """A bound on the distance from some sites to a point. A vertical is `antennas.unit_vectors(lon, lat)`."""
    lat, lon, found = math.radians(lat_deg), math.radians(lon_deg), np.empty(len(which))
    x, y, z = math.cos(lat) * math.sin(lon), math.cos(lat) * math.cos(lon), math.sin(lat)
    for i in range(len(which)):
        site = np.uint32(which[i])
        square = (verticals[site, 0] - x) ** 2 + (verticals[site, 1] - y) ** 2 + (verticals[site, 2] - z) ** 2
        # The series of 2 asin(chord / 2). The terms that are left out are all positive.
        found[i] = _LEAST_CURVATURE_KM * math.sqrt(square) * (1 + square * (1 / 24 + square * (3 / 640)))
    return found


def _wgs84() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


@kernel
def reduced_latitude(lat_deg: float) -> tuple[float, float]:
    """Sine and cosine of the latitude on the auxiliary sphere."""
    sine = (1 - FLATTENING) * math.sin(math.radians(lat_deg))
    cosine = math.cos(math.radians(lat_deg))
    scale = 1 / math.sqrt(sine * sine + cosine * cosine)
    return sine * scale, cosine * scale


@kernel
def _vincenty(lat_deg: Floats, lon_deg: Floats, rx_lat_deg: float, rx_lon_deg: float, result: Floats) -> None:
    """Vincenty's inverse solution (Survey Review 23, 1975). The distance is -1 near the antipode, where it fails."""
    sin_u2, cos_u2 = reduced_latitude(rx_lat_deg)
    for i in range(lat_deg.size):
        sin_u1, cos_u1 = reduced_latitude(lat_deg[i])
        east = math.radians(wrap_deg(rx_lon_deg - lon_deg[i]))
        sin_l, cos_l = math.sin(east), math.cos(east)
        excess = sigma = 0.0
        last_sin = last_cos = 0.0
        for turn in range(12):
            x, y = cos_u2 * sin_l, cos_u1 * sin_u2 - sin_u1 * cos_u2 * cos_l
            sin_s, cos_s = math.sqrt(x * x + y * y), sin_u1 * sin_u2 + cos_u1 * cos_u2 * cos_l
            if turn == 0:
                sigma = math.atan2(sin_s, cos_s)
            else:  # each turn moves the angles by under 0.011 rad, so short series replace the library's functions
                change = sin_s * last_cos - cos_s * last_sin
                sigma += change * (1 + change * change * (1 / 6 + change * change * (3 / 40)))
            last_sin, last_cos = sin_s, cos_s
            sin_a = cos_u1 * x / sin_s if sin_s > 0 else 0.0
            cos2_a = 1 - sin_a * sin_a
            cos_2m = cos_s - 2 * sin_u1 * sin_u2 / cos2_a if cos2_a > 1e-15 else 0.0
            step = _longitude_excess(sin_a, sigma, sin_s, cos_s, cos_2m) - excess
            if not abs(step) > 1e-11 * sin_s:
                break
            excess += step
            sin_l, cos_l = _turned(sin_l, cos_l, step)
        a, b = _arc_series(cos2_a)
        result[0, i] = -1.0 if cos_s < -0.98 else POLAR_RADIUS_KM * a * (sigma - _shortening(b, sin_s, cos_s, cos_2m))
        at_tx = math.degrees(math.atan2(x, y))
        result[1, i] = at_tx + 360 if at_tx < 0 else at_tx
        at_rx = math.degrees(math.atan2(cos_u1 * sin_l, cos_u1 * sin_u2 * cos_l - sin_u1 * cos_u2)) + 180
        result[2, i] = 0.0 if at_rx >= 360 else at_rx


class Line(NamedTuple):
    """A geodesic from a given point and azimuth, in the terms of Vincenty's direct solution."""

    lon_deg: float
    sin_u: float
    cos_u: float
    sin_azimuth: float
    cos_azimuth: float
    sin_2s1: float  # of twice the arc from the equator to the start, on the auxiliary sphere
    cos_2s1: float
    sin_a: float  # of the azimuth at the equator
    a: float
    b: float


@kernel
def line(lat_deg: float, lon_deg: float, azimuth_deg: float) -> Line:
    sin_u, cos_u = reduced_latitude(lat_deg)
    sine, cosine = math.sin(math.radians(azimuth_deg)), math.cos(math.radians(azimuth_deg))
    a, b = _arc_series(1 - (cos_u * sine) ** 2)
    north = cos_u * cosine
    square = max(sin_u * sin_u + north * north, 1e-300)
    twice = 2 * sin_u * north / square, 1 - 2 * sin_u * sin_u / square
    return Line(lon_deg, sin_u, cos_u, sine, cosine, twice[0], twice[1], cos_u * sine, a, b)


@kernel
def point(along: Line, distance_km: float) -> tuple[float, float]:
    """The latitude and longitude so far along a geodesic, within 0.2 m. The longitude may pass ±180°."""
    first = distance_km / (POLAR_RADIUS_KM * along.a)
    sin_first, cos_first = math.sin(first), math.cos(first)
    sin_s, cos_s, cos_2m, more = sin_first, cos_first, 0.0, 0.0
    for _ in range(2):
        cos_2m = along.cos_2s1 * cos_s - along.sin_2s1 * sin_s
        more = _shortening(along.b, sin_s, cos_s, cos_2m)
        sin_s, cos_s = _turned(sin_first, cos_first, more)
    sigma = first + more
    north = along.cos_u * cos_s * along.cos_azimuth - along.sin_u * sin_s
    height = along.sin_u * cos_s + along.cos_u * sin_s * along.cos_azimuth
    lat = math.atan2(height, (1 - FLATTENING) * math.sqrt(along.sin_a * along.sin_a + north * north))
    east = math.atan2(sin_s * along.sin_azimuth, along.cos_u * cos_s - along.sin_u * sin_s * along.cos_azimuth)
    east -= _longitude_excess(along.sin_a, sigma, sin_s, cos_s, cos_2m)
    return math.degrees(lat), along.lon_deg + math.degrees(east)


@kernel
def fill_track(along: Line, first_km: float, step_km: float, stride: int, lat_deg: Floats, lon_deg: Floats) -> None:
    """Positions at equal steps along a geodesic, with longitudes from −180° up to 180°.

    Every `stride`th is exact, and so is the last. Between them, latitude and longitude are linear.
    """
    last = len(lat_deg) - 1
    lat, lon = point(along, first_km)
    done = 0
    while done < last:
        count = min(stride if abs(lat) < _POLAR_DEG else 1, last - done)
        next_lat, next_lon = point(along, first_km + (done + count) * step_km)
        lon = wrap_deg(lon)
        north, east = (next_lat - lat) / count, wrap_deg(next_lon - lon) / count
        for k in range(count):
            lat_deg[done + k], lon_deg[done + k] = lat + k * north, wrap_deg(lon + k * east)
        lat, lon, done = next_lat, next_lon, done + count
    lat_deg[last], lon_deg[last] = lat, wrap_deg(lon)


class Stretch(NamedTuple):
    """Cubics that follow a geodesic within 30 m, for some steps. See `place_on`."""

    steps: int
    per_step: float
    lat_deg: tuple[float, float, float, float]  # Newton's differences
    lon_deg: tuple[float, float, float, float]


@kernel
def stretch(along: Line, first_km: float, step_km: float, most_steps: int) -> Stretch:
    """Up to a tenth of the way to the nearer pole, round which longitude turns fastest, but at least three steps."""
    lat0, lon0 = point(along, first_km)
    steps = max(min(int((90 - abs(lat0)) * (_KM_PER_DEG / 10) / abs(step_km)), most_steps), 3)
    third_km = steps * step_km / 3
    lat1, lon1 = point(along, first_km + third_km)
    lat2, lon2 = point(along, first_km + 2 * third_km)
    lat3, lon3 = point(along, first_km + 3 * third_km)
    north = _differences(lat0, lat1 - lat0, lat2 - lat1, lat3 - lat2)
    east = _differences(wrap_deg(lon0), wrap_deg(lon1 - lon0), wrap_deg(lon2 - lon1), wrap_deg(lon3 - lon2))
    return Stretch(steps, 3 / steps, north, east)


@kernel
def _differences(start: float, first: float, second: float, third: float) -> tuple[float, float, float, float]:
    """From a value and its next three changes."""
    return start, first, (second - first) / 2, (third - 2 * second + first) / 6


@inlined
def place_on(part: Stretch, step: int) -> tuple[float, float]:
    """The latitude and longitude after so many of its steps. The longitude may pass ±180°."""
    t, north, east = step * part.per_step, part.lat_deg, part.lon_deg
    return (
        north[0] + t * (north[1] + (t - 1) * (north[2] + (t - 2) * north[3])),
        east[0] + t * (east[1] + (t - 1) * (east[2] + (t - 2) * east[3])),
    )


@kernel
def midpoint_latitudes(lat_deg: float, azimuth_deg: Floats, distance_km: Floats) -> Floats:
    """The latitude halfway along geodesics that leave one point."""
    found = np.empty(len(azimuth_deg))
    for i in range(len(found)):
        found[i] = point(line(lat_deg, 0.0, azimuth_deg[i]), distance_km[i] / 2)[0]
    return found


@kernel
def wrap_deg(lon_deg: float) -> float:
    return lon_deg if -180 <= lon_deg < 180 else lon_deg - 360 * np.floor(lon_deg / 360 + 0.5)


@kernel
def _turned(sine: float, cosine: float, step: float) -> tuple[float, float]:
    """The sine and cosine of an angle after a step of under 0.011 rad."""
    square = step * step
    sin_step = step * (1 - square * (1 / 6 - square * (1 / 120)))
    cos_step = 1 - square * (0.5 - square * (1 / 24))
    return sine * cos_step + cosine * sin_step, cosine * cos_step - sine * sin_step


@kernel
def _arc_series(cos2_a: float) -> tuple[float, float]:
    """Vincenty's A and B."""
    u2 = cos2_a * _SECOND_ECCENTRICITY_SQUARED
    a = 1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))
    return a, u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2)))


@kernel
def _shortening(b: float, sin_s: float, cos_s: float, cos_2m: float) -> float:
    """Vincenty's Δσ."""
    third = b / 6 * cos_2m * (4 * sin_s * sin_s - 3) * (4 * cos_2m * cos_2m - 3)
    return b * sin_s * (cos_2m + b / 4 * (cos_s * (2 * cos_2m * cos_2m - 1) - third))


@kernel
def _longitude_excess(sin_a: float, sigma: float, sin_s: float, cos_s: float, cos_2m: float) -> float:
    """The longitude on the auxiliary sphere, less that on the ellipsoid."""
    cos2_a = 1 - sin_a * sin_a
    c = FLATTENING / 16 * cos2_a * (4 + FLATTENING * (4 - 3 * cos2_a))
    return (1 - c) * FLATTENING * sin_a * (sigma + c * sin_s * (cos_2m + c * cos_s * (2 * cos_2m * cos_2m - 1)))

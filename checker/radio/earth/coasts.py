"""P.452's radio-climatic zones along each path: all inland, all sea, or read from the land mask."""

import math

import numpy as np

from checker.arrays import Floats, Indices, Integers, Records
from checker.hookspecs import Paths
from checker.radio.earth import geodesy
from checker.radio.earth.landmask import (
    BLOCK_DIAGONAL_KM,
    COASTAL_KM,
    LandMask,
    block_value,
    cell_of,
    is_water,
    land_mask,
)
from checker.radio.jit import inlined, kernel
from checker.radio.propagation.p452 import COASTAL, INLAND, SEA, ZONES, summarise_zones
from checker.radio.propagation.p452.zones import NO_COAST_KM

ZONE_CHOICES = ("auto", "inland", "sea")
_COASTAL_HEIGHT_M = 100.0  # P.452-18 Table 2
_STEP_KM = 1.0  # at most, between samples of the mask
_SHORE_DOUBT_KM = 2.3  # a cell of the mask: the true shore may be so much nearer, and (49) falls off within 3 km
_WALKED_KM = 500.0  # for a bound, sampling a longer path costs more than the closer bound saves
_SATURATED_KM = 60.0  # a longer inland section changes β0 and α by next to nothing


def zones(paths: Paths, zone: str, which: Indices, starts: Indices, ground_m: Floats) -> Records:
    """The zones of the paths `which`. The i-th has the equally spaced heights `ground_m[starts[i]:starts[i + 1]]`."""
    distance_km = paths.distance_km[which]
    if zone != "auto":
        return _uniform(distance_km, zone)
    return _sampled(paths, paths.rx_azimuth_deg[which], distance_km, starts, ground_m)


def least_zones(paths: Paths, zone: str) -> Records:
    """Zones for a bound on the loss: no land section is longer, and no coast farther, than on the true path."""
    if zone != "auto":
        return _uniform(paths.distance_km, zone)
    found = np.empty(len(paths.distance_km), ZONES)
    shore_km, receiver = land_mask().shore_km, (float(paths.rx_latitude_deg), float(paths.rx_longitude_deg))
    sites = np.array([paths.tx_latitude_deg, paths.tx_longitude_deg, paths.distance_km, paths.flat], dtype=np.float64)
    _from_ends(shore_km, receiver, sites, found)
    rest = np.flatnonzero((found["inland_km"] < np.minimum(paths.distance_km, _SATURATED_KM)) & ~paths.flat)
    if rest.size:  # both ends are near a coast: look in between, and only then all along
        distance_km, _, azimuth_deg = geodesy.inverse(sites[0, rest], sites[1, rest], *receiver)
        distance_km = np.maximum(distance_km, paths.distance_km[rest])
        inland_km = _from_between(shore_km, receiver, azimuth_deg, distance_km)
        found["land_km"][rest] = found["inland_km"][rest] = inland_km
        wet = np.flatnonzero((inland_km < _SATURATED_KM) & (distance_km < _WALKED_KM))
        starts, low_m = np.arange(wet.size + 1), np.zeros(wet.size)  # low land is coastal wherever it can be
        found[rest[wet]] = _sampled(paths, azimuth_deg[wet], distance_km[wet], starts, low_m)
    return found


def _uniform(distance_km: Floats, zone: str) -> Records:
    found = np.zeros(len(distance_km), ZONES)
    if zone == "sea":
        found["sea_fraction"] = 1.0
    else:
        found["land_km"] = found["inland_km"] = distance_km
        found["tx_coast_km"] = found["rx_coast_km"] = NO_COAST_KM
    return found


def _sampled(paths: Paths, azimuth_deg: Floats, distance_km: Floats, starts: Indices, ground_m: Floats) -> Records:
    found = np.empty(len(distance_km), ZONES)
    if len(found):
        longest = math.ceil(distance_km.max() / _STEP_KM) + 2
        receiver = float(paths.rx_latitude_deg), float(paths.rx_longitude_deg)
        scratch = np.empty(2 * longest), np.empty(2 * longest, np.uint8)
        _walk(land_mask(), receiver, azimuth_deg, distance_km, starts, ground_m, scratch, found)
        for end in ("tx_coast_km", "rx_coast_km"):
            found[end] = np.maximum(found[end] - _SHORE_DOUBT_KM, 0)
    return found


@inlined
def _clear_km(shore_km: Integers, lat_deg: float, lon_deg: float) -> float:
    """A radius around a point inside which all is inland, by the triangle inequality. Negative near a coast."""
    row, column = cell_of(lat_deg, lon_deg)
    return _sure_km(block_value(shore_km, row, column) - COASTAL_KM)


@inlined
def _sure_km(between_blocks_km: float) -> float:
    """A distance between the centres of two blocks, less all by which points in them may be nearer."""
    return 0.99 * (between_blocks_km - BLOCK_DIAGONAL_KM) - 2 * _STEP_KM


@kernel
def _from_ends(shore_km: Integers, receiver: tuple[float, float], sites: Floats, found: Records) -> None:
    rx_km = _clear_km(shore_km, receiver[0], receiver[1])
    for i in range(len(found)):
        # A path that must be flat is from an area, whose centre may be given in place of the path's end.
        tx_km, zone = 0.0 if sites[3, i] else _clear_km(shore_km, sites[0, i], sites[1, i]), found[i]
        zone.land_km = zone.inland_km = min(max(tx_km, rx_km, 0.0), sites[2, i])
        zone.sea_fraction = 1.0
        zone.tx_coast_km = COASTAL_KM if tx_km > 0 else 0.0
        zone.rx_coast_km = COASTAL_KM if rx_km > 0 else 0.0


@kernel
def _from_between(
    shore_km: Integers, receiver: tuple[float, float], azimuth_deg: Floats, distance_km: Floats
) -> Floats:
    """The length of some inland section of each path, from a few points on it."""
    found = np.zeros(len(distance_km))
    for i in range(len(found)):
        along, d = geodesy.line(receiver[0], receiver[1], azimuth_deg[i]), distance_km[i]
        for share in (0.5, 0.25, 0.75, 0.375, 0.625, 0.125, 0.875):
            lat, lon = geodesy.point(along, share * d)
            clear_km = _clear_km(shore_km, lat, lon)
            found[i] = max(found[i], min(clear_km, share * d) + min(clear_km, d - share * d))
            if found[i] >= _SATURATED_KM:
                break
    return found


@kernel
def _walk(
    mask: LandMask,
    receiver: tuple[float, float],
    azimuth_deg: Floats,
    distance_km: Floats,
    starts: Indices,
    ground_m: Floats,
    scratch: tuple[Floats, Integers],
    found: Records,
) -> None:
    """Sample each path from the transmitter on, leaping over whatever is known to be inland or open sea."""
    water, shore_km, land_km, lakeside = mask
    at_km, zone = scratch  # of the first and the last sample in each section
    rx_clear_km = _clear_km(shore_km, receiver[0], receiver[1])
    for i in range(len(found)):
        d = distance_km[i]
        steps = max(math.ceil(d / _STEP_KM), 1)
        step_km, first_height, last_height = d / steps, starts[i], starts[i + 1] - starts[i] - 1
        along, steps_per_km = geodesy.line(receiver[0], receiver[1], azimuth_deg[i]), steps / d
        last = steps - int(min(rx_clear_km, d) * steps_per_km) if rx_clear_km > 0 else steps + 1  # inland from there on
        k = count = before = 0  # the next sample, how many are listed, and the zone of the last
        while k <= steps:
            first = k
            part = geodesy.stretch(along, d - k * step_km, -step_km, last - k)
            while k <= min(first + part.steps, steps):
                lat, lon = geodesy.place_on(part, k - first)
                row, column = cell_of(lat, lon)
                here, alike_km = INLAND, _sure_km(block_value(shore_km, row, column) - COASTAL_KM)
                if k >= last:
                    alike_km = 2 * d
                elif is_water(water, row, column):
                    here, alike_km = SEA, _sure_km(block_value(land_km, row, column))
                elif block_value(shore_km, row, column) <= COASTAL_KM:
                    height_m = ground_m[first_height + (int(k / steps * last_height + 0.5) if last_height else 0)]
                    if height_m <= _COASTAL_HEIGHT_M or block_value(lakeside, row, column):  # a lake's level is unknown
                        here = COASTAL
                if here != before:
                    if count:
                        at_km[count], zone[count], count = (k - 1) * step_km, before, count + 1
                    at_km[count], zone[count], count, before = k * step_km, here, count + 1, here
                k += 1
                if alike_km > 0:
                    k += int(alike_km * steps_per_km)
                if k >= last and before == INLAND:
                    k = steps + 1
        at_km[count], zone[count] = steps * step_km, before
        summarise_zones(at_km[: count + 1], zone[: count + 1], found[i])

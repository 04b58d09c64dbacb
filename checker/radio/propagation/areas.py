"""Paths from a transmitter that may be anywhere in a circle.

A circle is cut into *spots*, each with its own loss and its own directions of arrival. The circle's loss is the least
of theirs. On flat ground the spots are bands of distance. Over terrain, a small circle's spots are sample points, and
a large circle takes a bound from the highest and lowest ground near it.
"""

import math
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.hookspecs import Paths, TracedPaths
from checker.radio.distributions import PERCENTS
from checker.radio.earth import coasts, geodesy
from checker.radio.earth.circles import Circles, firsts, spread_over
from checker.radio.earth.terrain import Terrain, gaps
from checker.radio.earth.terrain.profiles import profiles, step_km
from checker.radio.earth.terrain.survey import squares_near
from checker.radio.propagation import ground, p452
from checker.radio.space.orbits import free_space_db

SAMPLED_UP_TO_KM = 1.0
SAMPLING_MARGIN_DB = 3.0  # for the places between the samples
NEAREST_KM = 0.01
_BAND_RATIO = 1.4
_COMPARED_AT = np.array([0.001, 0.1, 10.0, 50.0])  # percentages at which a spot's loss is set beside the least
_BOUND_PERCENTS = np.array([0.001, 0.01, 0.1, 1.0, 10.0, 20.0])
_SKYLINE_KM, _SKYLINE_RAYS = 30.0, 1440

Trace = Callable[[Paths], TracedPaths]


class Spots(NamedTuple):
    circle: Indices  # rising
    azimuth_deg: Floats
    half_angle_deg: Floats
    lowest_deg: Floats  # elevations of arrival
    highest_deg: Floats
    extra_loss_db: Floats  # over the circle's loss


class OverTerrain(NamedTuple):
    """Arrays have one row a circle."""

    loss_db: Floats  # against PERCENTS
    line_of_sight: Mask  # from some point of it
    missing_square: Indices  # -1 if none is missing
    spots: Spots


def part(paths: Paths, index: Indices) -> Paths:
    columns = {each.name: getattr(paths, each.name) for each in fields(paths)}
    return replace(paths, **{name: values[index] for name, values in columns.items() if np.ndim(values)})


def moved(paths: Paths, azimuth_deg: Floats, distance_km: Floats) -> Paths:
    """With each transmitter at another place."""
    distance_km = np.maximum(distance_km, NEAREST_KM)
    latitude, longitude = geodesy.forward(paths.rx_latitude_deg, paths.rx_longitude_deg, azimuth_deg, distance_km)
    return replace(
        paths, distance_km=distance_km, rx_azimuth_deg=azimuth_deg, tx_latitude_deg=latitude, tx_longitude_deg=longitude
    )


def flat_spots(trace: Trace, nearest: Paths, circles: Circles) -> Spots:
    """`nearest` holds the flat path from each circle's nearest point."""
    ratio = (circles.distance_km + circles.radius_km).clip(nearest.distance_km, 20_000) / nearest.distance_km
    bands = np.maximum(np.ceil(np.log(ratio) / math.log(_BAND_RATIO)), 1).astype(np.intp)
    circle, place = spread_over(bands + 1)
    edges_km = nearest.distance_km[circle] * ratio[circle] ** (place / bands[circle])
    paths = moved(part(nearest, circle), circles.azimuth_deg[circle], edges_km)
    traced = trace(paths)
    loss_db, inner = traced.loss_db(_COMPARED_AT, np.arange(len(circle))), np.flatnonzero(place < bands[circle])
    extra_db = (loss_db - loss_db[np.arange(len(circle)) - place]).min(axis=1)
    near_deg, far_deg = traced.rx_elevation_deg[inner], traced.rx_elevation_deg[inner + 1]
    _, tx_m, rx_m = ground.flat_heights_m(paths)
    return Spots(
        circle=circle[inner],
        azimuth_deg=paths.rx_azimuth_deg[inner],
        half_angle_deg=circles.take(circle[inner]).half_angle_deg(edges_km[inner], edges_km[inner + 1]),
        lowest_deg=np.minimum(near_deg, far_deg),
        highest_deg=np.maximum(near_deg, ground.highest_flat_elevation_deg(paths, tx_m, rx_m)[inner]),
        extra_loss_db=np.fmax(np.minimum(extra_db[inner], extra_db[inner + 1]), 0),
    )


def over_terrain(trace: Trace, nearest: Paths, circles: Circles, surroundings: ground.Surroundings) -> OverTerrain:
    terrain = surroundings.terrain
    assert terrain
    flat_db = trace(nearest).loss_db(PERCENTS, np.arange(len(circles.radius_km)))
    bound_db = least_loss_db(nearest, circles, _BOUND_PERCENTS, surroundings)
    loss_db = np.minimum(bound_db[:, np.searchsorted(_BOUND_PERCENTS, PERCENTS, "right") - 1], flat_db)
    in_sight = loss_db[:, -1] < free_space_db(nearest.frequency_mhz, nearest.distance_km) + 3
    circle, azimuth_deg, length_km = circles.rays()
    receiver = float(nearest.rx_latitude_deg), float(nearest.rx_longitude_deg)
    missing = gaps.first_square(receiver, azimuth_deg, length_km, partial(gaps.is_missing, terrain))
    missing = np.maximum.reduceat(missing, firsts(circle))

    large, spots = np.flatnonzero((circles.radius_km > SAMPLED_UP_TO_KM) | (missing >= 0)), []
    if len(large):
        spots.append(_bounding_spots(terrain, part(nearest, large), circles.take(large))._replace(circle=large))
    for index in np.setdiff1d(np.arange(len(missing)), large):
        one = np.array([index])
        loss_db[index], in_sight[index], found = _sampled(trace, terrain, part(nearest, one), circles.take(one))
        spots.append(found._replace(circle=found.circle + index))
    joined = Spots._make(np.concatenate(columns) for columns in zip(*spots, strict=True))
    order = np.argsort(joined.circle, kind="stable")
    return OverTerrain(loss_db, in_sight, missing, Spots._make(column[order] for column in joined))


def least_loss_db(nearest: Paths, circles: Circles, percents: Floats, surroundings: ground.Surroundings) -> Floats:
    """A loss that no path over terrain from each circle goes below, at each percentage (columns) or more."""
    terrain = surroundings.terrain
    assert terrain
    lowest_m, highest_m = _ground_range_m(terrain, nearest, circles)
    floor_m, level = lowest_m - ground.SAG_M, np.zeros(len(lowest_m))
    rx_ground_m = terrain.heights_m(np.array([nearest.rx_latitude_deg]), np.array([nearest.rx_longitude_deg]))[0]
    rx_top_m = (highest_m if np.isnan(rx_ground_m) else np.maximum(rx_ground_m, lowest_m)) + nearest.rx_height_m
    zones = coasts.least_zones(nearest, "inland" if surroundings.zone == "inland" else "sea")
    bound = partial(
        p452.least_loss_db,
        nearest.frequency_mhz / 1000,
        nearest.distance_km,
        highest_m + nearest.tx_height_m - floor_m,
        rx_top_m - floor_m,
        zones,
        level,  # the equator has the most ducts
        delta_n=nearest.delta_n,
        n0=nearest.n0,
        relief_m=highest_m - floor_m,
        spacing_km=0.8 * step_km(terrain, nearest),
    )
    return np.column_stack([bound(percent=percent) for percent in percents])


def _ground_range_m(terrain: Terrain, nearest: Paths, circles: Circles) -> tuple[Floats, Floats]:
    """The lowest and highest ground in the tiles under each circle, and on the way to it."""
    circle, azimuth_deg, length_km = circles.rays()
    starts, squares = squares_near(
        (float(nearest.rx_latitude_deg), float(nearest.rx_longitude_deg)), azimuth_deg, length_km
    )
    low_m, high_m = terrain.ranges_m(np.unique(squares))[:, squares]
    return np.minimum.reduceat(low_m, starts[firsts(circle)]), np.maximum.reduceat(high_m, starts[firsts(circle)])


def _bounding_spots(terrain: Terrain, nearest: Paths, circles: Circles) -> Spots:
    """One for each circle. No signal arrives more steeply than over the skyline, from an antenna that stands on it."""
    azimuth_deg = np.arange(_SKYLINE_RAYS) * 360 / _SKYLINE_RAYS
    rays = moved(part(nearest, np.zeros(_SKYLINE_RAYS, np.intp)), azimuth_deg, np.full(_SKYLINE_RAYS, _SKYLINE_KM))
    skyline_m_km, rx_top_m = np.empty(_SKYLINE_RAYS), 0.0
    for batch in profiles(terrain, rays, np.arange(_SKYLINE_RAYS), step_km(terrain, nearest)):
        rx_top_m = batch.ground_m[-1] + nearest.rx_height_m
        slope = (batch.ground_m - rx_top_m) / np.maximum(_SKYLINE_KM - batch.distance_km, 1e-6)
        skyline_m_km[batch.which] = np.maximum.reduceat(slope, batch.starts[:-1])
    half_deg, apart_deg = circles.half_angle_deg(), 360 / _SKYLINE_RAYS
    circle, place = spread_over(np.ceil(2 * half_deg / apart_deg).astype(np.intp) + 2)
    ray = (np.floor((circles.azimuth_deg - half_deg) / apart_deg).astype(np.intp)[circle] + place) % _SKYLINE_RAYS
    far_m_km = np.maximum(_ground_range_m(terrain, nearest, circles)[1] - rx_top_m, 0) / _SKYLINE_KM
    slope = np.maximum(np.maximum.reduceat(skyline_m_km[ray], firsts(circle)), far_m_km)
    highest_deg = np.degrees(np.arctan((slope + nearest.tx_height_m / nearest.distance_km) / 1000)) + 0.1
    none = np.zeros(len(half_deg))
    return Spots(np.arange(len(none)), circles.azimuth_deg, half_deg, none - 90, highest_deg, none)


def _sampled(trace: Trace, terrain: Terrain, nearest: Paths, circle: Circles) -> tuple[Floats, bool, Spots]:
    """One small circle: its loss against PERCENTS, whether it is in sight, and its spots."""
    centre_deg, centre_km, radius_km = (float(column[0]) for column in circle)
    rings = min(max(math.ceil(radius_km / (0.6 * step_km(terrain, nearest))), 2), 18)
    ring, place = spread_over(np.maximum(6 * np.arange(rings + 1), 1))
    points = centre_km - radius_km * ring / rings * np.exp(2j * np.pi * place / np.maximum(6 * ring, 1))
    paths = moved(
        part(nearest, np.zeros(len(ring), np.intp)), (centre_deg + np.angle(points, True)) % 360, np.abs(points)
    )
    traced = trace(replace(paths, flat=np.zeros(len(ring), bool)))
    slack_km = 0.6 * radius_km / rings  # every place is within this distance of a sample
    nearer = np.maximum(paths.distance_km - slack_km, nearest.distance_km) / paths.distance_km
    loss_db = traced.loss_db(PERCENTS, np.arange(len(ring))) + 20 * np.log10(nearer)[:, None] - SAMPLING_MARGIN_DB
    least_db, slack_deg = loss_db.min(axis=0), np.degrees(slack_km / paths.distance_km)
    spread_deg = slack_deg * (0.1 + np.abs(np.radians(traced.rx_elevation_deg))) + 0.05
    spots = Spots(
        circle=np.zeros(len(ring), np.intp),
        azimuth_deg=paths.rx_azimuth_deg,
        half_angle_deg=slack_deg,
        lowest_deg=traced.rx_elevation_deg - spread_deg,
        highest_deg=np.minimum(traced.rx_elevation_deg + spread_deg, 90),
        extra_loss_db=np.nan_to_num((loss_db - least_db).min(axis=1)),
    )
    return least_db, bool(traced.line_of_sight.any()), spots


def at_percents(loss_db: Floats, percents: Floats) -> Floats:
    """Losses against PERCENTS, at other percentages."""
    place = np.interp(np.log(percents), np.log(PERCENTS), np.arange(len(PERCENTS)))
    below = np.minimum(place.astype(np.intp), len(PERCENTS) - 2)
    return np.asarray(loss_db[:, below] + (place - below) * (loss_db[:, below + 1] - loss_db[:, below]))


def bound_percent(percent: float) -> float:
    """The lowest percentage whose bound goes into a circle's loss at this one."""
    below = PERCENTS[max(int(np.searchsorted(PERCENTS, percent, "right")) - 1, 0)]
    return float(_BOUND_PERCENTS[np.searchsorted(_BOUND_PERCENTS, below, "right") - 1])

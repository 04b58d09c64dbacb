"""Satellites' positions in time: SGP4 at coarse nodes, and cubic interpolation between them.

A *state* is an Earth-fixed position (km) and velocity (km/s). It is NaN where SGP4 has lost the satellite.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.radio.jit import kernel
from checker.radio.space.orbits import Elements, propagator, seen_from
from checker.radio.space.views import Observer

NODE_S, STEP_S = 240, 8  # between nodes so far apart, the cubic is within 0.1 km of a low orbit
STEPS = NODE_S // STEP_S
INTERVALS_A_DAY = 86400 // NODE_S
_EARTH_RAD_S = 7.2921158553e-5
_BULGE_KM = 80.0  # gravity bends no path more than this between two nodes
_KEPT_DAYS, _KEPT_BYTES = 40, 400e6


class Lost(Exception):
    """SGP4 cannot follow the satellite."""


def states_of(satellites: Sequence[Any], day_jd: float, seconds: Floats) -> Floats:
    """A row for each time, and a column for each `Satrec`."""
    from sgp4.api import SatrecArray
    from sgp4.propagation import gstime

    errors, position, velocity = SatrecArray(satellites).sgp4(np.full(len(seconds), day_jd), seconds / 86400)
    return _earth_fixed(errors, position, velocity, gstime(day_jd) + _EARTH_RAD_S * seconds)


@kernel
def _earth_fixed(errors: Indices, position: Floats, velocity: Floats, turned_rad: Floats) -> Floats:
    states = np.full((len(turned_rad), len(errors), 6), np.nan, np.float32)
    for t in range(len(turned_rad)):
        cos, sin = np.cos(turned_rad[t]), np.sin(turned_rad[t])
        for s in range(len(errors)):
            if not errors[s, t]:
                p, v, state = position[s, t], velocity[s, t], states[t, s]
                x, y = p[0] * cos + p[1] * sin, p[1] * cos - p[0] * sin
                state[0], state[1], state[2], state[5] = x, y, p[2], v[2]
                state[3] = v[0] * cos + v[1] * sin + _EARTH_RAD_S * y
                state[4] = v[1] * cos - v[0] * sin - _EARTH_RAD_S * x
    return states


class Ephemeris:
    """Each satellite is propagated once for all stations, and only at the nodes that some station asks for."""

    def __init__(self, element_sets: Sequence[Elements]) -> None:
        self.element_sets = element_sets
        self._days: dict[float, tuple[Floats, Mask]] = {}
        self._room = min(_KEPT_DAYS, int(_KEPT_BYTES / 24 / (INTERVALS_A_DAY + 1) / max(len(element_sets), 1)))

    def states(self, chosen: Indices, day_jd: float, nodes: Indices) -> Floats:
        """A row for each node of one day, and a column for each chosen element set."""
        if not len(chosen):
            return np.empty((len(nodes), 0, 6), np.float32)
        if day_jd not in self._days:
            if len(self._days) >= self._room:
                return self._computed(chosen, day_jd, nodes)
            shape = INTERVALS_A_DAY + 1, len(self.element_sets)
            self._days[day_jd] = np.empty((*shape, 6), np.float32), np.zeros(shape, bool)
        states, known = self._days[day_jd]
        if (new := ~known[np.ix_(nodes, chosen)]).any():
            new_nodes, new_sets = nodes[new.any(axis=1)], chosen[new.any(axis=0)]
            states[np.ix_(new_nodes, new_sets)] = self._computed(new_sets, day_jd, new_nodes)
            known[np.ix_(new_nodes, new_sets)] = True
        return states[nodes].take(chosen, axis=1)

    @cached_property
    def _satellites(self) -> list[Any]:
        return [propagator(elements) for elements in self.element_sets]

    def _computed(self, chosen: Indices, day_jd: float, nodes: Indices) -> Floats:
        return states_of([self._satellites[index] for index in chosen.tolist()], day_jd, nodes * float(NODE_S))


def frame_of(site: Observer) -> Floats:
    """Earth-fixed vectors times this matrix are east, north and up at the site."""
    return np.ascontiguousarray(seen_from(site.latitude_deg, site.longitude_deg, 0.0, np.eye(3)))


@kernel
def may_be_above(first: Floats, last: Floats, frame: Floats, site_km: float, lowest_sine: float) -> bool:
    """False only if a satellite stays below an elevation between two states."""
    height_km, radius_km = -np.inf, 0.0
    for state in (first, last):
        height_km = max(height_km, state[0] * frame[0, 2] + state[1] * frame[1, 2] + state[2] * frame[2, 2] - site_km)
        radius_km = max(radius_km, np.sqrt(state[0] ** 2 + state[1] ** 2 + state[2] ** 2))
    return bool(height_km + _BULGE_KM > min(lowest_sine, 0.0) * radius_km)


@kernel
def cubic(first: Floats, last: Floats, frame: Floats, site_km: float, terms: Floats) -> None:
    """Fill `terms` with Hermite's cubic from one state to the next: a row for each power, as seen from the site."""
    for k in range(3):
        start = end = leaving = arriving = 0.0
        for j in range(3):
            start, end = start + first[j] * frame[j, k], end + last[j] * frame[j, k]
            leaving += NODE_S * first[3 + j] * frame[j, k]
            arriving += NODE_S * last[3 + j] * frame[j, k]
        terms[0, k], terms[1, k] = start - (site_km if k == 2 else 0.0), leaving
        terms[2, k], terms[3, k] = 3 * (end - start) - 2 * leaving - arriving, 2 * (start - end) + leaving + arriving


@kernel
def look(terms: Floats, along: float) -> tuple[float, float, float, float]:
    """The direction (east, north, up) and the squared distance, at a share of the way between two nodes."""
    x = terms[0, 0] + along * (terms[1, 0] + along * (terms[2, 0] + along * terms[3, 0]))
    y = terms[0, 1] + along * (terms[1, 1] + along * (terms[2, 1] + along * terms[3, 1]))
    z = terms[0, 2] + along * (terms[1, 2] + along * (terms[2, 2] + along * terms[3, 2]))
    square_km2 = x * x + y * y + z * z
    scale = 1 / np.sqrt(square_km2)
    return x * scale, y * scale, z * scale, square_km2


def passes(
    elements: Elements, site: Observer, start_jd: float, days: int, lowest_deg: float
) -> Iterator[tuple[Floats, Indices, Floats]]:
    """For each day: the states at its nodes, the intervals between nodes in which the satellite is at or above an
    elevation, and its directions at each step of that time. Raises Lost."""
    satellite, frame = propagator(elements), frame_of(site)
    for day in range(days):
        states = states_of([satellite], start_jd + day, np.arange(INTERVALS_A_DAY + 1.0) * NODE_S)[:, 0]
        if np.isnan(states).any():
            raise Lost
        yield states, *_above(states, frame, site.radius_km, np.sin(np.radians(lowest_deg)))


def directions_while_above(elements: Elements, site: Observer, start_jd: float, days: int, lowest_deg: float) -> Floats:
    """Raises Lost."""
    return np.concatenate([directions for _, _, directions in passes(elements, site, start_jd, days, lowest_deg)])


@kernel
def _above(states: Floats, frame: Floats, site_km: float, lowest_sine: float) -> tuple[Indices, Floats]:
    used, directions = np.zeros(len(states) - 1, np.bool_), np.empty(((len(states) - 1) * STEPS, 3))
    terms, count = np.empty((4, 3)), 0
    for interval in range(len(used)):
        if may_be_above(states[interval], states[interval + 1], frame, site_km, lowest_sine):
            cubic(states[interval], states[interval + 1], frame, site_km, terms)
            for step in range(STEPS + 1):
                x, y, z, _ = look(terms, step / STEPS)
                used[interval] |= z >= lowest_sine
                if z >= lowest_sine and step < STEPS:
                    directions[count, 0], directions[count, 1], directions[count, 2] = x, y, z
                    count += 1
    return np.flatnonzero(used), directions[:count].copy()

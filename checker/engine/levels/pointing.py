"""What a station's antenna gains toward sources that stand still, under one kind of pointing."""

import math
from collections import defaultdict

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.aims import Aim
from checker.radio.antennas import off_axis_deg, unit_vectors
from checker.radio.distributions import PERCENTS
from checker.radio.earth.circles import firsts, spread_over
from checker.radio.propagation.areas import Spots
from checker.radio.space import tracked_gain
from checker.radio.space.sky import Sky

_TRIED_APART_DEG = 6.0  # the azimuths of an area that are tried at a tracking antenna
_TRIED_ABOVE_DEG = np.array([0.3, 2.0, 6.0])  # and the elevations, above the lowest pointing
_CHOSEN_BY_PERCENTS = np.array([0.0125, 20.0])


class Pointing:
    """Arrays have one element a link. An area counts at its worst spot."""

    def __init__(self, aim: Aim, sky: Sky | None, directions: Floats, spots: list[Spots]) -> None:
        self.aim, self.sky, self.directions = aim, sky, directions
        self.highest_gain_dbi = highest_gain_dbi(aim, directions)  # when the antenna points as badly as it may
        self.spread_rad = np.zeros(len(directions))  # an area lies within this angle of its direction
        self.extra_loss_db = np.zeros(len(directions))  # of the spot that stands for an area in a tracking sum
        # What `tracked_db` gave, for each percentage; NaN where it is not yet known
        self.known_db: dict[float, Floats] = defaultdict(lambda: np.full(len(directions), np.nan))
        self._tried_link: Indices = np.empty(0, np.intp)  # directions that stand for areas at a tracking antenna
        self._tried: Floats = np.empty((0, 3))
        self._tried_loss_db: Floats = np.empty(0)
        if spots and aim.kind != "omni":
            joined = Spots._make(np.concatenate(columns) for columns in zip(*spots, strict=True))
            self._add_areas(joined)

    def tracked_db(self, link: Indices, isotropic_db: Floats, percents: Floats) -> Floats:
        """The joint statistic of pointing and weather. `isotropic_db` has each link's level against PERCENTS."""
        assert self.sky
        found_db = tracked_gain.levels_db(self.aim.antenna, self.sky, self.directions[link], isotropic_db, percents)
        if len(self._tried_link) and len(tried := np.flatnonzero(np.isin(self._tried_link, link))):
            order = np.argsort(link)
            row = order[np.searchsorted(link, self._tried_link[tried], sorter=order)]
            curves_db = isotropic_db[row] - self._tried_loss_db[tried, None]
            levels_db = tracked_gain.levels_db(self.aim.antenna, self.sky, self._tried[tried], curves_db, percents)
            found_db[row[firsts(row)]] = np.maximum.reduceat(levels_db, firsts(row))
        return found_db

    def _add_areas(self, spots: Spots) -> None:
        starts = firsts(spots.circle)
        link, gain_dbi = spots.circle[starts], _highest_in_spots_dbi(self.aim, spots) - spots.extra_loss_db
        self.highest_gain_dbi[link] = np.maximum.reduceat(gain_dbi, starts)
        lowest_deg = np.maximum(spots.lowest_deg, np.minimum(spots.highest_deg, 0))  # no antenna is held below that
        middles = unit_vectors(spots.azimuth_deg, (lowest_deg + spots.highest_deg) / 2)
        size_deg = np.hypot(spots.half_angle_deg, (spots.highest_deg - lowest_deg) / 2)
        reach_deg = off_axis_deg(middles, self.directions[spots.circle]) + size_deg
        self.spread_rad[link] = np.radians(np.maximum.reduceat(reach_deg, starts))
        if self.sky:
            self._try_directions(spots)

    def _try_directions(self, spots: Spots) -> None:
        """Cover each spot with directions. In a sum, an area stands at the one that is worst for it alone."""
        assert self.sky
        across = 2 * np.ceil(spots.half_angle_deg / _TRIED_APART_DEG - 0.25).astype(np.intp) + 1
        up = np.where(spots.highest_deg > self.sky.lowest_deg, len(_TRIED_ABOVE_DEG), 1)
        spot, place = spread_over(across * up)
        side = (place % across[spot] - across[spot] // 2) / np.maximum(across[spot] // 2, 1)
        elevation_deg = self.sky.lowest_deg + _TRIED_ABOVE_DEG[place // across[spot]]
        elevation_deg = elevation_deg.clip(spots.lowest_deg[spot], spots.highest_deg[spot])
        self._tried = unit_vectors(spots.azimuth_deg[spot] + side * spots.half_angle_deg[spot], elevation_deg)
        self._tried_link, self._tried_loss_db = spots.circle[spot], spots.extra_loss_db[spot]

        steady_db = np.repeat(-self._tried_loss_db[:, None], len(PERCENTS), axis=1)
        levels_db = tracked_gain.levels_db(self.aim.antenna, self.sky, self._tried, steady_db, _CHOSEN_BY_PERCENTS)
        order = np.lexsort((-levels_db.sum(axis=1), self._tried_link))
        worst = order[firsts(self._tried_link[order])]
        self.directions = self.directions.copy()
        self.directions[self._tried_link[worst]] = self._tried[worst]
        self.extra_loss_db[self._tried_link[worst]] = self._tried_loss_db[worst]


def highest_gain_dbi(aim: Aim, directions: Floats) -> Floats:
    """The gain toward each direction when the antenna points as badly as it may."""
    if aim.kind == "omni":
        return np.full(len(directions), aim.antenna.peak_dbi)
    if aim.kind == "fixed":
        return aim.antenna.gain_dbi(off_axis_deg(unit_vectors(aim.azimuth_deg, aim.elevation_deg), directions))
    below_deg = aim.elevation_deg - np.degrees(np.arcsin(directions[:, 2].clip(-1, 1)))
    return aim.antenna.highest_dbi(np.abs(below_deg) if aim.kind == "ring" else np.maximum(below_deg, 0))


def gain_bound_dbi(aim: Aim, highest_elevation_deg: Floats) -> Floats | float:
    """A gain that is never exceeded toward a source at any azimuth, and no higher than an elevation."""
    if aim.kind == "omni":
        return aim.antenna.peak_dbi
    return aim.antenna.highest_dbi(np.maximum(aim.elevation_deg - highest_elevation_deg, 0))


def _highest_in_spots_dbi(aim: Aim, spots: Spots) -> Floats:
    if aim.kind != "fixed":
        above_deg = spots.lowest_deg - aim.elevation_deg if aim.kind == "ring" else 0.0
        return aim.antenna.highest_dbi(np.maximum(aim.elevation_deg - spots.highest_deg, above_deg))
    aside_deg = np.maximum(np.abs((spots.azimuth_deg - aim.azimuth_deg + 180) % 360 - 180) - spots.half_angle_deg, 0)
    axis = math.radians(aim.elevation_deg)
    nearest_deg = np.degrees(np.arctan2(math.sin(axis), math.cos(axis) * np.cos(np.radians(aside_deg))))
    tried_deg = np.array([spots.lowest_deg, nearest_deg.clip(spots.lowest_deg, spots.highest_deg), spots.highest_deg])
    angles_deg = off_axis_deg(unit_vectors(0, aim.elevation_deg), unit_vectors(aside_deg, tried_deg))
    return aim.antenna.highest_dbi(angles_deg.min(axis=0))

"""The sum of sources that stand still, for an antenna that is steady, that is held, or that tracks.

`member` indexes the links in the sum, and `share` is the part of each in the window. Powers and levels are relative
to the criterion's lowest limit. All paths have the same weather.
"""

import math
from functools import cached_property

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.levels.exposure import Exposure
from checker.radio import held_antenna
from checker.radio.antennas import angles_deg, unit_vectors
from checker.radio.distributions import PERCENTS, thinned
from checker.radio.jit import kernel
from checker.radio.space import tracked_curves, tracked_low
from checker.radio.space.tracked_gain import grid_depth_deg
from checker.radio.space.tracked_high import SkyLevels, with_high_sources

RISE_DB = 0.1  # what a newcomer may add to a sum that is already too high
RISE = 1 - 10 ** (-RISE_DB / 10)  # the same, as its part of the sum
_RANGE_DB = 220.0  # either side of the limit, so that powers fit single precision
_NO_NEWCOMER = np.empty((6, 0), np.float32)


def ratio(level_db: Floats) -> Floats:
    return np.asarray(np.exp(level_db.clip(-_RANGE_DB, _RANGE_DB) * (math.log(10) / 10)))


def sum_of(exposure: Exposure, link: Indices) -> "Steady":
    return (Tracking if exposure.tracks else Held if exposure.check.aim.held else Steady)(exposure, link)


class Steady:
    """Each source has one gain."""

    error_db = 0.0  # by how much rounding may raise the sum when a source is taken away

    def __init__(self, exposure: Exposure, link: Indices) -> None:
        self._exposure, self._link, self._lowest_dbw = exposure, link, exposure.check.limits_dbw.min()
        self.limits_db = exposure.check.limits_dbw - self._lowest_dbw
        # At 0 dBi, with a column for each of the criterion's percentages.
        self.power = ratio(exposure.isotropic_db(exposure.percents, link) - self._lowest_dbw)
        self._gain = ratio(exposure.pointing.highest_gain_dbi[link])

    def levels_db(self, member: Indices, share: Floats, boxes: Floats | None = None) -> Floats:
        """A column for each percentage, and one row. For an antenna that is held, a row for each box."""
        return np.asarray(10 * np.log10(_weighted(self.power, member, share, self._gain)))

    def worst(self, member: Indices, share: Floats) -> tuple[float, int]:
        """The greatest excess over the criterion's limits, and the point that has it."""
        excess_db = self.levels_db(member, share)[0] - self.limits_db
        point = int(excess_db.argmax())
        return float(excess_db[point]), point

    def curves(self, member: Indices, share: Floats, boxes: Floats | None) -> SkyLevels:
        """Levels against PERCENTS. For an antenna that is held, each box is a region."""
        return _curves(_weighted(self._weather_power, member, share, self._gain))

    def raised_somewhere(self, member: Indices, share: Floats, newcomer: int, added: float) -> bool:
        """For an antenna that is held: whether `added`, a part of one member, is too much at any direction."""
        return False

    @cached_property
    def _weather_power(self) -> Floats:
        return self._power_at(PERCENTS)

    def _power_at(self, weather: Floats) -> Floats:
        """`weather` is some of PERCENTS."""
        sent_db = (self._exposure.sent_db(self._link) - self._lowest_dbw).astype(np.float32)
        loss_db = self._exposure.loss_db(PERCENTS, self._link).take(np.searchsorted(PERCENTS, weather), axis=1)
        return ratio(sent_db[:, None] - loss_db.astype(np.float32, copy=False))


class Held(Steady):
    """The antenna stays in the worst direction that it may take."""

    error_db = held_antenna.ERROR_DB

    def __init__(self, exposure: Exposure, link: Indices) -> None:
        super().__init__(exposure, link)
        aim, pointing = exposure.check.aim, exposure.pointing
        self._lobes, lowest_rad = aim.antenna.lobes, math.radians(aim.elevation_deg)
        self._everywhere = np.array([[0, 2 * math.pi, lowest_rad, lowest_rad if aim.kind == "ring" else math.pi / 2]])
        self._sources = held_antenna.as_sources(pointing.directions[link], pointing.spread_rad[link], self._gain)
        self._near = held_antenna.neighbourhoods(self._sources, lowest_rad, self._lobes.half_width_rad)
        self._places = np.full(len(link), -1)

    def levels_db(self, member: Indices, share: Floats, boxes: Floats | None = None) -> Floats:
        found = [self._worst_directions(member, share, point, boxes)[:, 0] for point in range(len(self.limits_db))]
        return np.asarray(10 * np.log10(found).T)

    def curves(self, member: Indices, share: Floats, boxes: Floats | None) -> SkyLevels:
        """Each box's direction is the worst for the criterion's first point."""
        axes = unit_vectors(*np.degrees(self._worst_directions(member, share, 0, boxes)[:, 1:].T))
        gains = held_antenna.gains_at(self._lobes, self._sources.take(member, axis=1), axes)
        return _curves(np.einsum("am,mk->ak", gains * share, self._weather_power[member]))

    def raised_somewhere(self, member: Indices, share: Floats, newcomer: int, added: float) -> bool:
        for point, limit in enumerate(ratio(self.limits_db)):
            sources = self._merged(member, share / limit, point)
            own = self._merged(np.array([newcomer]), np.array([added / limit]), point)
            if held_antenna.worst_directions(self._lobes, sources, self._everywhere, own, RISE)[0, 0] > 1:
                return True
        return False

    def _worst_directions(self, member: Indices, share: Floats, point: int, boxes: Floats | None) -> Floats:
        sources, boxes = self._merged(member, share, point), self._everywhere if boxes is None else boxes
        return held_antenna.worst_directions(self._lobes, sources, boxes, _NO_NEWCOMER, RISE)

    def _merged(self, member: Indices, share: Floats, point: int) -> Floats:
        return held_antenna.merged(self._sources, self._near, member, self.power[member, point] * share, self._places)


class Tracking(Steady):
    """The level is the one that pointing and weather together exceed for the percentage."""

    def __init__(self, exposure: Exposure, link: Indices) -> None:
        super().__init__(exposure, link)
        pointing, antenna = exposure.pointing, exposure.check.aim.antenna
        assert pointing.sky
        self._sky, self._lobes, self._directions = pointing.sky, antenna.lobes, pointing.directions[link]
        self._peak, self._chance = 10 ** (antenna.peak_dbi / 10), pointing.sky.grid.chance.astype(np.float32)
        azimuth_deg, elevation_deg = angles_deg(self._directions)
        depth_deg = self._sky.lowest_deg - elevation_deg
        self._low, self._co_sited = depth_deg >= grid_depth_deg(antenna), np.isnan(depth_deg)
        self._all_low = bool((self._low | exposure.links.moving[link]).all())
        self.error_db = 0.05 if self._all_low else 0.1
        placed = np.where(self._low, azimuth_deg, 0), np.where(self._low, depth_deg, 90)
        # Satellites are added on all of PERCENTS. Otherwise, the weather far from the criterion's needs few points.
        self._weather = PERCENTS if exposure.links.moving[link].any() else PERCENTS[thinned(exposure.percents)]
        power = self._power_at(self._weather) * ratio(-pointing.extra_loss_db[link, None]).astype(np.float32)
        if (power[:, 0] == power[:, -1]).all():  # no path has weather
            self._weather, power = PERCENTS[-1:], power[:, -1:]
        self._lattice = tracked_low.low_sources(antenna, self._sky.lowest_deg, *placed, power)
        self._power, self._point = self._lattice.power[:, : len(self._weather)], 0

    def levels_db(self, member: Indices, share: Floats, boxes: Floats | None = None) -> Floats:
        sky, tolerance_db = self._received(member, share)[:2], tracked_curves.TOLERANCE_DB
        found = [
            tracked_curves.percentile_db(*sky, self._weather, p, -np.inf, tolerance_db) for p in self._exposure.percents
        ]
        return np.array([found])

    def worst(self, member: Indices, share: Floats) -> tuple[float, int]:
        sky = self._received(member, share)[:2]
        margin_db, self._point = tracked_curves.worst_point(
            *sky, self._weather, self._exposure.percents, self.limits_db, self._point
        )
        return -margin_db, self._point

    def curves(self, member: Indices, share: Floats, boxes: Floats | None) -> SkyLevels:
        sky = self._received(member, share)
        return sky if len(self._weather) > 1 else sky._replace(levels_db=sky.levels_db.repeat(len(PERCENTS), axis=0))

    def _received(self, member: Indices, share: Floats) -> SkyLevels:
        steady, high = np.zeros(len(self._weather), np.float32), member[:0]
        if not self._all_low:
            low, co_sited = self._low[member], self._co_sited[member]
            steady += self._peak * (self._power[member[co_sited]] * share[co_sited, None]).sum(axis=0)
            high, high_share = member[~low & ~co_sited], share[~low & ~co_sited]
            member, share = member[low], share[low]
        power = tracked_low.received(self._lattice, member, share, steady)
        if len(high):
            sources = self._directions[high], (self._power[high] * high_share[:, None]).astype(np.float32)
            return with_high_sources(self._lobes, self._sky, power, *sources, self._weather, self._exposure.percents)
        tracked_curves.to_db(power)
        return SkyLevels(power, self._chance, self._sky.grid.region)


def _curves(power: Floats) -> SkyLevels:
    levels_db = np.ascontiguousarray(10 * np.log10(power.T + 1e-35), np.float32)
    return SkyLevels(levels_db, np.ones(len(power), np.float32), np.arange(len(power)))


@kernel
def _weighted(power: Floats, member: Indices, share: Floats, gain: Floats) -> Floats:
    total = np.zeros((1, power.shape[1]))
    for i in range(len(member)):
        for k in range(power.shape[1]):
            total[0, k] += share[i] * gain[member[i]] * power[member[i], k]
    return total

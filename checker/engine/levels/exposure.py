"""The level that each source gives alone, under one criterion."""

from collections.abc import Iterator

import numpy as np

from checker.arrays import Floats, Indices, Integers
from checker.engine.inputs.receivers import Aim, Check
from checker.engine.levels.links import Links
from checker.engine.levels.pointing import highest_gain_dbi
from checker.engine.levels.screening import weather_percent
from checker.engine.results.tables import CURVE_PERCENTS
from checker.engine.satellites.statistics import Axis, Body, Satellites
from checker.radio.distributions import PERCENTS
from checker.radio.space.sky import Tracking

_RARE_BELOW_PERCENT = 1.0
_FAINT_DB = 30.0  # below the limit: it takes a thousand such sources to reach it
_CHUNK = 8192


class Aimed:
    """What the criteria that share a kind of pointing share."""

    def __init__(self, links: Links, aim: Aim) -> None:
        receiver, size = links.receiver, len(links.moving)
        self.links, self.tracking = links, None
        if aim.kind == "track" and receiver.tracked:
            self.tracking = Tracking(receiver.antenna, receiver.tracked, receiver.site, aim.elevation_deg)
        self.satellites = Satellites(links, aim, self.tracking)
        self.gain_dbi = highest_gain_dbi(receiver.antenna, aim, links.directions)
        self._percents = np.unique(
            [*CURVE_PERCENTS, *(percent for check in receiver.checks for percent in check.percents)]
        )
        self._known, self._joint_db = np.zeros(size, bool), np.empty((size, len(self._percents)))

    def tracked_db(self, which: Indices, percents: Floats) -> Floats:
        """The joint statistic of pointing and weather, for sources that stand still."""
        assert self.tracking
        if len(new := which[~self._known[which]]):
            curves_db = self.links.sent_dbw[new, None] - self.links.loss_db(PERCENTS, new)
            seen = np.isfinite(curves_db[:, 0])
            levels_db = np.full((len(new), len(self._percents)), -np.inf)
            levels_db[seen] = self.tracking.levels_db(self.links.directions[new[seen]], curves_db[seen], self._percents)
            self._joint_db[new], self._known[new] = levels_db, True
        return self._joint_db[which][:, np.searchsorted(self._percents, percents)]


class Exposure:
    """Levels are in dBW, for the whole of each emission. `which` indexes the links."""

    def __init__(self, aimed: Aimed, check: Check) -> None:
        self._aimed, self.check = aimed, check
        self.links, self.tracking, self.satellites, self.gain_dbi = (
            aimed.links,
            aimed.tracking,
            aimed.satellites,
            aimed.gain_dbi,
        )
        self.percents = np.array(check.percents)
        self.limits_dbw = np.array(check.limits_db) + check.noise_dbw
        time_base = check.criterion.time_base
        self.nominal = check.criterion.free_space_in_line_of_sight
        self.timed = time_base not in ("nominal", "peak")
        # Any flight can meet a pass, so a satellite counts at its worst position.
        self.at_worst = not self.timed or (time_base == "flight" and self.percents.max() < _RARE_BELOW_PERCENT)
        self._columns = np.concatenate([self.percents, CURVE_PERCENTS])
        size = len(self.links.moving)
        self._known, self._own_db = np.zeros(size, bool), np.empty((size, len(self._columns)))
        self._mean_db = np.full(size, -np.inf)
        self._axes: dict[Body, Axis] = {}

    def isotropic_db(self, percents: Floats, which: Indices) -> Floats:
        """The level at an antenna of 0 dBi; for a moving satellite, at 1 km."""
        return self.links.sent_dbw[which, None] - self.links.loss_db(percents, which, self.nominal)

    def ceiling_dbw(self, which: Indices, percent: float | None = None) -> Floats:
        """A level in the window that the source cannot pass, by default in the worst weather that matters."""
        percent = percent or weather_percent(self.links.scene, self.links.receiver, self.check)
        return np.asarray(
            self._ceiling_db(which, percent) + 10 * np.log10(self.links.pairs.share(self.check.window_hz, which))
        )

    def _ceiling_db(self, which: Indices, percent: float) -> Floats:
        levels_db = self.isotropic_db(np.array([percent]), which)[:, 0]
        moving = self.links.moving[which]
        levels_db[~moving] += self.gain_dbi[which[~moving]]
        if moving.any():
            orbits, copies = self.orbits(which[moving])
            peaks_db = [self.satellites.outline(orbit)[2] for orbit in orbits.tolist()]
            levels_db[moving] += peaks_db + 10 * np.log10(copies)
        return levels_db

    def own_db(self, which: Indices) -> Floats:
        """Columns for the criterion's percentages, then for CURVE_PERCENTS. -inf where there is no level."""
        new = which[~self._known[which]]
        for start in range(0, len(new), _CHUNK):
            part = new[start : start + _CHUNK]
            moving = self.links.moving[part]
            self._own_db[part[~moving]] = self._still_db(part[~moving])
            if moving.any():
                self._own_db[part[moving]] = self._moving_db(part[moving])
        self._known[new] = True
        return self._own_db[which]

    def rank_db(self, which: Indices, point: int) -> Floats:
        """A source's own level or, if it has none, its mean power. A bound stands in for a faint one's statistic."""
        ranks_db: Floats = np.empty(len(which))
        asked = np.ones(len(which), bool)
        if self.tracking and not self.links.moving[which].any():
            ranks_db = self._ceiling_db(which, self.percents[point])
            asked = ranks_db > self.limits_dbw[point] - _FAINT_DB
        self.own_db(which[asked & ~self._known[which]])
        own_db = self._own_db[which[asked], point]
        ranks_db[asked] = np.where(np.isfinite(own_db), own_db, self._mean_db[which[asked]])
        return ranks_db

    def mean_db(self, which: Indices) -> Floats:
        """The mean power of moving satellites."""
        self.own_db(which)
        return self._mean_db[which]

    def orbits(self, which: Indices) -> tuple[Indices, Integers]:
        """The orbit of each moving satellite, and how many satellites in it are summed."""
        emitters, emitter = self.links.scene.emitters, self.links.pairs.emitter[which]
        copies = emitters.count[emitter] if self.links.receiver.aggregate else np.ones(len(which))
        return emitters.orbit[emitter], copies.astype(np.int64)

    def worst_axis(self, body: Body) -> Axis:
        """Where the antenna points for a satellite's own level."""
        if self.at_worst:
            return self.satellites.outline(body.orbit)[3]
        if (alone := body._replace(power_db=0.0)) not in self._axes:
            self._axes[alone] = self.satellites.worst_axis(alone, self.percents, self.limits_dbw)
        return self._axes[alone]

    def _still_db(self, which: Indices) -> Floats:
        highest_db = self.isotropic_db(self._columns, which) + self.gain_dbi[which, None]
        if self.tracking and self.timed:
            return np.minimum(self._aimed.tracked_db(which, self._columns), highest_db)
        return highest_db

    def _moving_db(self, which: Indices) -> Floats:
        keys, inverse = np.unique(np.column_stack(self.orbits(which)), axis=0, return_inverse=True)
        found = np.array([self._satellite_db(Body(orbit, 0.0, copies)) for orbit, copies in keys.tolist()])
        levels_db = found[inverse.ravel()] + self.isotropic_db(self.percents[:1], which)
        self._mean_db[which] = levels_db[:, -1]
        return levels_db[:, :-1]

    def _satellite_db(self, body: Body) -> Floats:
        """The levels, and the mean power after them."""
        satellites = self.satellites
        peak_db, axis = satellites.outline(body.orbit)[2], self.worst_axis(body)
        levels_db = np.minimum(satellites.levels_db([body], axis, self._columns), peak_db + 10 * np.log10(body.copies))
        with np.errstate(divide="ignore"):
            mean_db, worst_db = 10 * np.log10(satellites.extremes([body], axis))
        if self.at_worst:
            rare = (self._columns < _RARE_BELOW_PERCENT) | (not self.timed)
            levels_db[rare] = np.maximum(levels_db[rare] if self.timed else -np.inf, max(worst_db, peak_db))
        return np.append(levels_db, mean_db)


def exposures(links: Links) -> Iterator[Exposure]:
    """One for each of the receiver's criteria."""
    aimed: dict[Aim, Aimed] = {}
    for check in links.receiver.checks:
        if check.aim not in aimed:
            aimed[check.aim] = Aimed(links, check.aim)
        yield Exposure(aimed[check.aim], check)

"""The level that each source gives alone, under one criterion."""

import numpy as np

from checker.engine.aiming import highest_gain_dbi
from checker.engine.links import Links
from checker.engine.receivers import Check
from checker.engine.satellites import Body, Satellites
from checker.engine.tables import CURVE_PERCENTS
from checker.radio.distributions import PERCENTS
from checker.radio.jit import Array
from checker.radio.sky import Tracking

_RARE_BELOW_PERCENT = 1.0
_CHUNK = 8192


def weather_percent(check: Check, mixed: bool) -> float:
    """The least percentage of time whose loss bears on a criterion. `mixed`: pointing or satellites vary too."""
    return max(min(check.percents) / 1000, PERCENTS[0]) if mixed or check.aim.kind == "track" else min(check.percents)


class Exposure:
    """Levels are in dBW, for the whole of each emission. `which` indexes the links."""

    def __init__(self, links: Links, check: Check, tracking: Tracking | None, satellites: Satellites) -> None:
        self.links, self.check, self.tracking, self.satellites = links, check, tracking, satellites
        self.percents = np.array(check.percents)
        self.limits_dbw = np.array(check.limits_db) + check.noise_dbw
        time_base = check.criterion.time_base
        self.nominal = time_base == "nominal"
        self.timed = time_base not in ("nominal", "peak")
        # Any flight can meet a pass, so a satellite counts at its worst position.
        self.at_worst = not self.timed or (time_base == "flight" and self.percents.max() < _RARE_BELOW_PERCENT)
        self.gain_dbi = highest_gain_dbi(links.receiver.antenna, check.aim, links.directions)
        self._columns = np.concatenate([self.percents, CURVE_PERCENTS])
        self._known = np.zeros(len(links.moving), bool)
        self._own_db = np.empty((len(links.moving), len(self._columns)))
        self._mean_db = np.full(len(links.moving), -np.inf)

    def isotropic_db(self, percents: Array, which: Array) -> Array:
        """The level at an antenna of 0 dBi; for a moving satellite, at 1 km."""
        return self.links.sent_dbw[which, None] - self.links.loss_db(percents, which, self.nominal)

    def ceiling_db(self, which: Array, percent: float) -> Array:
        """A level that the source cannot pass, in the weather of that percentage."""
        levels_db = self.isotropic_db(np.array([percent]), which)[:, 0]
        moving = self.links.moving[which]
        levels_db[~moving] += self.gain_dbi[which[~moving]]
        if moving.any():
            orbits, copies = self.orbits(which[moving])
            peaks_db = [self.satellites.outline(orbit)[2] for orbit in orbits.tolist()]
            levels_db[moving] += peaks_db + 10 * np.log10(copies)
        return levels_db

    def own_db(self, which: Array) -> Array:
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

    def rank_db(self, which: Array, point: int) -> Array:
        """A source's own level or, if it has none, its mean power."""
        self.own_db(which[~self._known[which]])
        own_db = self._own_db[which, point]
        return np.where(np.isfinite(own_db), own_db, self._mean_db[which])

    def orbits(self, which: Array) -> tuple[Array, Array]:
        """The orbit of each moving satellite, and how many satellites in it are summed."""
        emitters, emitter = self.links.scene.emitters, self.links.pairs.emitter[which]
        copies = emitters.count[emitter] if self.links.receiver.aggregate else np.ones(len(which))
        return emitters.orbit[emitter], copies.astype(np.int64)

    def _still_db(self, which: Array) -> Array:
        if self.tracking is None:
            return self.isotropic_db(self._columns, which) + self.gain_dbi[which, None]
        curves_db = self.isotropic_db(PERCENTS if self.timed else np.full(len(PERCENTS), 50.0), which)
        seen = np.isfinite(curves_db[:, 0])
        levels_db = np.full((len(which), len(self._columns)), -np.inf)
        if self.timed:
            levels_db[seen] = self.tracking.levels_db(
                self.links.directions[which[seen]], curves_db[seen], self._columns
            )
            return np.minimum(levels_db, curves_db.max(axis=1, keepdims=True) + self.gain_dbi[which, None])
        return np.broadcast_to(curves_db[:, :1] + self.gain_dbi[which, None], levels_db.shape)

    def _moving_db(self, which: Array) -> Array:
        keys, inverse = np.unique(np.column_stack(self.orbits(which)), axis=0, return_inverse=True)
        found = np.array([self._satellite_db(Body(orbit, 0.0, copies)) for orbit, copies in keys.tolist()])
        levels_db = found[inverse.ravel()] + self.isotropic_db(self.percents[:1], which)
        self._mean_db[which] = levels_db[:, -1]
        return levels_db[:, :-1]

    def _satellite_db(self, body: Body) -> Array:
        """The levels, and the mean power after them."""
        satellites = self.satellites
        _, _, peak_db, axis = satellites.outline(body.orbit)
        if not self.at_worst:
            axis = satellites.worst_axis(body, self.percents, self.limits_dbw)
        levels_db = np.minimum(satellites.levels_db([body], axis, self._columns), peak_db + 10 * np.log10(body.copies))
        with np.errstate(divide="ignore"):
            mean_db, worst_db = 10 * np.log10(satellites.extremes([body], axis))
        if self.at_worst:
            rare = (self._columns < _RARE_BELOW_PERCENT) | (not self.timed)
            levels_db[rare] = np.maximum(levels_db[rare] if self.timed else -np.inf, max(worst_db, peak_db))
        return np.append(levels_db, mean_db)

"""The sum of some sources, under one pointing of the station and one state of the weather."""

import math
from functools import cached_property

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.pointing import axes_at, ring_of_axes
from checker.engine.satellites.statistics import Axis, Body, Curves
from checker.radio.antennas import unit_vectors
from checker.radio.distributions import PERCENTS, joint_db
from checker.radio.jit import kernel

_AIMED_AT = 8  # the strongest sources, for which the pointing is searched or refined
_PLACED = 32  # the strongest sources keep their direction; others that lie close together are merged
_FAINT = 0.02  # the faintest sources, up to this share of the total strength, are merged more coarsely
_RECENT = 24
_RANGE_DB = 220.0  # either side of the limit, so that powers fit single precision


class Sum:
    """Sums over `members` of the links. `which` indexes the members, and `share` is the part of each in the window.

    Powers and levels are relative to the criterion's lowest limit.
    """

    def __init__(self, exposure: Exposure, members: Indices) -> None:
        self.exposure, self.members = exposure, members
        links, self._aim = exposure.links, exposure.check.aim
        self.pairs = links.pairs.take(members)
        self._antenna, self._directions = links.receiver.antenna, links.directions[members]
        self._moving = links.moving[members]
        self.satellites = bool(self._moving.any())
        self._steady = self._aim.kind in ("omni", "fixed") or (self._aim.kind == "track" and not exposure.timed)
        # The weather is needed at every percentage if something else varies too.
        self._joint = exposure.timed and (self.satellites or self._aim.kind == "track")
        weather = PERCENTS if self._joint else exposure.percents
        self._limits_db = exposure.limits_dbw - exposure.limits_dbw.min()
        self._power = _ratio(
            (exposure.isotropic_db(weather, members) - exposure.limits_dbw.min()).clip(-_RANGE_DB, _RANGE_DB)
        )
        self._gain = _ratio(exposure.gain_dbi[members])
        column = max(int(np.searchsorted(weather, exposure.percents.min(), "right")) - 1, 0)
        self.strength = self._power[:, column] * self._gain  # a rough measure of what each adds
        if self.satellites:
            self.strength[self._moving] = _ratio(exposure.mean_db(members[self._moving]) - exposure.limits_dbw.min())
        self._recent: dict[tuple[bytes, bytes], Floats] = {}
        self.effort = 0.0  # the work done so far, in sums of a few steady sources. It is counted, so runs repeat.
        if self.satellites:
            self.cost = 15 if self._steady else 40
        else:
            self.cost = 1 if self._steady else 20 if self._joint else 4

    def margin_db(self, which: Indices, share: Floats) -> tuple[float, int]:
        """The least margin among the criterion's points, infinite if there is no level, and that point."""
        margins_db = self.margins_db(which, share)
        point = int(margins_db.argmin())
        return float(margins_db[point]), point

    def margins_db(self, which: Indices, share: Floats) -> Floats:
        if not len(which):
            return np.full(len(self._limits_db), np.inf)
        self.effort += self.cost + len(which) / 2000
        # Windows in one channel hold the same sources, and a window that was just cleared is tried again.
        key = which.tobytes(), share.tobytes()
        if key not in self._recent:
            if len(self._recent) >= _RECENT:
                del self._recent[next(iter(self._recent))]
            self._recent[key] = self._limits_db - self._levels_db(which, share)
        return self._recent[key]

    def _levels_db(self, which: Indices, share: Floats) -> Floats:
        if self.satellites and (moving := self._moving[which]).any():
            bodies = self._bodies(which[moving], share[moving])
            return self._with_satellites_db(bodies, which[~moving], share[~moving])
        return self._still_db(which, share)

    def _still_db(self, which: Indices, share: Floats) -> Floats:
        if self._steady:
            return self._at_percents_db(self._steady_power(which, share))
        if self.exposure.tracking:
            curves = self._tracked(which, share)
            return joint_db(curves.levels_db, curves.chance, self.exposure.percents)
        directions, power, _ = self._sources(which, share)
        axes = np.concatenate([self._ring, axes_at(self._aim, directions[:_AIMED_AT])])
        return self._at_percents_db(self._antenna.received(axes, directions, power).max(axis=0))

    def _at_percents_db(self, power: Floats) -> Floats:
        levels_db = 10 * np.log10(power, dtype=np.float64)
        return np.interp(self.exposure.percents, PERCENTS, levels_db) if self._joint else levels_db

    def _steady_power(self, which: Indices, share: Floats) -> Floats:
        return np.asarray(_merge(self._power, which, share * self._gain[which], np.zeros(len(which), np.intp), 1)[0])

    def _tracked(self, which: Indices, share: Floats) -> Curves:
        assert self.exposure.tracking
        directions, power, strong = self._sources(which, share)
        cells = self.exposure.tracking.cells(directions[: min(strong, _AIMED_AT)])
        levels_db = np.log(self._antenna.received(cells.axes, directions, power) + np.float32(1e-37))
        return Curves(levels_db * np.float32(10 / math.log(10)), cells.chance, cells.region)

    def _sources(self, which: Indices, share: Floats) -> tuple[Floats, Floats, int]:
        """Directions and powers, the strongest first; and how many are within 20 dB of the strongest."""
        strength = self.strength[which] * share
        power: Floats
        if len(which) <= _PLACED:
            placed = np.argsort(-strength, kind="stable")
            directions, power = self._directions[which[placed]], self._power[which[placed]] * share[placed, None]
        else:
            placed = np.argpartition(-strength, _PLACED)[:_PLACED]
            placed = placed[np.argsort(-strength[placed], kind="stable")]
            centres, fine, coarse = self._clusters
            rising = np.sort(strength)
            faintest = rising[np.searchsorted(rising.cumsum(), _FAINT * rising.sum())]
            group = np.where(strength >= faintest, fine[which], coarse[which]) + _PLACED
            group[placed] = np.arange(_PLACED)
            power = _merge(self._power, which, share, group, _PLACED + len(centres))
            used = np.flatnonzero(power[:, 0])
            directions, power = np.concatenate([self._directions[which[placed]], centres])[used], power[used]
        return directions, power, int(np.count_nonzero(strength[placed] >= 0.01 * strength[placed[:1]]))

    @cached_property
    def _clusters(self) -> tuple[Floats, Indices, Indices]:
        """A grid of directions, graded in elevation; each member's nearest 2° apart in azimuth, and 12° apart."""
        links = self.exposure.links
        level = np.rint(8 * np.arcsinh(np.nan_to_num(links.elevation_deg[self.members], nan=1e3) / 2))
        azimuth_deg = links.azimuth_deg[self.members]
        grids = [
            np.rint(level / rings) * rings * 512 + np.rint(azimuth_deg / step) * step
            for rings, step in ((1, 2), (3, 12))
        ]
        keys, cluster = np.unique(np.concatenate(grids), return_inverse=True)
        elevation_deg = 2 * np.sinh(keys // 512 / 8)
        centres = unit_vectors(keys % 512, np.where(elevation_deg > 500, np.nan, elevation_deg.clip(-90, 90)))
        return centres, cluster[: len(level)], cluster[len(level) :]

    @cached_property
    def _ring(self) -> Floats:
        """A sixth of a beamwidth apart."""
        return ring_of_axes(self._aim, min(math.ceil(6 * math.pi / self._antenna.half_width_rad), 360))

    def _bodies(self, which: Indices, share: Floats) -> list[Body]:
        """Rows that share a position are one body."""
        body = self.exposure.links.scene.emitters.satellite[self.pairs.emitter[which]]
        _, first, inverse = np.unique(body, return_index=True, return_inverse=True)
        power_db = 10 * np.log10(np.bincount(inverse, self._power[which, 0] * share))
        orbit, copies = self.exposure.orbits(self.members[which[first]])
        return list(map(Body, orbit.tolist(), power_db.tolist(), copies.tolist()))

    def _with_satellites_db(self, bodies: list[Body], which: Indices, share: Floats) -> Floats:
        exposure, satellites = self.exposure, self.exposure.satellites
        if satellites.free:
            return self._worst_axis_db(bodies, which, share)
        still: Floats = np.zeros(len(exposure.percents))
        others = None
        if len(which) and exposure.at_worst:
            still = _ratio(self._still_db(which, share))
        if len(which) and exposure.timed:
            others = _one_curve(self._steady_power(which, share)) if self._steady else self._tracked(which, share)
        return self._combined_db(bodies, satellites.axis, still, others)

    def _combined_db(self, bodies: list[Body], axis: Axis, still: Floats, others: Curves | None) -> Floats:
        exposure = self.exposure
        levels_db = np.full(len(exposure.percents), -np.inf)
        if exposure.timed:
            levels_db = exposure.satellites.levels_db(bodies, axis, exposure.percents, others)
        if exposure.at_worst:
            levels_db = np.maximum(levels_db, 10 * np.log10(exposure.satellites.extremes(bodies, axis)[1] + still))
        return levels_db

    def _worst_axis_db(self, bodies: list[Body], which: Indices, share: Floats) -> Floats:
        """Rank some axes by the mean power and by the worst case, and work out the best few in full."""
        exposure, satellites = self.exposure, self.exposure.satellites
        directions, power, _ = self._sources(which, share)
        strongest = sorted(bodies, key=lambda body: -body.power_db - satellites.outline(body.orbit)[2])[:2]
        own = [exposure.worst_axis(body) for body in strongest]
        tried = np.concatenate([ring_of_axes(self._aim, 12), axes_at(self._aim, directions[:3])])
        axes = list(dict.fromkeys([*own, *satellites.as_axes(tried)]))
        curves = self._antenna.received(unit_vectors(*np.array(axes).T), directions, power)
        still = _ratio(np.array([self._at_percents_db(curve + 1e-37) for curve in curves]))
        scores = np.array([satellites.extremes(bodies, axis) for axis in axes]) + still[:, :1]
        rare = exposure.percents.min() < 1
        chosen = {0, *np.argsort(-scores[:, 0], kind="stable")[:2].tolist(), int(scores[:, int(rare)].argmax())}
        found = [
            self._combined_db(bodies, axes[i], still[i], _one_curve(curves[i]) if len(which) else None) for i in chosen
        ]
        return np.asarray(np.max(found, axis=0))


def _ratio(level_db: Floats) -> Floats:
    return np.asarray(np.exp(level_db * (math.log(10) / 10)))


def _one_curve(power: Floats) -> Curves:
    return Curves(10 * np.log10(power + 1e-37).astype(np.float32)[None], np.ones(1), np.zeros(1, np.intp))


@kernel
def _merge(power: Floats, which: Indices, weight: Floats, group: Indices, groups: int) -> Floats:
    total = np.zeros((groups, power.shape[1]))
    for i in range(len(which)):
        for k in range(power.shape[1]):
            total[group[i], k] += weight[i] * power[which[i], k]
    return total

"""The sum of some sources, under one pointing of the station and one state of the weather."""

from functools import cached_property

import numpy as np

from checker.engine.aiming import axes_at, ring_of_axes
from checker.engine.exposure import Exposure
from checker.engine.satellites import Axis, Body
from checker.radio.antennas import received, unit_vectors
from checker.radio.distributions import PERCENTS, joint_db
from checker.radio.jit import Array, kernel

_AIMED_AT = 12  # the strongest sources, for which the pointing is searched or refined
_PLACED = 48  # the strongest sources keep their direction; others that lie close together are merged
_TINY_W = 1e-90


class Sum:
    """Sums over `members` of the links. `which` indexes the members, and `share` is the part of each in the window."""

    def __init__(self, exposure: Exposure, members: Array) -> None:
        self.exposure, self.members = exposure, members
        links, self._aim = exposure.links, exposure.check.aim
        self.pairs = links.pairs.take(members)
        self._moving = links.moving[members]
        self._any_moving = bool(self._moving.any())
        self._steady = self._aim.kind in ("omni", "fixed") or (self._aim.kind == "track" and not exposure.timed)
        # The percentages of the weather: all of them if it must be combined with something else that varies.
        self._joint = exposure.timed and (self._any_moving or not self._steady and self._aim.kind == "track")
        self._weather = PERCENTS if self._joint else exposure.percents
        self._power_w = 10 ** (exposure.isotropic_db(self._weather, members) / 10)
        self._gain = 10 ** (exposure.gain_dbi[members] / 10)
        self._directions = links.directions[members]
        column = max(int(np.searchsorted(self._weather, exposure.percents.min(), "right")) - 1, 0)
        self._strength_w = self._power_w[:, column] * self._gain
        self.exact_steps = 40 if self._any_moving else 100 if self._joint else 300 if not self._steady else 1500

    def margin_db(self, which: Array, share: Array) -> tuple[float, int]:
        """The least margin among the criterion's points, infinite if there is no level, and that point."""
        margins_db = self.exposure.limits_dbw - self.levels_db(which, share)
        point = int(margins_db.argmin())
        return float(margins_db[point]), point

    def levels_db(self, which: Array, share: Array) -> Array:
        if not len(which):
            return np.full(len(self.exposure.percents), -np.inf)
        if self._any_moving and (moving := self._moving[which]).any():
            return self._with_satellites_db(self._bodies(which[moving], share[moving]), which[~moving], share[~moving])
        return self._still_db(which, share)

    def _still_db(self, which: Array, share: Array) -> Array:
        if self._steady:
            return self._at_percents_db(self._steady_w(which, share))
        if self.exposure.tracking:
            curves_db, chances, _ = self._tracked_db(which, share)
            return joint_db(curves_db, chances, self.exposure.percents)
        directions, power_w = self._sources(which, share)
        axes = np.concatenate([self._ring, axes_at(self._aim, directions[:_AIMED_AT])])
        return self._at_percents_db(
            received(self.exposure.links.receiver.antenna.table_ratio, axes, directions, power_w).max(axis=0)
        )

    def _at_percents_db(self, power_w: Array) -> Array:
        levels_db = 10 * np.log10(power_w + _TINY_W)
        return np.interp(self.exposure.percents, PERCENTS, levels_db) if self._joint else levels_db

    def _steady_w(self, which: Array, share: Array) -> Array:
        return _merge(self._power_w, which, share * self._gain[which], np.zeros(len(which), np.intp), 1)[0]

    def _tracked_db(self, which: Array, share: Array) -> tuple[Array, Array, Array]:
        assert self.exposure.tracking
        directions, power_w = self._sources(which, share)
        cells = self.exposure.tracking.cells(directions[:_AIMED_AT])
        total_w = received(self.exposure.links.receiver.antenna.table_ratio, cells.axes, directions, power_w)
        return 10 * np.log10(total_w + _TINY_W), cells.chance, cells.region

    def _sources(self, which: Array, share: Array) -> tuple[Array, Array]:
        """Directions and powers, the strongest first."""
        weakness = -self._strength_w[which] * share
        order = np.argpartition(weakness, _PLACED) if len(which) > 2 * _PLACED else np.arange(len(which))
        count = _PLACED if len(which) > 2 * _PLACED else len(which)
        placed, rest = order[:count][np.argsort(weakness[order[:count]], kind="stable")], order[count:]
        directions, power_w = self._directions[which[placed]], self._power_w[which[placed]] * share[placed, None]
        if not len(rest):
            return directions, power_w
        centres, cluster = self._clusters
        merged_w = _merge(self._power_w, which[rest], share[rest], cluster[which[rest]], len(centres))
        used = np.flatnonzero(merged_w[:, 0])
        return np.concatenate([directions, centres[used]]), np.concatenate([power_w, merged_w[used]])

    @cached_property
    def _clusters(self) -> tuple[Array, Array]:
        """Directions 2° apart in azimuth, and graded in elevation; and the nearest of them to each member."""
        links = self.exposure.links
        level = np.rint(8 * np.arcsinh(np.nan_to_num(links.elevation_deg[self.members], nan=1e3) / 2))
        keys, cluster = np.unique(level * 256 + np.rint(links.azimuth_deg[self.members] / 2), return_inverse=True)
        elevation_deg = 2 * np.sinh(keys // 256 / 8)
        return unit_vectors(keys % 256 * 2, np.where(elevation_deg > 500, np.nan, elevation_deg.clip(-90, 90))), cluster

    @cached_property
    def _ring(self) -> Array:
        return ring_of_axes(self._aim, 240)

    def _bodies(self, which: Array, share: Array) -> list[Body]:
        """Rows that share a position are one body."""
        body = self.exposure.links.scene.emitters.body[self.pairs.emitter[which]]
        _, first, inverse = np.unique(body, return_index=True, return_inverse=True)
        power_db = 10 * np.log10(np.bincount(inverse, self._power_w[which, 0] * share))
        orbit, copies = self.exposure.orbits(self.members[which[first]])
        return list(map(Body, orbit.tolist(), power_db.tolist(), copies.tolist()))

    def _with_satellites_db(self, bodies: list[Body], which: Array, share: Array) -> Array:
        exposure, satellites = self.exposure, self.exposure.satellites
        if satellites.free:
            return self._worst_axis_db(bodies, which, share)
        others, still_w = None, np.zeros(len(exposure.percents))
        if len(which):
            if exposure.at_worst:
                still_w = 10 ** (self._still_db(which, share) / 10)
            if exposure.timed:
                others = _one_curve(self._steady_w(which, share)) if self._steady else self._tracked_db(which, share)
        return self._combined_db(bodies, satellites.axis, still_w, others)

    def _combined_db(
        self, bodies: list[Body], axis: Axis, still_w: Array, others: tuple[Array, Array, Array] | None
    ) -> Array:
        exposure = self.exposure
        levels_db = np.full(len(exposure.percents), -np.inf)
        if exposure.timed:
            levels_db = exposure.satellites.levels_db(bodies, axis, exposure.percents, others)
        if exposure.at_worst:
            levels_db = np.maximum(
                levels_db, 10 * np.log10(exposure.satellites.extremes(bodies, axis)[1] + still_w + _TINY_W)
            )
        return levels_db

    def _worst_axis_db(self, bodies: list[Body], which: Array, share: Array) -> Array:
        """Rank some axes by the mean power and by the worst case, and work out the best few in full."""
        exposure, satellites = self.exposure, self.exposure.satellites
        directions, power_w = self._sources(which, share)
        strongest = sorted(bodies, key=lambda body: -body.power_db - satellites.outline(body.orbit)[2])[:2]
        if exposure.at_worst:
            own = [satellites.outline(body.orbit)[3] for body in strongest]
        else:
            own = [
                satellites.worst_axis(body._replace(power_db=0.0), exposure.percents, exposure.limits_dbw)
                for body in strongest
            ]
        tried = np.concatenate([ring_of_axes(self._aim, 12), axes_at(self._aim, directions[:3])])
        axes = list(dict.fromkeys([*own, *satellites.as_axes(tried)]))
        vectors = unit_vectors(*np.array(axes).T)
        curves_w = received(exposure.links.receiver.antenna.table_ratio, vectors, directions, power_w)
        still_w = 10 ** (np.array([self._at_percents_db(curve) for curve in curves_w]) / 10)
        scores = np.array([satellites.extremes(bodies, axis) for axis in axes]) + still_w[:, :1]
        rare = exposure.percents.min() < 1
        chosen = {0, *np.argsort(-scores[:, 0], kind="stable")[:2].tolist(), int(scores[:, int(rare)].argmax())}
        found = [
            self._combined_db(bodies, axes[i], still_w[i], _one_curve(curves_w[i]) if len(which) else None)
            for i in chosen
        ]
        return np.max(found, axis=0)


def _one_curve(power_w: Array) -> tuple[Array, Array, Array]:
    return 10 * np.log10(power_w + _TINY_W)[None], np.ones(1), np.zeros(1, np.intp)


@kernel
def _merge(power_w: Array, which: Array, weight: Array, group: Array, groups: int) -> Array:
    total = np.zeros((groups, power_w.shape[1]))
    for i in range(len(which)):
        for k in range(power_w.shape[1]):
            total[group[i], k] += weight[i] * power_w[which[i], k]
    return total

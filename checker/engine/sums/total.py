"""The sum of any of a criterion's sources in one window: those that stand still, and moving satellites."""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.moving import Distribution
from checker.engine.sums import still
from checker.engine.sums.still import RISE_DB, ratio
from checker.radio.distributions import exceeded, spread
from checker.radio.jit import kernel
from checker.radio.space.constellations import SPAN_DB, Histogram, added
from checker.radio.space.tracked_high import SkyLevels

_MANY, _MANY_TRACKED = 4000, 500  # members, from which a sum is slow to compute


class Total:
    """`member` indexes `link`, and `share` is the part of each member in the window.

    An *excess* is a level less its limit, in dB.
    """

    def __init__(self, exposure: Exposure, link: Indices) -> None:
        self.exposure, self.link, self._check = exposure, link, exposure.check
        self._still, self._moving = still.sum_of(exposure, link), exposure.links.moving[link]
        self._peak = self._still.power * ratio(exposure.peak_gain_db(link))[:, None]
        # No sum is a greater multiple of its limit than the sum of its members' ceilings.
        self.ceiling = (self._peak / ratio(self._still.limits_db)).max(axis=1)
        self._satellites = exposure.satellites.sum_of(link[self._moving], self._check) if self._moving.any() else None
        self.has_satellites = self._satellites is not None
        self.slow = self.has_satellites or len(link) >= (_MANY_TRACKED if exposure.tracks else _MANY)
        self._place = self._moving.cumsum() - 1  # of a member among the satellites
        self.error_db = max(self._still.error_db, self._satellites.error_db if self._satellites else 0.0)

    def worst(self, member: Indices, share: Floats) -> tuple[float, int]:
        """The greatest excess among the criterion's points, -inf if there is no level, and that point."""
        if len(member) > 1 and not (self._satellites and self._moving[member].any()):
            return self._still.worst(member, share)
        if len(member) == 1:  # exactly the level of its own finding
            excess_db = self.exposure.own_db(self.link[member])[0] + 10 * math.log10(share[0]) - self._check.limits_dbw
        else:
            excess_db = self.excesses_db(member, share).max(axis=0)
        return float(excess_db.max()), int(excess_db.argmax())

    def excesses_db(self, member: Indices, share: Floats) -> Floats:
        """A column for each point. Under an antenna that is held, satellites give a row for each way of pointing."""
        moving, boxes = self._moving[member], self._satellites.boxes if self._satellites else None
        others = member[~moving], share[~moving]
        levels_db = np.full((1 if boxes is None else len(boxes), len(self._still.limits_db)), -np.inf)
        if len(others[0]):
            levels_db = self._still.levels_db(*others, boxes)
        if moving.any():
            levels_db = self._with_satellites_db(member[moving], share[moving], others, levels_db)
        return np.asarray(levels_db - self._still.limits_db)

    def rise_db(self, member: Indices, share: Floats, newcomer: int, added: float) -> tuple[float, float]:
        """What `added` of one member does to the others: the greatest rise, and the least excess before it.

        Only the points that exceed with the newcomer count.
        """
        after_db = self.excesses_db(np.append(member, newcomer), np.append(share, added))
        if not (over := after_db > 0).any():
            return 0.0, math.inf
        before_db = self.excesses_db(member, share)
        return float((after_db - before_db)[over].max()), float(before_db[over].min())

    def is_raised(self, member: Indices, share: Floats, newcomer: int, added: float) -> bool:
        """Whether the sum exceeds with the newcomer, and either complied without it or rises by too much."""
        rise_db, before_db = self.rise_db(member, share, newcomer, added)
        if before_db == math.inf or rise_db > RISE_DB or before_db <= 0:
            return before_db < math.inf
        stands = ~self._moving[member]
        both = np.append(member[stands], newcomer), np.append(share[stands], added)
        return not self._moving[newcomer] and self._still.raised_somewhere(*both, newcomer, added)

    def _with_satellites_db(
        self, member: Indices, share: Floats, others: tuple[Indices, Floats], others_db: Floats
    ) -> Floats:
        satellites, levels_db = self._satellites, others_db
        assert satellites
        place, power = self._place[member], self._still.power[member, 0] * share
        others_power = 10 ** (others_db / 10)
        if self._check.timed:
            found = satellites.distribution(place, power)
            if len(others[0]):
                found = _with_curves(found, self._still.curves(*others, satellites.boxes))
            # The grid of decibels blurs the sum a little, but never past these bounds.
            highest_db = 10 * np.log10(others_power + (self._peak[member, 0] * share).sum())
            levels_db = np.minimum(np.maximum(self._percentiles_db(found), others_db), highest_db)
        if self._check.satellites_at_worst:
            levels_db = np.maximum(
                levels_db, 10 * np.log10(others_power + satellites.worst_pass(place, power)[:, None])
            )
        return levels_db

    def _percentiles_db(self, found: Distribution) -> Floats:
        if not self._check.aim.held:
            return found.percentiles_db(self.exposure.percents)[None]
        places = _exceeded_in_rows(np.ascontiguousarray(found.levels.chances.T, float), self.exposure.percents)
        return np.asarray(found.levels.origin_db + found.step_db * places)


def _with_curves(satellites: Distribution, sky: SkyLevels) -> Distribution:
    """Add sources that stand still. They are independent of the satellites in each region of the sky."""
    step_db, top_db = satellites.step_db, float(sky.levels_db[0].max())
    origin_db = max(top_db - SPAN_DB, float(sky.levels_db[-1].min())) - step_db
    chances = np.zeros((max(sky.region.max(), satellites.regions.max()) + 1, int((top_db - origin_db) / step_db) + 4))
    _spread_by_region(chances, np.ascontiguousarray(sky.levels_db.T), sky.chance, sky.region, origin_db, step_db)
    chances[chances.sum(axis=1) == 0] = chances.sum(axis=0)
    chances /= chances.sum(axis=1, keepdims=True)
    others = Histogram(origin_db, chances[satellites.regions].T.astype(np.float32))
    return satellites._replace(levels=added(satellites.levels, others, step_db))


@kernel
def _spread_by_region(
    chances: Floats, levels_db: Floats, chance: Floats, region: Indices, origin_db: float, step_db: float
) -> None:
    for index in range(len(chances)):
        cells = np.flatnonzero(region == index)
        spread(chances[index], levels_db[cells], chance[cells], origin_db, step_db)


@kernel
def _exceeded_in_rows(chances: Floats, percents: Floats) -> Floats:
    places = np.empty((len(chances), len(percents)))
    for row in range(len(chances)):
        places[row] = exceeded(chances[row], percents)
    return places

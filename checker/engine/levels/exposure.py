"""The level that each source gives alone, under one criterion."""

from collections import defaultdict

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.checks import Check
from checker.engine.levels.links import Links
from checker.engine.levels.moving import MovingSources
from checker.engine.levels.pointing import Pointing
from checker.radio.distributions import PERCENTS

_CHUNK = 8192


def floored(margin_db: Floats) -> Floats:
    """Down to 0.01 dB, so that a margin is shown negative exactly when it is."""
    return np.asarray(np.floor(margin_db * 100 + 1e-7) / 100 + 0.0)


class Exposure:
    """Levels are in dBW or, for a flux, in the criterion's unit. They are for the whole EIRP, unless a share is given.

    `link` indexes the links.
    """

    def __init__(self, links: Links, check: Check, window: int, pointing: Pointing, satellites: MovingSources) -> None:
        """`window` is the place of the check's window among the receiver's."""
        self.links, self.check, self.pointing, self.satellites = links, check, pointing, satellites
        self.percents = np.array(check.percents)
        self.share, self.second_share = links.pairs.share[:, window], links.pairs.second_share[:, window]
        self.mask_db = links.pairs.mask_db[:, window]
        self.conversion_db = check.conversion_db(links.pairs.frequency_mhz)
        self.tracks = pointing.sky is not None and check.timed
        self._known, self._own_db = np.zeros(len(links), bool), np.empty((len(links), len(self.percents)))
        self._mean_db = np.full(len(links), -np.inf)
        self._ranks_db: dict[int, Floats] = defaultdict(lambda: np.full(len(links), np.nan))  # by point

    def loss_db(self, percents: Floats, link: Indices) -> Floats:
        return self.links.loss_db(percents, link, self.check.criterion.free_space_in_line_of_sight)

    def sent_db(self, link: Indices) -> Floats:
        """The level at an antenna of 0 dBi, if the path had no loss."""
        return self.links.sent_dbw[link] + self.conversion_db[link]

    def isotropic_db(self, percents: Floats, link: Indices) -> Floats:
        """The level at an antenna of 0 dBi; for a moving satellite, at 1 km."""
        return self.sent_db(link)[:, None] - self.loss_db(percents, link)

    def peak_gain_db(self, link: Indices) -> Floats:
        """What is never exceeded between `isotropic_db` and the level."""
        gain_db = self.pointing.highest_gain_dbi[link]
        if (moving := self.links.moving[link]).any():
            gain_db[moving] = self.satellites.peak_db(link[moving])
        return gain_db

    def ceiling_dbw(self, link: Indices, percent: float) -> Floats:
        """A level in the window that no reading of the source exceeds for more than a percentage of the time."""
        isotropic_db = self.isotropic_db(np.array([percent]), link)[:, 0]
        return np.asarray(isotropic_db + self.peak_gain_db(link) + 10 * np.log10(self.second_share[link]))

    def least_margins_db(self, link: Indices) -> Floats:
        """A margin that no reading of the source has less than."""
        share_db = 10 * np.log10(self.second_share[link])
        highest_db = self.isotropic_db(self.percents, link) + (self.peak_gain_db(link) + share_db)[:, None]
        return np.asarray((self.check.limits_dbw - highest_db).min(axis=1))

    def own_db(self, link: Indices) -> Floats:
        """A column for each of the criterion's percentages. -inf where there is no level."""
        if len(new := link[~self._known[link]]):
            self._own_db[new], self._known[new] = self.levels_db(new, self.percents), True
        return self._own_db[link]

    def margins_db(self, link: Indices, share: Floats) -> tuple[Floats, Indices]:
        """Each source's least margin alone, infinite if it has no level, and the point of the criterion that has it."""
        margins_db = self.check.limits_dbw - self.own_db(link) - 10 * np.log10(share)[:, None]
        return floored(margins_db.min(axis=1)), margins_db.argmin(axis=1)

    def rank_db(self, link: Indices, point: int) -> Floats:
        """A source's own level or, if it has none, its mean power."""
        known_db = self._ranks_db[point]
        if len(new := link[np.isnan(known_db[link])]):
            if self.links.moving[new].any():
                own_db = self.own_db(new)[:, point]
            else:
                own_db = self.levels_db(new, self.percents[point : point + 1])[:, 0]
            known_db[new] = np.where(own_db > -np.inf, own_db, self._mean_db[new])
        return known_db[link]

    def free_space_margins_db(self, link: Indices) -> Floats:
        """The least margin of sources that stand still, if their paths were in free space."""
        sent_dbw = self.sent_db(link) + 10 * np.log10(self.second_share[link])
        isotropic_db = (sent_dbw - self.links.free_space_db[link])[:, None]
        levels_db = isotropic_db + self.pointing.highest_gain_dbi[link, None]
        if self.tracks:
            steady_db = np.repeat(isotropic_db, len(PERCENTS), axis=1)
            levels_db = np.minimum(self.pointing.tracked_db(link, steady_db, self.percents), levels_db)
        return np.asarray((self.check.limits_dbw - levels_db).min(axis=1))

    def levels_db(self, link: Indices, percents: Floats) -> Floats:
        """A column for each percentage. -inf where there is no level."""
        found_db, moving = np.empty((len(link), len(percents))), self.links.moving[link]
        still = np.flatnonzero(~moving)
        for start in range(0, len(still), _CHUNK):
            found_db[still[start : start + _CHUNK]] = self._still_db(link[still[start : start + _CHUNK]], percents)
        if moving.any():
            levels_db = self.satellites.own_db(link[moving], self.check, percents)
            levels_db += self.isotropic_db(percents[:1], link[moving])
            found_db[moving], self._mean_db[link[moving]] = levels_db[:, :-1], levels_db[:, -1]
        return found_db

    def _still_db(self, link: Indices, percents: Floats) -> Floats:
        levels_db = self.isotropic_db(percents, link) + self.pointing.highest_gain_dbi[link, None]
        if self.tracks and len(seen := np.flatnonzero(np.isfinite(levels_db[:, 0]))):
            levels_db[seen] = np.minimum(self._tracked_db(link[seen], percents), levels_db[seen])
        return levels_db

    def _tracked_db(self, link: Indices, percents: Floats) -> Floats:
        """Criteria that have the same pointing share the work."""
        pointing = self.pointing
        if self.check.criterion.free_space_in_line_of_sight:
            return pointing.tracked_db(link, self.isotropic_db(PERCENTS, link), percents)
        known_db = [pointing.known_db[percent] for percent in percents.tolist()]
        found_db = np.column_stack([each[link] for each in known_db])
        if len(new := np.flatnonzero(np.isnan(found_db).any(axis=1))):
            found_db[new] = pointing.tracked_db(link[new], self.isotropic_db(PERCENTS, link[new]), percents)
            for each, column in zip(known_db, found_db.T, strict=True):
                each[link] = column
        return found_db

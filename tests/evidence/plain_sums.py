"""Sums of sources that stand still, with no search: every window, under a dense grid of pointings."""

import numpy as np

from tests.evidence.model import RULES, Antenna, Spectrum, db, unit
from tests.evidence.paths import Path
from tests.evidence.reference import grid
from tests.evidence.satellites import Orbit, Passes, Site

# The weather's percentages, in bins that are narrow beside any criterion's percentage.
_EDGES = np.unique([0, *np.geomspace(0.001, 10, 37), *np.arange(11, 31), 35, 40, 45, 50, 100])
_BINS, _FLOOR_DBW = 30_000, -330.0  # of 0.01 dB


class PlainSum:
    """`rows` are on the ground, in the air, or on the geostationary arc."""

    def __init__(self, station, rows):
        self.station, self.rule = station, RULES[station["station_type"]]
        self.pointing = station.get("pointing", self.rule.pointing)
        self.peak_dbi = station.get("gain_dbi", self.rule.gain_dbi)
        self.antenna, self.site = Antenna(self.peak_dbi, self.pointing == "omni"), Site(station, "ground")
        spectrum = Spectrum(rows, self.rule.band_mhz, self.rule.window_mhz)
        self.shares = spectrum.every_window().astype("f4")
        self.percents = np.array([percent for criterion in self.rule.criteria for percent, _ in criterion.points])
        weather = np.concatenate([self.percents, (_EDGES[:-1] + _EDGES[1:]) / 2])
        self.directions, self.watts = np.empty((len(rows), 3)), np.empty((len(rows), len(weather)))
        for i, (row, mhz) in enumerate(zip(rows, spectrum.centre, strict=True)):
            if row.get("platform") == "space":
                self.directions[i], km = self.site.look_at_gso(row["gso_longitude_deg"])
                in_view = self.directions[i, 2] >= np.sin(self.site.lowest)
                self.watts[i] = in_view * 10 ** (row["eirp_dbw"] / 10) * (0.299792458 / (4 * np.pi * mhz * km)) ** 2
            else:
                path = Path(row, station, False, mhz)
                self.directions[i], self.watts[i] = path.direction, path.watts(weather)

    def margins_db(self, present=True):
        """The least margin of each criterion, for the rows that are `present`."""
        return {name: min(margins.min(axis=1)) for name, margins in self.window_margins_db(present).items()}

    def window_margins_db(self, present=True):
        """For each criterion, a row for each of its points and a column for each window."""
        found, tracked, watts = {}, {}, self.watts * np.reshape(present, (-1, 1))
        for criterion in self.rule.criteria:
            lowest_deg, levels_dbw = criterion.elevation_deg, []
            for percent, _ in criterion.points:
                if self.pointing == "leo":
                    if lowest_deg not in tracked:
                        tracked[lowest_deg] = self._time_above(lowest_deg, watts[:, len(self.percents) :])
                    levels_dbw.append(_FLOOR_DBW + 0.01 * ((tracked[lowest_deg] >= percent).sum(axis=1) - 1))
                else:
                    own = watts[:, list(self.percents).index(percent)]
                    levels_dbw.append(db(self.under_each_axis(self.axes(lowest_deg, percent), own).max(axis=0)))
            found[criterion.name] = np.array([limit for _, limit in criterion.points])[:, None] - levels_dbw
        return found

    def axes(self, lowest_deg, percent):
        if self.pointing == "omni" or "azimuth_deg" in self.station:
            return unit([self.station.get("azimuth_deg", 0)], self.station.get("elevation_deg", 90))
        step_deg = min(np.sqrt(31000 / 10 ** (self.peak_dbi / 10)) / 12, 1)
        highest_deg = np.degrees(np.arcsin(self.directions[:, 2].max()))
        if highest_deg < lowest_deg or (self.pointing == "flight" and percent >= 1):
            return unit(*grid(lowest_deg, lowest_deg, step_deg / 2).T)
        return unit(*grid(lowest_deg, float(min(np.ceil(highest_deg) + 10, 90)), step_deg).T)

    def under_each_axis(self, axes, watts):
        """A row for each axis, and a column for each window."""
        scale = watts.max() or 1.0
        parts = np.array_split(axes, len(axes) * len(watts) // 2_000_000 + 1)
        gains = ((self.antenna.gain(part @ self.directions.T) * (watts / scale)).astype("f4") for part in parts)
        return scale * np.concatenate([part @ self.shares.T for part in gains]).astype(float)

    def _time_above(self, lowest_deg, watts):
        """For each window, the percentage of reception for which each level of a grid is exceeded."""
        varies, high = np.ptp(watts, axis=1).any(), self.directions[:, 2].max() > np.sin(np.radians(lowest_deg - 3))
        watts, percent = (watts, np.diff(_EDGES)) if varies else (watts[:, :1], np.array([100.0]))
        count = (
            (1_000_000 if varies else 3_000_000) if high and self.peak_dbi > 40 else 300_000 if high else 30_000
        )  # a main lobe is met seldom
        wanted = Orbit.at(self.rule.altitude_km, 98.7)
        axes = Passes(wanted, self.site, count, np.random.default_rng(0), lowest_deg).directions
        tally, scale = np.zeros((len(self.shares), _BINS)), watts.max() or 1.0
        for part in np.array_split(axes, count * max(watts.shape) // 2_000_000 + 1):
            gains, weights = (
                self.antenna.gain(part @ self.directions.T).astype("f4"),
                np.tile(percent / count, len(part)),
            )
            for window, shares in zip(tally, self.shares, strict=True):
                levels_dbw = db(gains @ (watts / scale * shares[:, None]).astype("f4") + np.float32(1e-30)) + db(scale)
                window += np.bincount(
                    (100 * (levels_dbw.ravel() - _FLOOR_DBW) + 0.5).clip(0).astype(int), weights, _BINS
                )
        return tally[:, ::-1].cumsum(axis=1)[:, ::-1]

"""Levels, sums and naming for one station, by simulation and by trying every window and direction."""

from functools import cache

import numpy as np

from tests.evidence.model import RULES, Antenna, Spectrum, angles_deg, db, unit
from tests.evidence.paths import Path, pointing_unknown
from tests.evidence.satellites import Orbit, Passes, Site, add_up

# The weather is drawn as 100 u^2.5 %, with u uniform, so that rare weather is met often; weights undo the bias.
_EDGES = 100 * np.linspace(0, 1, 2001) ** 2.5
WEATHER, WEATHER_WEIGHTS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES) / np.diff(_EDGES).mean()
BOLTZMANN = 1.380649e-23


def exceeded(watts, weights, percent):
    """The power exceeded for `percent` of the trials, to 0.01 dB."""
    some = watts > 0
    steps = np.round(100 * db(watts[some])).astype(np.intp) + 50_000
    above = np.cumsum(np.bincount(steps, weights[some])[::-1])[::-1] / watts.size
    reached = np.flatnonzero(above > percent / 100)
    return 10 ** ((reached[-1] - 50_000) / 1000) if reached.size else 0.0


@cache
def grid(lowest_deg, highest_deg, step_deg):
    """Azimuths and elevations, evenly over the sky."""
    return np.array(
        [
            (azimuth, elevation)
            for elevation in np.append(np.arange(lowest_deg, highest_deg, step_deg), highest_deg)
            for azimuth in np.arange(0, 360, step_deg / max(np.cos(np.radians(elevation)), 0.01))
        ]
    )


def best_aim(measure, directions, lowest_deg, highest_deg, step_deg, rounds):
    """The aim at which `measure` is greatest: the best of a grid and of the `directions`, then of finer grids."""
    tried = np.concatenate([grid(lowest_deg, highest_deg, step_deg), np.transpose(angles_deg(directions))])
    offsets = np.array([(a, e) for a in (0, -1, 1) for e in ((0, -1, 1) if highest_deg > lowest_deg else (0,))])
    for turn in range(rounds + 1):
        tried[:, 1] = np.clip(tried[:, 1], lowest_deg, highest_deg)
        best = tried[np.argsort(-measure(unit(*tried.T)))[:3]]
        tried = np.array(sorted(set(map(tuple, (best[:, None] + offsets * step_deg / 2 ** (turn + 1)).reshape(-1, 2)))))
    return unit(*best[0])


class Reference:
    """`shares` are the fractions of each row's power that count. `orbits` maps catalogue numbers to `Orbit`s."""

    def __init__(self, station, rows, orbits=None, trials=500_000, seed=1):
        self.station, self.rows, self.trials, self.seed = station, rows, trials, seed
        self.rule = rule = RULES[station["station_type"]]
        self.pointing = station.get("pointing", rule.pointing)
        self.antenna = Antenna(station.get("gain_dbi", rule.gain_dbi), self.pointing == "omni")
        platform = station.get("platform", rule.platform)
        self.site, self.rng = Site(station, platform), np.random.default_rng(seed)
        low, high = rule.band_mhz
        if "frequency_mhz" in station:
            centre, half = station["frequency_mhz"], station["bandwidth_khz"] / 2000
            low, high = max(low, centre - half), min(high, centre + half)
        self.spectrum = Spectrum(rows, (low, high), rule.window_mhz)
        self.bounded = self.spectrum.tuned | [
            pointing_unknown(row) or "radius_km" in row or "bandwidth_khz" not in row for row in rows
        ]
        self.bounded |= self.pointing == "fixed" and not {"azimuth_deg", "gso_longitude_deg"} & set(station)

        self.paths, self.fleets = {}, {}
        self.directions, self.at_one_km, self.steady = np.zeros((len(rows), 3)), *np.zeros((2, len(rows)))
        for i, (row, frequency_mhz) in enumerate(zip(rows, self.spectrum.centre, strict=True)):
            self.at_one_km[i] = 10 ** (row["eirp_dbw"] / 10) * (0.299792458 / (4 * np.pi * frequency_mhz)) ** 2
            if row.get("platform") != "space":
                self.paths[i] = Path(row, station, platform == "air", frequency_mhz)
                self.directions[i] = self.paths[i].direction
            elif "gso_longitude_deg" in row:
                self.directions[i], distance_km = self.site.look_at_gso(row["gso_longitude_deg"])
                seen = self.directions[i, 2] >= np.sin(self.site.lowest)
                self.steady[i] = seen * self.at_one_km[i] / distance_km**2
            else:
                key = row.get("norad_id", i)
                if key not in self.fleets:
                    orbit = orbits[key] if "norad_id" in row else Orbit.at(row["altitude_km"], row["inclination_deg"])
                    passes = Passes(orbit, self.site, min(trials, 2_000_000) + 7, self.rng)
                    self.fleets[key] = (passes, row.get("count", 1) if rule.aggregate else 1, [])
                self.fleets[key][2].append(i)
        for name in ("_still", "_weather", "_tracked", "_positions", "_outline", "_tracked_sum", "_tracked_still"):
            setattr(self, name, cache(getattr(self, name)))
        self._watts = cache(self._watts)

    def _still(self, percent):
        """What an isotropic antenna receives from each source that does not move."""
        watts = self.steady.copy()
        for i, path in self.paths.items():
            watts[i] = path.nominal_watts() if percent is None else path.watts(percent)[0]
        return watts

    def _weather(self):
        """Each still source's power in each weather, and each trial's weather."""
        watts = np.repeat(self.steady[:, None], WEATHER.size, axis=1)
        for i, path in self.paths.items():
            watts[i] = path.watts(WEATHER)
        return watts, ((np.arange(self.trials) * 2**0.5 + self.rng.random()) % 1 * WEATHER.size).astype(np.intp)

    def _tracked(self, elevation_deg):
        altitude_km = self.station.get("altitude_km", self.rule.altitude_km)
        wanted = Orbit.at(altitude_km, self.station.get("inclination_deg", 98.7))
        return Passes(wanted, self.site, self.trials, self.rng, elevation_deg).directions

    def _positions(self, key):
        passes = self.fleets[key][0]
        return np.column_stack([passes.directions, passes.spread])[self.rng.permutation(passes.spread.size)]

    def _outline(self, key):
        return self.fleets[key][0].outline()

    def _fleet_sum(self, key, aims, trials, given_in_view):
        passes, count, _ = self.fleets[key]
        rng = np.random.default_rng([self.seed, list(self.fleets).index(key)])
        in_view = np.ones(trials, np.int64) if given_in_view else rng.binomial(count, passes.share, trials)
        return add_up(in_view, aims, self._positions(key), self.antenna.table)

    def _tracked_sum(self, key, elevation_deg, given_in_view):
        return self._fleet_sum(key, self._tracked(elevation_deg), self.trials, given_in_view)

    def _tracked_still(self, i, elevation_deg):
        watts, weather = self._weather()
        return (self.antenna.gain(self._tracked(elevation_deg) @ self.directions[i]) * watts[i, weather]).astype("f4")

    def _moving(self, shares):
        """The power at 1 km of each satellite of each fleet that is ever in view."""
        found = {
            key: shares[rows] @ self.at_one_km[rows] for key, (passes, _, rows) in self.fleets.items() if passes.share
        }
        return {key: watts for key, watts in found.items() if watts}

    def _quantile(self, shares, percent, trials, aim=None, elevation_deg=None):
        """With no `aim`, the antenna tracks its own satellite."""
        moving, still = self._moving(shares), np.flatnonzero(shares * self._still(50))
        total, weights = np.zeros(trials), np.ones(trials)
        if still.size:
            watts, weather = self._weather()
            weights = WEATHER_WEIGHTS[weather[:trials]] if self.paths else weights
            if aim is None:
                for i in still:
                    total += shares[i] * self._tracked_still(i, elevation_deg)
            else:
                total += (shares * self.antenna.gain(self.directions @ aim) @ watts)[weather[:trials]]
        # A lone satellite is drawn only while it is in view.
        lone = not still.size and sum(self.fleets[key][1] for key in moving) == 1
        for key, watts in moving.items():
            if aim is None:
                total += watts * self._tracked_sum(key, elevation_deg, lone)
            else:
                total += watts * self._fleet_sum(key, aim[None], trials, lone)
            weights = weights * (self.fleets[key][0].share if lone else 1)
        return exceeded(total, weights, percent)

    def _worst_pass(self, shares, percent, aims, exact=False):
        """The still sources, the strongest satellite at its worst position, and the other satellites' mean."""
        still = shares * self._still(percent)
        total = self.antenna.gain(aims @ self.directions[still > 0].T) @ still[still > 0]
        peaks, means = [], []
        for key, watts in self._moving(shares).items():
            passes, count, _ = self.fleets[key]
            drawn, (outline, spread) = (
                slice(None, None, 1 if exact else passes.spread.size // 10_000),
                self._outline(key),
            )
            directions, spreads = np.ascontiguousarray(passes.directions[drawn]), passes.spread[drawn]
            mean = [self.antenna.gain(directions @ aim) @ spreads / spreads.size for aim in aims]
            peak = [
                passes.peak(self.antenna, aim) if exact else (self.antenna.gain(outline @ aim) * spread).max()
                for aim in aims
            ]
            peaks.append(watts * np.array(peak))
            means.append(watts * passes.share * np.array(mean))
            total += count * means[-1]
        if peaks:
            total += (np.array(peaks) - means)[np.argmax(peaks, axis=0), np.arange(len(aims))]
        return total

    def _watts(self, shares, percent, elevation_deg):
        shares, station = np.array(shares), self.station
        elevation_deg = max(elevation_deg, station.get("min_elevation_deg", 0))
        if self.pointing == "leo":
            return self._quantile(shares, percent, self.trials, elevation_deg=elevation_deg)
        moving = self._moving(shares)
        by_pass = not moving or percent is None or (self.rule.time_base == "flight" and percent < 1)
        by_quantile = moving and percent is not None
        if self.pointing == "omni":
            aims = [unit(0, 90)]
        elif self.pointing == "fixed" and "gso_longitude_deg" in station:
            aims = [self.site.look_at_gso(station["gso_longitude_deg"])[0]]
        elif self.pointing == "fixed" and "azimuth_deg" in station:
            aims = [unit(station["azimuth_deg"], station["elevation_deg"])]
        else:
            span = (elevation_deg, elevation_deg if self.pointing == "flight" and percent >= 1 else 90)
            hints = [self.directions[shares > 0]]
            for key in moving:
                outline, spread = self._outline(key)
                hints += [outline[[spread.argmax()]], outline[:: len(outline) // 20 + 1]]
            hints, aims = np.concatenate(hints), []
            if by_pass:
                search = (20, 6) if moving else (8, 6)
                aims.append(best_aim(lambda tried: self._worst_pass(shares, percent, tried), hints, *span, *search))
            if by_quantile and (not by_pass or sum(self.fleets[key][1] for key in moving) > 50):
                few = min(self.trials, int(max(5000, 3000 / percent)))

                def rough(tried):
                    return np.array([self._quantile(shares, percent, few, aim) for aim in tried])

                aims.append(best_aim(rough, hints, *span, 6 if span[0] == span[1] else 25, 5))
        found = [self._quantile(shares, percent, self.trials, aim) for aim in aims if by_quantile]
        return max([*found, *(self._worst_pass(shares, percent, np.array(aims), exact=True) if by_pass else [])])

    def level_db(self, shares, criterion, percent):
        scale = shares.max()
        watts = scale and scale * self._watts(tuple(np.round(shares / scale, 14)), percent, criterion.elevation_deg)
        if criterion.name == "coordination":
            watts /= BOLTZMANN * self.station["noise_temperature_k"] * self.rule.window_mhz * 1e6
        return db(watts)

    def _only(self, i, shares):
        return shares * (np.arange(len(self.rows)) == i)

    def own_margin_db(self, i, criterion):
        """Infinite if there is no level."""
        shares = self._only(i, self.spectrum.alone)
        return min(limit_db - self.level_db(shares, criterion, percent) for percent, limit_db in criterion.points)

    def worst_sum(self, criterion, present):
        """The least margin of the rows that are `present`, with the shares of its window and its percentage."""
        found = [
            (limit_db - self.level_db(shares, criterion, percent), shares, percent)
            for shares in self.spectrum.windows(present)
            for percent, limit_db in criterion.points
        ]
        return min(found, key=lambda one: one[0])

    def verdicts(self, criterion):
        """Each row's verdict under an aggregate criterion, for sources that all have a level of their own."""
        nominal = self.rule.time_base == "nominal"
        left = np.array([self.own_margin_db(i, criterion) >= 0 for i in range(len(self.rows))])
        verdicts = np.where(left, "pass", np.where(self.bounded | nominal, "study", "violation")).astype(object)
        for joined, liable, word in [
            (~self.bounded, ~self.bounded, "study" if nominal else "contributes"),
            (True, self.bounded, "study"),
        ]:
            while (left & liable).any():
                margin_db, shares, percent = self.worst_sum(criterion, left & joined)
                if margin_db >= 0:
                    break
                named = max(
                    np.flatnonzero(left & liable),
                    key=lambda i: self.level_db(self._only(i, shares), criterion, percent),
                )
                verdicts[named], left[named] = word, False
        return list(verdicts)

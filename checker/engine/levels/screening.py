"""Skips pairs by a bound that is never below their true level."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.aims import Aim
from checker.engine.inputs.checks import Check
from checker.engine.inputs.emitters import Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.links import count_db
from checker.engine.levels.pairing import Pairing
from checker.engine.levels.pairs import Pairs
from checker.engine.levels.pointing import gain_bound_dbi
from checker.engine.levels.terrestrial import CO_SITED_KM, by_model, paths_to
from checker.engine.options import LISTED_WITHIN_DB, Options
from checker.hookspecs import Paths, PropagationModel
from checker.radio.antennas import unit_vectors
from checker.radio.distributions import PERCENTS
from checker.radio.earth import geodesy
from checker.radio.earth.circles import Circles, firsts
from checker.radio.earth.terrain import gaps
from checker.radio.propagation import areas
from checker.radio.propagation.ground import Surroundings
from checker.radio.space.orbits import free_space_db

# All negligible sources together stay this far below the limit: 0.1 dB on a sum that is 20 dB below it.
NEGLIGIBLE_DB = 36.4
_LEAST_CURVATURE_KM = 6335.4  # of WGS84: no geodesic is shorter than this times the angle between its ends' verticals
_CHUNK = 65_536  # pairs at a time, so that their bounds take little memory
_FEWEST = 64  # so many are always computed, so that a quiet station's sum still has a value


class Screen:
    """The pairs of one receiver."""

    def __init__(self, emitters: Emitters, pairing: Pairing, receiver: Receiver, options: Options) -> None:
        self._emitters, self._pairing, self._receiver, self._options = emitters, pairing, receiver, options

    def negligible_below_dbw(self, check: Check) -> float:
        """A source whose highest level is below this has no finding to list, and is left out of the sum."""
        spare_db = LISTED_WITHIN_DB
        if self._receiver.aggregate:
            spare_db = NEGLIGIBLE_DB + 10 * math.log10(self._pairing.crowd(check.window_hz))
        return float(check.limits_dbw.min()) - spare_db - 0.02

    def weather_percent(self, check: Check) -> float:
        """The least percentage of time whose loss bears on a criterion: lower if pointing or satellites vary too."""
        if check.aim.kind == "track" or (self._receiver.aggregate and self._pairing.satellites):
            return max(min(check.percents) / 1000, float(PERCENTS[0]))
        return min(check.percents)

    def computable(self) -> Pairs:
        """The pairs whose paths can be computed, and must be."""
        pairs, emitters = self._pairing.pairs, self._emitters
        wanted = ~np.isnan(pairs.eirp_dbw) | ~emitters.existing[pairs.emitter]
        pair = np.flatnonzero((pairs.missing == 0) & ~emitters.invalid[pairs.emitter] & wanted)
        if len(pair) <= _FEWEST:
            return pairs.take(pair)
        excess_db = np.concatenate([self._excess_db(pair[at : at + _CHUNK]) for at in range(0, len(pair), _CHUNK)])
        kept = ~(excess_db < 0)
        if self._receiver.aggregate and kept.sum() < _FEWEST:
            kept[np.argpartition(-np.nan_to_num(excess_db, nan=0.0), _FEWEST)[:_FEWEST]] = True
        return pairs.take(pair[kept])

    def candidates(self) -> Pairs:
        """The pairs of valid candidates, less those that a bound shows to be negligible."""
        pairs = self._pairing.pairs
        pair = np.flatnonzero(~self._emitters.existing[pairs.emitter] & ~self._emitters.invalid[pairs.emitter])
        if len(pair) and not pairs.missing[pair].any():
            pair = pair[~(self._excess_db(pair) < 0)]
        return pairs.take(pair)

    def _excess_db(self, pair: Indices) -> Floats:
        """How far each pair's bound is above what is negligible. NaN where there is no bound."""
        emitters, pairs, receiver, options = self._emitters, self._pairing.pairs, self._receiver, self._options
        excess_db = np.full(len(pair), np.nan)
        # A model's bound does not cover free space in line of sight.
        unbounded = any(check.criterion.free_space_in_line_of_sight for check in receiver.checks)
        if not options.screening or options.all_pairs or unbounded or receiver.at_origin:
            return excess_db
        horizon_deg = max((point[1] for point in receiver.station.horizon), default=-90.0)
        for model, place in by_model(emitters.platform[pairs.emitter[pair]], receiver, options):
            if model.bound is None:
                continue
            served = pair[place]
            emitter = pairs.emitter[served]
            distance_km = self._least_distance_km(emitter)
            paths = paths_to(emitters, emitter, pairs.frequency_mhz[served], distance_km, receiver, options)
            bound = _Bound(model, paths, emitters.radius_km[emitter], options.surroundings)
            sent_dbw = pairs.eirp_dbw[served] + count_db(emitters, emitter, receiver)
            found_db = np.full(len(place), -np.inf)
            for (percent, window, aim), (floor_dbw, check) in self._floors(model).items():
                loss_db, elevation_deg = bound.at(percent)
                elevation_deg = np.where(distance_km < CO_SITED_KM, 90.0, np.maximum(elevation_deg, horizon_deg))
                gain_db = gain_bound_dbi(aim, elevation_deg) + check.conversion_db(paths.frequency_mhz)
                share_db = 10 * np.log10(pairs.second_share[served, window])
                found_db = np.maximum(found_db, sent_dbw + share_db - loss_db + gain_db - floor_dbw)
            excess_db[place] = found_db
        return excess_db

    def _floors(self, model: PropagationModel) -> dict[tuple[float, int, Aim], tuple[float, Check]]:
        """Criteria in dBW that share their weather, window and pointing need only the lowest of their floors."""
        floors: dict[tuple[float, int, Aim], tuple[float, Check]] = {}
        for index, check in enumerate(self._receiver.checks):
            if model.kind == "air" or "ground" in check.criterion.interferers:
                aim = check.aim._replace(azimuth_deg=index) if check.flux else check.aim
                key = self.weather_percent(check), self._receiver.windows_hz.index(check.window_hz), aim
                lowest_dbw = np.minimum(floors.get(key, (math.inf,))[0], self.negligible_below_dbw(check))
                floors[key] = float(lowest_dbw), check
        return floors

    def _least_distance_km(self, emitter: Indices) -> Floats:
        site = self._receiver.site
        offset = self._emitters.normal[emitter] - unit_vectors(site.longitude_deg, site.latitude_deg)
        angle = 2 * np.arcsin(np.minimum(np.sqrt(np.einsum("ij,ij->i", offset, offset)) / 2, 1))
        return np.asarray(_LEAST_CURVATURE_KM * angle - self._emitters.radius_km[emitter])


class _Bound:
    """A model's bound, widened for areas over terrain and for paths that may lack a tile."""

    def __init__(self, model: PropagationModel, paths: Paths, radius_km: Floats, surroundings: Surroundings) -> None:
        self._model, self._paths, self._surroundings = model, paths, surroundings
        self._known: dict[float, tuple[Floats, Floats]] = {}
        self._area = self._doubtful = np.empty(0, np.intp)
        if model.kind == "ground" and (terrain := surroundings.terrain):
            site = float(paths.rx_latitude_deg), float(paths.rx_longitude_deg)
            distance_km, _, azimuth_deg = geodesy.inverse(paths.tx_latitude_deg, paths.tx_longitude_deg, *site)
            self._area, near = np.flatnonzero(paths.flat), np.flatnonzero(paths.distance_km <= gaps.MATTERS_WITHIN_KM)
            self._circles = Circles(azimuth_deg, distance_km, radius_km)
            if len(near):
                circle, bearing_deg, length_km = self._circles.take(near).rays()
                square = gaps.first_square(site, bearing_deg, length_km, partial(gaps.may_have_gaps, terrain))
                self._doubtful = near[np.maximum.reduceat(square, firsts(circle)) >= 0]

    def at(self, percent: float) -> tuple[Floats, Floats]:
        """The least loss, and the highest angle of arrival."""
        if percent not in self._known:
            assert self._model.bound
            paths, area, doubtful = self._paths, self._area, self._doubtful
            loss_db, elevation_deg = map(np.array, self._model.bound(paths, percent, self._surroundings))
            if len(area):
                nearest = replace(areas.part(paths, area), rx_azimuth_deg=self._circles.azimuth_deg[area])
                rare = np.array([areas.bound_percent(percent)])
                least_db = areas.least_loss_db(nearest, self._circles.take(area), rare, self._surroundings)[:, 0]
                loss_db[area], elevation_deg[area] = np.minimum(loss_db[area], least_db - areas.SAMPLING_MARGIN_DB), 90
            free_db = free_space_db(paths.frequency_mhz[doubtful], paths.distance_km[doubtful])
            loss_db[doubtful] = np.minimum(loss_db[doubtful], free_db)
            self._known[percent] = loss_db, elevation_deg
        return self._known[percent]

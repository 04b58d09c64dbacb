"""Skips pairs by a bound that is never below their true level."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.engine.inputs.aims import Aim
from checker.engine.inputs.checks import Check
from checker.engine.inputs.emitters import Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.links import count_db, pattern_codes
from checker.engine.levels.pairing import Pairing
from checker.engine.levels.pairs import Pairs
from checker.engine.levels.pointing import gain_bound_dbi
from checker.engine.levels.terrestrial import CO_SITED_KM, by_model, paths_to
from checker.engine.options import LISTED_WITHIN_DB, Options
from checker.hookspecs import Paths, PropagationModel
from checker.radio import antennas
from checker.radio.distributions import PERCENTS
from checker.radio.earth import geodesy
from checker.radio.earth.circles import Circles, firsts
from checker.radio.earth.terrain import gaps
from checker.radio.propagation import areas
from checker.radio.propagation.ground import Surroundings
from checker.radio.space.orbits import free_space_db

# All negligible sources together stay this far below the limit: 0.1 dB on a sum that is 20 dB below it.
NEGLIGIBLE_DB = 36.4
_CHUNK = 65_536  # pairs at a time, so that their bounds take little memory
_FEWEST = 64  # so many are always computed, so that a quiet station's sum still has a value
_Floors = dict[tuple[float, int, Aim], tuple[float, Check]]  # in dBW, by percentage, window and pointing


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

    def computable(self, existing_in_sums: Mask | None = None) -> Pairs:
        """The pairs whose paths can be computed, and must be. `existing_in_sums` saves screening those emitters."""
        pairs, emitters = self._pairing.pairs, self._emitters
        existing = emitters.existing[pairs.emitter]
        wanted = (pairs.missing == 0) & ~emitters.invalid[pairs.emitter] & ~(np.isnan(pairs.eirp_dbw) & existing)
        if existing_in_sums is None or np.count_nonzero(wanted) <= _FEWEST:
            return pairs.take(self._screened(np.flatnonzero(wanted)))
        kept = wanted & existing_in_sums[pairs.emitter]
        kept[self._screened(np.flatnonzero(wanted & ~existing))] = True
        return pairs.take(np.flatnonzero(kept))

    def candidates(self) -> Pairs:
        """The pairs of valid candidates, less those that a bound shows to be negligible."""
        pairs = self._pairing.pairs
        pair = np.flatnonzero(~self._emitters.existing[pairs.emitter] & ~self._emitters.invalid[pairs.emitter])
        if len(pair) and not pairs.missing[pair].any():
            pair = pair[~(self._excess_db(pair) < 0)]
        return pairs.take(pair)

    def _screened(self, pair: Indices) -> Indices:
        if len(pair) <= _FEWEST:
            return pair
        excess_db = np.concatenate([self._excess_db(pair[at : at + _CHUNK]) for at in range(0, len(pair), _CHUNK)])
        kept = ~(excess_db < 0)
        if self._receiver.aggregate and kept.sum() < _FEWEST:
            kept[np.argpartition(-np.nan_to_num(excess_db, nan=0.0), _FEWEST)[:_FEWEST]] = True
        return pair[kept]

    def _excess_db(self, pair: Indices) -> Floats:
        """How far each pair's bound is above what is negligible. NaN where there is no bound."""
        emitters, pairs, receiver, options = self._emitters, self._pairing.pairs, self._receiver, self._options
        excess_db = np.full(len(pair), np.nan)
        # A model's bound does not cover free space in line of sight.
        unbounded = any(check.criterion.free_space_in_line_of_sight for check in receiver.checks)
        if not options.screening or options.all_pairs or unbounded or receiver.at_origin:
            return excess_db
        for model, place in by_model(emitters.platform[pairs.emitter[pair]], receiver, options):
            if model.bound is not None:
                excess_db[place] = self._excess_by_model_db(model, pair[place])
        return excess_db

    def _excess_by_model_db(self, model: PropagationModel, pair: Indices) -> Floats:
        """The bound for the rarest weather holds for all. Others are computed only for pairs that it leaves open."""
        floors = self._floors(model)
        if not (percents := sorted({key[0] for key in floors})):
            return np.full(len(pair), -np.inf)
        found_db, later_db = self._excesses_at_db(model, pair, percents[0], floors)
        pattern_db = np.zeros(len(pair))
        if len(loud := np.flatnonzero(np.maximum(found_db, later_db) >= 0)):
            pattern_db[loud] = self._highest_pattern_db(pair[loud])
        for percent in percents[1:]:
            if len(undecided := np.flatnonzero((found_db + pattern_db < 0) & (later_db + pattern_db >= 0))):
                own_db, later_db[undecided] = self._excesses_at_db(model, pair[undecided], percent, floors)
                found_db[undecided] = np.maximum(found_db[undecided], own_db)
        return np.asarray(np.maximum(found_db, later_db) + pattern_db)

    def _excesses_at_db(
        self, model: PropagationModel, pair: Indices, percent: float, floors: _Floors
    ) -> tuple[Floats, Floats]:
        """By the bound at one percentage: the excess over that percentage's floors, and over those of higher ones."""
        emitters, pairs, receiver, options = self._emitters, self._pairing.pairs, self._receiver, self._options
        emitter = pairs.emitter[pair]
        distance_km = self._least_distance_km(emitter)
        paths = paths_to(emitters, emitter, pairs.frequency_mhz[pair], distance_km, receiver, options)
        loss_db, elevation_deg = _bound(model, paths, percent, emitters.radius_km[emitter], options.surroundings)
        horizon_deg = max((point[1] for point in receiver.station.horizon), default=-90.0)
        elevation_deg = np.where(distance_km < CO_SITED_KM, 90.0, np.maximum(elevation_deg, horizon_deg))
        isotropic_dbw = pairs.eirp_dbw[pair] + count_db(emitters, emitter, receiver) - loss_db
        gains_dbi = {aim: gain_bound_dbi(aim, elevation_deg) for aim in {key[2] for key in floors}}
        found_db = np.full((2, len(pair)), -np.inf)
        for (own_percent, window, aim), (floor_dbw, check) in floors.items():
            if own_percent >= percent:
                gain_db = gains_dbi[aim] + check.conversion_db(paths.frequency_mhz)
                level_dbw = isotropic_dbw + 10 * np.log10(pairs.second_share[pair, window]) + gain_db
                row = found_db[int(own_percent > percent)]
                np.maximum(row, level_dbw - floor_dbw, out=row)
        return found_db[0], found_db[1]

    def _highest_pattern_db(self, pair: Indices) -> Floats:
        """The most that each transmitter's gain can be against its peak, toward the receiver's azimuth."""
        emitters, pairs, site = self._emitters, self._pairing.pairs, self._receiver.site
        codes, found_db = pattern_codes(emitters, pairs, pair), np.zeros(len(pair))
        for code in np.flatnonzero(np.bincount(codes)[1:]) + 1:
            if (pattern := self._options.patterns[emitters.pattern.texts[code]].gain_dbi) in antennas.FALLING:
                emitter = pairs.emitter[pair[codes == code]]
                places = emitters.latitude_deg[emitter], emitters.longitude_deg[emitter]
                distance_km, leaving_deg, _ = geodesy.inverse(*places, site.latitude_deg, site.longitude_deg)
                aside_deg, tilt_deg = leaving_deg - emitters.azimuth_deg[emitter], emitters.elevation_deg[emitter]
                angle_deg = (distance_km >= CO_SITED_KM) * antennas.least_off_axis_deg(aside_deg, tilt_deg)
                peak_dbi = emitters.gain_dbi[emitter]
                gain_dbi = pattern(angle_deg, peak_dbi, emitters.beamwidth_deg[emitter]) + antennas.FALLING_WITHIN_DB
                found_db[codes == code] = np.fmin(gain_dbi - peak_dbi, 0.0)
        return found_db

    def _floors(self, model: PropagationModel) -> _Floors:
        """Criteria in dBW that share their weather, window and pointing need only the lowest of their floors."""
        floors: _Floors = {}
        for index, check in enumerate(self._receiver.checks):
            if model.kind == "air" or "ground" in check.criterion.interferers:
                aim = check.aim._replace(azimuth_deg=index) if check.flux else check.aim
                key = self.weather_percent(check), self._receiver.windows_hz.index(check.window_hz), aim
                lowest_dbw = np.minimum(floors.get(key, (math.inf,))[0], self.negligible_below_dbw(check))
                floors[key] = float(lowest_dbw), check
        return floors

    def _least_distance_km(self, emitter: Indices) -> Floats:
        site = float(self._receiver.site.latitude_deg), float(self._receiver.site.longitude_deg)
        return geodesy.least_distances_km(self._emitters.normal, emitter, *site) - self._emitters.radius_km[emitter]


def _bound(
    model: PropagationModel, paths: Paths, percent: float, radius_km: Floats, surroundings: Surroundings
) -> tuple[Floats, Floats]:
    """A model's bound, widened for areas over terrain and for paths that may lack a tile."""
    assert model.bound
    loss_db, elevation_deg = map(np.array, model.bound(paths, percent, surroundings))
    if model.kind != "ground" or not (terrain := surroundings.terrain):
        return loss_db, elevation_deg
    site = float(paths.rx_latitude_deg), float(paths.rx_longitude_deg)
    distance_km, _, azimuth_deg = geodesy.inverse(paths.tx_latitude_deg, paths.tx_longitude_deg, *site)
    circles = Circles(azimuth_deg, distance_km, radius_km)
    if len(area := np.flatnonzero(paths.flat)):
        nearest = replace(areas.part(paths, area), rx_azimuth_deg=azimuth_deg[area])
        rare = np.array([areas.bound_percent(percent)])
        least_db = areas.least_loss_db(nearest, circles.take(area), rare, surroundings)[:, 0]
        loss_db[area], elevation_deg[area] = np.minimum(loss_db[area], least_db - areas.SAMPLING_MARGIN_DB), 90
    if len(near := np.flatnonzero(paths.distance_km <= gaps.MATTERS_WITHIN_KM)):
        circle, bearing_deg, length_km = circles.take(near).rays()
        square = gaps.first_square(site, bearing_deg, length_km, partial(gaps.may_have_gaps, terrain))
        doubtful = near[np.maximum.reduceat(square, firsts(circle)) >= 0]
        free_db = free_space_db(paths.frequency_mhz[doubtful], paths.distance_km[doubtful])
        loss_db[doubtful] = np.minimum(loss_db[doubtful], free_db)
    return loss_db, elevation_deg

"""The paths from emitters to one receiver: direction, loss, and the power that is sent along each."""

from collections.abc import Mapping

import numpy as np

from checker.arrays import Floats, Indices, Integers, Mask
from checker.engine.inputs.emitters import AIR, SPACE, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels import space_paths
from checker.engine.levels.pairs import Pairs
from checker.engine.levels.terrestrial import Terrestrial, by_model
from checker.engine.options import FLAG, UPPER_BOUND, Options
from checker.hookspecs import AntennaPattern, PropagationModel
from checker.radio.antennas import off_axis_deg, unit_vectors
from checker.radio.distributions import PERCENTS
from checker.radio.propagation.areas import Spots
from checker.radio.space.orbits import free_space_db

FREE_SPACE = "free space"


def count_db(emitters: Emitters, emitter: Indices, receiver: Receiver) -> Floats:
    """10 log10(count), but a single-entry level is for each satellite."""
    count, found_db = emitters.count[emitter], np.zeros(len(emitter))
    several = (count > 1) & (receiver.aggregate | (emitters.platform[emitter] != SPACE))
    return np.asarray(10 * np.log10(count, out=found_db, where=several))


def pattern_codes(emitters: Emitters, pairs: Pairs, pair: Indices) -> Integers:
    """Each pair's transmitting pattern, as a code of `emitters.pattern`. It is 0 if the full EIRP goes everywhere."""
    emitter = pairs.emitter[pair]
    everywhere = (emitters.radius_km[emitter] > 0) | (pairs.flags[pair] & FLAG["unwanted-emission"] > 0)
    everywhere |= pairs.second_flags[pair] & FLAG["harmonic"] > 0
    return np.where(everywhere, 0, emitters.pattern.codes[emitter])


class Links:
    """A link is a pair with its path. Arrays have one element a link.

    A moving satellite's loss is that of 1 km: its distance is left to `engine.satellites`.
    """

    def __init__(self, emitters: Emitters, pairs: Pairs, receiver: Receiver, options: Options) -> None:
        self.pairs, emitter, size = pairs, pairs.emitter, len(pairs.emitter)
        self.moving = emitters.moving[emitter] & (receiver.platform != "gso-arc")
        self.flags = pairs.flags | receiver.flags
        self.distance_km = np.full(size, np.nan)
        self.azimuth_deg, self.elevation_deg = np.zeros(size), np.zeros(size)  # of arrival; NaN for a co-sited source
        self.tx_pattern_db, self.shielding_db = np.zeros(size), np.zeros(size)
        self.free_space_db = np.full(size, np.nan)  # infinite out of view
        self.line_of_sight = np.ones(size, bool)
        self.missing_square = np.full(size, -1)  # a terrain tile that the path lacks
        self.missing_tiles: set[str] = set()
        self.spots: list[Spots] = []  # of areas; their `circle` is a link
        self.models: list[PropagationModel] = []
        self.model = np.full(size, -1)  # an index into `models`; -1 for free space
        self._terrestrial: list[Terrestrial] = []
        self._path = np.zeros(size, np.intp)
        self._weather_db, self._weather_known = np.empty((size, len(PERCENTS)), np.float32), np.zeros(size, bool)

        for model, link in by_model(emitters.platform[emitter], receiver, options):
            served = pairs if len(link) == size else pairs.take(link)
            self._add_terrestrial(link, Terrestrial(model, emitters, served, receiver, options), emitters, options)
        if receiver.platform == "gso-arc":
            self.distance_km = space_paths.to_arc_km(emitters.orbits.distinct)[emitters.orbits.orbit[emitter]]
            self.free_space_db = 10 * np.log10(4 * np.pi * (1000 * self.distance_km) ** 2)  # spreading, for a flux
        elif (self.model < 0).any():
            self._add_space(emitters, receiver, options)

        self.count_db = np.where(self.moving, 0.0, count_db(emitters, emitter, receiver))
        self.sent_dbw = np.nan_to_num(pairs.eirp_dbw) + self.count_db + self.tx_pattern_db - self.shielding_db
        self.candidate, self.has_eirp = ~emitters.existing[emitter], ~np.isnan(pairs.eirp_dbw)
        self.firm = self.flags & UPPER_BOUND == 0
        self.directions = unit_vectors(self.azimuth_deg, self.elevation_deg)

    def __len__(self) -> int:
        return len(self.moving)

    def in_free_space(self, in_line_of_sight: bool) -> Mask:
        """M.1318-1 Annex 1 takes free space in line of sight."""
        return (self.model < 0) | (in_line_of_sight & self.line_of_sight)

    def loss_db(self, percents: Floats, link: Indices, free_space_in_line_of_sight: bool = False) -> Floats:
        """A column for each percentage. It is infinite out of view, and NaN outside a model's range."""
        if percents is PERCENTS and not free_space_in_line_of_sight:
            new = link[~self._weather_known[link]]
            if len(new):
                self._weather_db[new], self._weather_known[new] = self.loss_db(PERCENTS.copy(), new), True
            return self._weather_db.take(link, axis=0)
        model = (
            np.where(self.line_of_sight[link], -1, self.model[link])
            if free_space_in_line_of_sight
            else self.model[link]
        )
        if len(link) and len(self._terrestrial) == 1 and model.min() == 0:
            return self._terrestrial[0].loss_db(percents, self._path[link])
        loss_db = np.repeat(self.free_space_db[link, None], len(percents), axis=1)
        for index, paths in enumerate(self._terrestrial):
            if (served := model == index).any():
                loss_db[served] = paths.loss_db(percents, self._path[link[served]])
        return loss_db

    def _add_terrestrial(self, link: Indices, paths: Terrestrial, emitters: Emitters, options: Options) -> None:
        self.model[link], self._path[link] = len(self.models), np.arange(len(link))
        self.models.append(paths.model)
        self._terrestrial.append(paths)
        self.missing_tiles |= paths.missing_tiles
        self.spots += [paths.spots._replace(circle=link[paths.spots.circle])] if paths.spots else []
        self.distance_km[link], self.azimuth_deg[link] = paths.distance_km, paths.azimuth_deg
        self.elevation_deg[link] = np.where(paths.co_sited, np.nan, paths.elevation_deg)
        self.free_space_db[link], self.line_of_sight[link] = paths.free_space_db, paths.line_of_sight
        self.shielding_db[link], self.missing_square[link] = paths.shielding_db, paths.missing_square
        self.flags[link] |= (
            paths.co_sited * FLAG["co-sited"]
            | paths.no_terrain * FLAG["no-terrain"]
            | (paths.missing_square >= 0) * FLAG["missing-tile"]
            | (paths.shielding_db > 0) * FLAG["site-shielding"]
        )
        apart = ~paths.co_sited
        self._send(
            link[apart], paths.leaving_deg[apart], paths.leaving_elevation_deg[apart], emitters, options.patterns
        )

    def _add_space(self, emitters: Emitters, receiver: Receiver, options: Options) -> None:
        frequency_mhz, still = self.pairs.frequency_mhz, ~self.moving & (self.model < 0)
        self.free_space_db[self.moving] = free_space_db(frequency_mhz[self.moving], 1.0)
        in_space = emitters.platform[self.pairs.emitter] == SPACE
        for link, downward in ((np.flatnonzero(still & in_space), True), (np.flatnonzero(still & ~in_space), False)):
            if not len(link):
                continue
            emitter = self.pairs.emitter[link]
            if downward:
                paths = space_paths.from_gso(receiver.site, emitters.longitude_deg[emitter])
                self.azimuth_deg[link], self.elevation_deg[link] = paths.azimuth_deg, paths.elevation_deg
            else:
                altitude_km = (emitters.platform[emitter] == AIR) * emitters.height_m[emitter] / 1000
                places = emitters.latitude_deg[emitter], emitters.longitude_deg[emitter], altitude_km
                paths = space_paths.to_gso(*places, emitters.radius_km[emitter], receiver.site.longitude_deg)
                self._send(link, paths.azimuth_deg, paths.elevation_deg, emitters, options.patterns)
                self.flags[link] &= ~FLAG["height-assumed"]  # sites are at sea level on this path
            self.distance_km[link] = paths.distance_km
            self.free_space_db[link] = np.where(
                paths.in_view, free_space_db(frequency_mhz[link], paths.distance_km), np.inf
            )

    def _send(
        self,
        link: Indices,
        azimuth_deg: Floats,
        elevation_deg: Floats,
        emitters: Emitters,
        patterns: Mapping[str, AntennaPattern],
    ) -> None:
        """Set each transmitter's gain in a direction, against its peak."""
        emitter = self.pairs.emitter[link]
        codes = pattern_codes(emitters, self.pairs, link)
        for code in np.flatnonzero(np.bincount(codes)[1:]) + 1:
            chosen = np.flatnonzero(codes == code)
            rows = emitter[chosen]
            axis = unit_vectors(emitters.azimuth_deg[rows], emitters.elevation_deg[rows])
            angle_deg = off_axis_deg(axis, unit_vectors(azimuth_deg[chosen], elevation_deg[chosen]))
            pattern = patterns[emitters.pattern.texts[code]].gain_dbi
            gain_dbi = pattern(angle_deg, emitters.gain_dbi[rows], emitters.beamwidth_deg[rows])
            self.tx_pattern_db[link[chosen]] = np.fmin(gain_dbi - emitters.gain_dbi[rows], 0.0)

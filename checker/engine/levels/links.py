"""The paths from emitters to one receiver: direction, loss, and the power that is sent along each."""

from dataclasses import replace

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.engine.inputs.emitters import AIR, GROUND, SPACE
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.pairing import Pairs
from checker.engine.levels.scene import Scene
from checker.engine.options import FLAG, UPPER_BOUND
from checker.hookspecs import Paths, PropagationModel, TracedPaths
from checker.radio.antennas import angles_deg, off_axis_deg, unit_vectors
from checker.radio.earth import geodesy
from checker.radio.propagation.shielding import shield
from checker.radio.space import orbits

FREE_SPACE = "free space"
CO_SITED_KM = 0.01


def terrestrial(scene: Scene, receiver: Receiver, emitter: Indices) -> list[tuple[PropagationModel, Indices]]:
    """Each propagation model, and the places in `emitter` of the paths that it serves."""
    if receiver.platform not in ("ground", "air"):
        return []
    platform = scene.emitters.platform[emitter]
    aloft = (platform == AIR) | (receiver.platform == "air")
    served = {"ground": (platform == GROUND) & ~aloft, "air": (platform != SPACE) & aloft}
    return [(scene.options.models[kind], np.flatnonzero(where)) for kind, where in served.items() if where.any()]


def paths_to(scene: Scene, receiver: Receiver, pairs: Pairs, distance_km: Floats) -> Paths:
    """Paths with no azimuths yet. An area's transmitter is at its centre."""
    emitters, station, which = scene.emitters, receiver.station, pairs.emitter
    ground_m = emitters.ground_elevation_m[which]
    own_m = (
        np.nan_to_num(ground_m)
        if station.ground_elevation_m is None
        else np.full(len(which), station.ground_elevation_m)
    )
    return Paths(
        frequency_mhz=(pairs.low_hz + pairs.high_hz) / 2e6,
        distance_km=np.maximum(distance_km, CO_SITED_KM),
        tx_latitude_deg=emitters.latitude_deg[which],
        tx_longitude_deg=emitters.longitude_deg[which],
        tx_height_m=emitters.height_m[which],
        tx_ground_elevation_m=np.where(np.isnan(ground_m), own_m, ground_m),
        flat=emitters.radius_km[which] > 0,
        rx_latitude_deg=receiver.site.latitude_deg,
        rx_longitude_deg=receiver.site.longitude_deg,
        rx_height_m=receiver.height_m,
        rx_ground_elevation_m=own_m,
        rx_azimuth_deg=np.full(len(which), np.nan),
        delta_n=scene.options.delta_n if station.delta_n is None else station.delta_n,
        n0=scene.options.n0 if station.n0 is None else station.n0,
    )


def count_db(scene: Scene, receiver: Receiver, emitter: Indices) -> Floats:
    """10 log10(count), but a single-entry level is for each satellite."""
    singly = (scene.emitters.platform[emitter] == SPACE) & (not receiver.aggregate)
    return 10 * np.log10(np.where(singly, 1.0, scene.emitters.count[emitter]))


class Links:
    """Arrays have one element a pair. A moving satellite's loss is that of 1 km: its distance is left to statistics."""

    def __init__(self, scene: Scene, receiver: Receiver, pairs: Pairs) -> None:
        self.scene, self.receiver, self.pairs = scene, receiver, pairs
        emitters, size = scene.emitters, len(pairs.emitter)
        self.frequency_mhz = (pairs.low_hz + pairs.high_hz) / 2e6
        self.moving = emitters.moving[pairs.emitter] & (receiver.platform != "gso-arc")
        self.flags = pairs.flags | receiver.flags
        self.distance_km = np.full(size, np.nan)
        self.azimuth_deg, self.elevation_deg = np.zeros(size), np.zeros(size)  # of arrival; NaN for a co-sited source
        self.tx_pattern_db, self.shielding_db = np.zeros(size), np.zeros(size)
        self.missing_tiles: set[str] = set()
        self.models: list[PropagationModel] = []
        self.model = np.full(size, -1)  # an index into `models`; -1 for free space
        self._steady_db = np.full(size, np.nan)  # the loss where it does not vary; in line of sight, that of free space
        self._traced: list[TracedPaths] = []
        self._place = np.zeros(size, np.intp)

        for model, which in terrestrial(scene, receiver, pairs.emitter):
            self._trace(model, which)
        if receiver.platform == "gso-arc":
            self._to_arc()
        else:
            still = ~self.moving & (self.model < 0)
            space = emitters.platform[pairs.emitter] == SPACE
            if (still & space).any():
                self._from_gso(np.flatnonzero(still & space))
            if (still & ~space).any():
                self._to_gso(np.flatnonzero(still & ~space))
            self._steady_db[self.moving] = orbits.free_space_db(self.frequency_mhz[self.moving], 1.0)
            self.flags[self.moving] |= FLAG["orbits-independent"]

        self.count_db = np.where(self.moving, 0.0, count_db(scene, receiver, pairs.emitter))
        self.sent_dbw = np.nan_to_num(pairs.eirp_dbw) + self.count_db + self.tx_pattern_db - self.shielding_db
        self.candidate, self.powered = ~emitters.existing[pairs.emitter], ~np.isnan(pairs.eirp_dbw)
        self.firm = self.flags & UPPER_BOUND == 0
        self.directions = unit_vectors(self.azimuth_deg, self.elevation_deg)

    def loss_db(self, percents: Floats, which: Indices, nominal: bool = False) -> Floats:
        """Rows for the pairs `which`: infinite out of view, NaN outside a model's range."""
        loss_db = np.repeat(self._steady_db[which, None], len(percents), axis=1)
        for index, traced in enumerate(self._traced):
            served = self.model[which] == index
            if nominal:  # M.1318-1 Annex 1 takes free space in line of sight
                served &= np.isnan(self._steady_db[which])
            if served.any():
                loss_db[served] = traced.loss_db(percents, self._place[which[served]])
        return loss_db

    def in_free_space(self, nominal: bool) -> Floats:
        return np.asarray((self.model < 0) | (nominal & ~np.isnan(self._steady_db)))

    def _trace(self, model: PropagationModel, which: Indices) -> None:
        emitters, site, pairs = self.scene.emitters, self.receiver.site, self.pairs.take(which)
        latitude, longitude = emitters.latitude_deg[pairs.emitter], emitters.longitude_deg[pairs.emitter]
        distance_km, leaving_deg, arriving_deg = geodesy.inverse(
            latitude, longitude, site.latitude_deg, site.longitude_deg
        )
        distance_km = distance_km - emitters.radius_km[pairs.emitter]
        paths = replace(paths_to(self.scene, self.receiver, pairs, distance_km), rx_azimuth_deg=arriving_deg)
        if (area := paths.flat).any():
            paths.tx_latitude_deg[area], paths.tx_longitude_deg[area] = geodesy.forward(
                site.latitude_deg, site.longitude_deg, arriving_deg[area], paths.distance_km[area]
            )
        traced = model.trace(paths, self.scene.options.surroundings)
        self.model[which], self._place[which] = len(self.models), np.arange(len(which))
        self.models.append(model)
        self._traced.append(traced)
        self.missing_tiles |= traced.missing_tiles

        co_sited, elevation_deg = distance_km < CO_SITED_KM, traced.rx_elevation_deg
        if self.receiver.station.horizon:
            loss_db, elevation_deg = shield(
                self.receiver.station.horizon, arriving_deg, elevation_deg, paths.frequency_mhz
            )
            # An obstacle shields only from what lies behind it.
            behind = distance_km > max(point[2] for point in self.receiver.station.horizon)
            self.shielding_db[which] = np.where(behind & ~co_sited, loss_db, 0.0)
            elevation_deg = np.where(behind, elevation_deg, traced.rx_elevation_deg)
        self.distance_km[which] = paths.distance_km
        self.azimuth_deg[which] = arriving_deg
        self.elevation_deg[which] = np.where(co_sited, np.nan, elevation_deg)
        free_db = orbits.free_space_db(paths.frequency_mhz, traced.slant_km)
        self._steady_db[which] = np.where(traced.line_of_sight, free_db, np.nan)
        self.flags[which] |= co_sited * FLAG["co-sited"] | traced.no_terrain * FLAG["no-terrain"]
        self.flags[which] |= (self.shielding_db[which] > 0) * FLAG["site-shielding"]
        self._send(which[~co_sited], leaving_deg[~co_sited], traced.tx_elevation_deg[~co_sited])

    def _send(self, which: Indices, azimuth_deg: Floats, elevation_deg: Floats) -> None:
        """Each transmitter's gain in a direction, against its peak."""
        emitters, emitter = self.scene.emitters, self.pairs.emitter[which]
        everywhere = (emitters.radius_km[emitter] > 0) | (self.flags[which] & FLAG["unwanted-emission"] > 0)
        codes = np.where(everywhere, 0, emitters.pattern.codes[emitter])
        for code in np.flatnonzero(np.bincount(codes)[1:]) + 1:
            chosen = np.flatnonzero(codes == code)
            rows = emitter[chosen]
            axis = unit_vectors(emitters.azimuth_deg[rows], emitters.elevation_deg[rows])
            angle_deg = off_axis_deg(axis, unit_vectors(azimuth_deg[chosen], elevation_deg[chosen]))
            pattern = self.scene.options.patterns[emitters.pattern.texts[code]].gain_dbi
            gain_dbi = pattern(angle_deg, emitters.gain_dbi[rows], emitters.beamwidth_deg[rows])
            self.tx_pattern_db[which[chosen]] = np.fmin(gain_dbi - emitters.gain_dbi[rows], 0.0)

    def _in_space(self, which: Indices, distance_km: Floats, in_view: Mask) -> None:
        self.distance_km[which] = distance_km
        self._steady_db[which] = np.where(in_view, orbits.free_space_db(self.frequency_mhz[which], distance_km), np.inf)

    def _from_gso(self, which: Indices) -> None:
        site = self.receiver.site
        longitude_deg = self.scene.emitters.longitude_deg[self.pairs.emitter[which]]
        azimuth_deg, elevation_deg, distance_km = orbits.gso_direction(
            site.latitude_deg, site.longitude_deg, longitude_deg, site.radius_km
        )
        self.azimuth_deg[which], self.elevation_deg[which] = azimuth_deg, elevation_deg
        close = distance_km < orbits.LEAST_SEPARATION_KM
        in_view = close | (elevation_deg >= orbits.lowest_elevation_deg(site.radius_km))
        self._in_space(which, np.maximum(distance_km, orbits.LEAST_SEPARATION_KM), in_view)

    def _to_gso(self, which: Indices) -> None:
        emitters, emitter = self.scene.emitters, self.pairs.emitter[which]
        aloft = emitters.platform[emitter] == AIR
        radius_km = orbits.EARTH_RADIUS_KM + aloft * emitters.height_m[emitter] / 1000
        position_km = orbits.gso_position_km(self.receiver.site.longitude_deg)
        offset_km = orbits.seen_from(
            emitters.latitude_deg[emitter], emitters.longitude_deg[emitter], radius_km, position_km
        )
        # An area's transmitter is at the point of it that is nearest the satellite.
        central = np.arctan2(np.hypot(offset_km[:, 0], offset_km[:, 1]), offset_km[:, 2] + radius_km)
        central = np.maximum(central - emitters.radius_km[emitter] / orbits.EARTH_RADIUS_KM, 0)
        level_km, up_km = orbits.GSO_RADIUS_KM * np.sin(central), orbits.GSO_RADIUS_KM * np.cos(central) - radius_km
        elevation_deg = np.degrees(np.arctan2(up_km, level_km))
        self._in_space(which, np.hypot(level_km, up_km), elevation_deg >= orbits.lowest_elevation_deg(radius_km))
        self._send(which, angles_deg(offset_km)[0], elevation_deg)
        self.flags[which] &= ~FLAG["height-assumed"]  # sites are at sea level on this path

    def _to_arc(self) -> None:
        """SA.1164-4 Annex 2: spreading over the least distance from the orbit to the geostationary arc."""
        emitters = self.scene.emitters
        arc_km = orbits.GSO_RADIUS_KM
        gaps_km = [
            max(arc_km - o.apogee_km, o.perigee_km - arc_km, orbits.LEAST_SEPARATION_KM) for o in emitters.orbits
        ]
        self.distance_km = np.array(gaps_km)[emitters.orbit[self.pairs.emitter]]
        self._steady_db = 10 * np.log10(4 * np.pi * (1000 * self.distance_km) ** 2)

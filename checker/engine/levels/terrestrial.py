"""Paths between transmitters and a receiver that are both on the ground or in the air."""

from dataclasses import replace

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.emitters import AIR, GROUND, SPACE, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.pairs import Pairs
from checker.engine.options import Options
from checker.hookspecs import Paths, PropagationModel, TracedPaths
from checker.radio.earth import geodesy
from checker.radio.earth.circles import Circles
from checker.radio.earth.terrain import gaps
from checker.radio.earth.terrain.tiles import name_of
from checker.radio.propagation import areas
from checker.radio.propagation.shielding import shield
from checker.radio.space.orbits import free_space_db

CO_SITED_KM = areas.NEAREST_KM


def by_model(platform: Indices, receiver: Receiver, options: Options) -> list[tuple[PropagationModel, Indices]]:
    """Each propagation model, and the places in `platform` of the transmitters that it serves."""
    if receiver.platform not in ("ground", "air"):
        return []
    aloft = (platform == AIR) | (receiver.platform == "air")
    served = {"ground": (platform == GROUND) & ~aloft, "air": (platform != SPACE) & aloft}
    return [(options.models[kind], np.flatnonzero(where)) for kind, where in served.items() if where.any()]


def paths_to(
    emitters: Emitters,
    emitter: Indices,
    frequency_mhz: Floats,
    distance_km: Floats,
    receiver: Receiver,
    options: Options,
) -> Paths:
    """Paths with no azimuths yet. An area's transmitter is at its centre."""
    station, ground_m = receiver.station, emitters.ground_elevation_m[emitter]
    given_m = station.ground_elevation_m
    own_m = np.nan_to_num(ground_m) if given_m is None else np.full(len(emitter), given_m)
    return Paths(
        frequency_mhz=frequency_mhz,
        distance_km=np.maximum(distance_km, CO_SITED_KM),
        tx_latitude_deg=emitters.latitude_deg[emitter],
        tx_longitude_deg=emitters.longitude_deg[emitter],
        tx_height_m=emitters.height_m[emitter],
        tx_ground_elevation_m=np.where(np.isnan(ground_m), own_m, ground_m),
        flat=emitters.radius_km[emitter] > 0,
        rx_latitude_deg=receiver.site.latitude_deg,
        rx_longitude_deg=receiver.site.longitude_deg,
        rx_height_m=receiver.height_m,
        rx_ground_elevation_m=own_m,
        rx_azimuth_deg=np.full(len(emitter), np.nan),
        delta_n=options.delta_n if station.delta_n is None else station.delta_n,
        n0=options.n0 if station.n0 is None else station.n0,
    )


class Terrestrial:
    """The paths that one model serves. Arrays have one element a path. An area's path is from its nearest point."""

    def __init__(
        self, model: PropagationModel, emitters: Emitters, pairs: Pairs, receiver: Receiver, options: Options
    ) -> None:
        self.model, self._surroundings, site = model, options.surroundings, receiver.site
        self._site = float(site.latitude_deg), float(site.longitude_deg)
        places = emitters.latitude_deg[pairs.emitter], emitters.longitude_deg[pairs.emitter]
        centre_km, self.leaving_deg, self.azimuth_deg = geodesy.inverse(*places, *self._site)
        circles = Circles(self.azimuth_deg, centre_km, emitters.radius_km[pairs.emitter])
        self.co_sited = centre_km - circles.radius_km < CO_SITED_KM
        paths = paths_to(emitters, pairs.emitter, pairs.frequency_mhz, centre_km - circles.radius_km, receiver, options)
        paths = replace(paths, rx_azimuth_deg=self.azimuth_deg)
        if (area := paths.flat).any():
            paths.tx_latitude_deg[area], paths.tx_longitude_deg[area] = geodesy.forward(
                *self._site, self.azimuth_deg[area], paths.distance_km[area]
            )
        self._traced = traced = model.trace(paths, options.surroundings)
        self.distance_km, self.leaving_elevation_deg = paths.distance_km, traced.tx_elevation_deg
        self.elevation_deg, self.shielding_db = traced.rx_elevation_deg, np.zeros(len(centre_km))
        self.no_terrain, self.line_of_sight = np.array(traced.no_terrain, bool), np.array(traced.line_of_sight, bool)
        self.free_space_db = free_space_db(paths.frequency_mhz, traced.slant_km)
        self.missing_tiles = set(traced.missing_tiles)
        self.missing_square = self._missing_squares(paths)
        self.spots: areas.Spots | None = None  # their `circle` is a path
        self._area_row = np.full(len(centre_km), -1)
        self._area_loss_db: Floats = np.empty((0, 0))
        if len(apart := np.flatnonzero(area & ~self.co_sited)):
            self._spread_out(apart, areas.part(paths, apart), circles.take(apart), receiver)
        if receiver.station.horizon:
            self._shield(receiver.station.horizon, paths)
        self.missing_square[self.distance_km > gaps.MATTERS_WITHIN_KM] = -1

    def loss_db(self, percents: Floats, path: Indices) -> Floats:
        loss_db = self._traced.loss_db(percents, path)
        if len(self._area_loss_db) and (area := self._area_row[path] >= 0).any():
            loss_db = np.array(loss_db)
            loss_db[area] = areas.at_percents(self._area_loss_db[self._area_row[path[area]]], percents)
        return loss_db

    def _missing_squares(self, paths: Paths) -> Indices:
        found = np.full(len(paths.flat), -1)
        if self.missing_tiles and len(flat := np.flatnonzero(self.no_terrain & ~paths.flat)):
            along = self._site, self.azimuth_deg[flat], paths.distance_km[flat]
            found[flat] = gaps.first_square(*along, lambda square: name_of(square) in self.missing_tiles)
        return found

    def _spread_out(self, path: Indices, nearest: Paths, circles: Circles, receiver: Receiver) -> None:
        def trace(paths: Paths) -> TracedPaths:
            return self.model.trace(paths, self._surroundings)

        if self.model.kind == "ground" and self._surroundings.terrain:
            found = areas.over_terrain(trace, nearest, circles, self._surroundings)
            self._area_row[path], self._area_loss_db = np.arange(len(path)), found.loss_db
            self.line_of_sight[path], self.missing_square[path] = found.line_of_sight, found.missing_square
            self.no_terrain[path] = found.missing_square >= 0
            self.missing_tiles |= {name_of(square) for square in set(found.missing_square.tolist()) - {-1}}
            self.spots = found.spots._replace(circle=path[found.spots.circle])
        elif any(check.aim.kind != "omni" for check in receiver.checks):
            spots = areas.flat_spots(trace, nearest, circles)
            self.spots = spots._replace(circle=path[spots.circle])

    def _shield(self, horizon: tuple[tuple[float, float, float], ...], paths: Paths) -> None:
        """An obstacle shields only from what lies behind it. An area may have a point that it does not shield."""
        loss_db, over_deg = shield(horizon, self.azimuth_deg, self.elevation_deg, paths.frequency_mhz)
        behind = (paths.distance_km > max(point[2] for point in horizon)) & ~self.co_sited & ~paths.flat
        self.shielding_db, self.elevation_deg = behind * loss_db, np.where(behind, over_deg, self.elevation_deg)
        if self.spots:
            top_deg = max(point[1] for point in horizon)
            self.spots = self.spots._replace(highest_deg=np.maximum(self.spots.highest_deg, top_deg))

"""Paths between sites on the ground: P.452-18 over terrain where there is any, and over a flat profile elsewhere."""

from dataclasses import dataclass

import numpy as np

from checker.arrays import Floats, Indices, Mask, Records
from checker.errors import CheckerError
from checker.hookspecs import Paths
from checker.radio.earth import coasts, geodesy
from checker.radio.earth.terrain import Terrain
from checker.radio.earth.terrain.profiles import LONGEST_STEP_KM, lacks_an_end, profiles, step_km
from checker.radio.earth.terrain.survey import survey
from checker.radio.propagation import p452

_ANGLE_SLACK_DEG = 0.1  # in the bound over terrain, whose samples lie some centimetres from those of the trace
SAG_M = 1.0  # how far the Earth's curve can fall between a horizon and the profile point nearest to it
_SKYLINE_KM = 30.0  # the bound reads the terrain itself so far from the receiver


@dataclass(frozen=True)
class Surroundings:
    """What lies between the sites."""

    terrain: Terrain | None = None
    zone: str = "auto"

    def __post_init__(self) -> None:
        if self.zone not in coasts.ZONE_CHOICES:
            raise CheckerError(f"The zone is '{self.zone}'; it must be one of {', '.join(coasts.ZONE_CHOICES)}.")


class GroundPaths:
    """See `hookspecs.TracedPaths`."""

    def __init__(self, records: Records, no_terrain: Mask, missing_tiles: frozenset[str]) -> None:
        self._records = records
        self.tx_elevation_deg = np.degrees(records["tx_angle_mrad"] / 1000)
        self.rx_elevation_deg = np.degrees(records["rx_angle_mrad"] / 1000)
        self.line_of_sight = records["line_of_sight"] > 0
        self.slant_km = records["slant_km"].copy()
        self.no_terrain = no_terrain
        self.missing_tiles = missing_tiles

    def loss_db(self, percents: Floats, which: Indices) -> Floats:
        return p452.loss_db(self._records, percents, which)


def flat_heights_m(paths: Paths) -> tuple[Floats, Floats, Floats]:
    """The flat profile's level, which is that of the lower site, and the height of each antenna above it."""
    level_m = np.minimum(paths.tx_ground_elevation_m, paths.rx_ground_elevation_m, dtype=np.float64)
    tx_m = paths.tx_ground_elevation_m - level_m + paths.tx_height_m
    return level_m, tx_m, paths.rx_ground_elevation_m - level_m + paths.rx_height_m


def trace(paths: Paths, surroundings: Surroundings) -> GroundPaths:
    """Do each path's geometry. One that meets land with no terrain is flat from end to end."""
    level_m, tx_m, rx_m = flat_heights_m(paths)
    frequency_ghz = paths.frequency_mhz / 1000
    records = p452.new_paths(frequency_ghz, paths.distance_km, level_m + tx_m, level_m + rx_m, paths.delta_n)
    p452.analyse_flat(records, level_m)
    zones = np.empty(len(records), p452.ZONES)
    no_terrain = np.ones(len(records), bool)
    missing_tiles: set[str] = set()

    if (terrain := surroundings.terrain) is not None:
        unfit = lacks_an_end(terrain, paths)
        for batch in profiles(terrain, paths, np.flatnonzero(~paths.flat & unfit), LONGEST_STEP_KM):
            missing_tiles |= batch.missing_tiles  # these paths stay flat; they are walked only to list the tiles
        for batch in profiles(terrain, paths, np.flatnonzero(~paths.flat & ~unfit), step_km(terrain, paths)):
            missing_tiles |= batch.missing_tiles
            which, starts, ground_m = batch.which, batch.starts, batch.ground_m
            over = records[which]
            over["tx_m"] = ground_m[starts[:-1]] + paths.tx_height_m[which]
            over["rx_m"] = ground_m[starts[1:] - 1] + paths.rx_height_m
            p452.analyse_profiles(over, starts, batch.distance_km, ground_m, np.empty(0))
            zones[which] = coasts.zones(paths, surroundings.zone, which, starts, ground_m)
            records[which[batch.whole]] = over[batch.whole]
            no_terrain[which] = ~batch.whole

    flat = np.flatnonzero(no_terrain)
    zones[flat] = coasts.zones(paths, surroundings.zone, flat, np.arange(flat.size + 1), level_m[flat])
    latitude_deg = geodesy.midpoint_latitudes(float(paths.rx_latitude_deg), paths.rx_azimuth_deg, paths.distance_km)
    p452.prepare(records, zones, latitude_deg, paths.n0)
    return GroundPaths(records, no_terrain, frozenset(missing_tiles))


def bound(paths: Paths, percent: float, surroundings: Surroundings) -> tuple[Floats, Floats]:
    """A loss that `trace` never goes below at `percent` or more, and an arrival angle that it never exceeds."""
    _, tx_m, rx_m = flat_heights_m(paths)
    zones = coasts.least_zones(paths, surroundings.zone)
    # Between two sites in one hemisphere, a geodesic comes no nearer to the equator than its ends.
    toward_pole = np.sign(paths.rx_latitude_deg) * paths.tx_latitude_deg
    latitude_deg = np.clip(toward_pole, 0, abs(paths.rx_latitude_deg))
    frequency_ghz = paths.frequency_mhz / 1000
    climate = {"percent": percent, "delta_n": paths.delta_n, "n0": paths.n0}
    loss_db = p452.least_loss_db(
        frequency_ghz, paths.distance_km, tx_m, rx_m, zones, latitude_deg, relief_m=None, **climate
    )
    elevation_deg = highest_flat_elevation_deg(paths, tx_m, rx_m)

    terrain = surroundings.terrain
    if terrain is None or not (which := np.flatnonzero(~paths.flat & ~lacks_an_end(terrain, paths))).size:
        return loss_db, elevation_deg
    # These paths may still turn out flat, for want of a tile: take the worse of the two cases.
    spacing_km = step_km(terrain, paths)
    found = survey(terrain, paths, which, spacing_km, _SKYLINE_KM)
    tx_top_m, floor_m = found.tx_highest_m + paths.tx_height_m[which], found.lowest_m - SAG_M
    rx_top_m = found.rx_ground_m + paths.rx_height_m
    over_db = p452.least_loss_db(
        frequency_ghz[which],
        paths.distance_km[which],
        tx_top_m - floor_m,
        rx_top_m - floor_m,
        zones[which],
        latitude_deg[which],
        relief_m=found.highest_m - floor_m,
        spacing_km=0.8 * spacing_km,  # a path beyond the horizon has at least five steps, shortened to fit it
        **climate,
    )
    far_slope = np.maximum(found.highest_m - rx_top_m, 0) / _SKYLINE_KM
    direct_slope = np.maximum(tx_top_m - rx_top_m, 0) / paths.distance_km[which]
    slope = np.maximum(found.skyline_m_km, np.maximum(far_slope, direct_slope))
    loss_db[which] = np.minimum(loss_db[which], over_db)
    elevation_deg[which] = np.maximum(elevation_deg[which], np.degrees(np.arctan(slope / 1000)) + _ANGLE_SLACK_DEG)
    return loss_db, elevation_deg


def highest_flat_elevation_deg(paths: Paths, tx_m: Floats, rx_m: Floats) -> Floats:
    """The highest arrival angle over a flat profile, for paths at least so long: P.452's (142a), or the horizon's."""
    radius_km = p452.effective_radius_km(paths.delta_n)
    rise_km = (tx_m - rx_m) / 1000
    # A transmitter below the receiver seems to climb as it recedes, up to this distance.
    distance_km = np.maximum(paths.distance_km, np.sqrt(2 * radius_km * np.maximum(-rise_km, 0)))
    slope = np.maximum(rise_km / distance_km - distance_km / (2 * radius_km), -np.sqrt(0.002 * rx_m / radius_km))
    return np.asarray(np.degrees(np.arctan(slope)) + 1e-9)

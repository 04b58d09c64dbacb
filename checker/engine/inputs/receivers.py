"""A station under one rule: its protected range, its antenna, and each criterion's limit and pointing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from checker.criteria.loader import RuleSet
from checker.criteria.model import Criterion, Rule
from checker.engine.inputs.emitters import to_hz
from checker.engine.options import FLAG, Options
from checker.errors import CheckerError
from checker.hookspecs import AntennaPattern
from checker.radio import antennas
from checker.radio.space.orbits import EARTH_RADIUS_KM, GSO_RADIUS_KM, Orbit, gso_direction
from checker.radio.space.sky import highest_elevation_deg
from checker.radio.space.views import Observer
from checker.records.station import Station

ARC = "GSO"  # the station_id of a rule that protects the geostationary arc
_ASSUMED_HEIGHT_M = 10.0
_SUN_SYNCHRONOUS_DEG = 98.7
_FLIGHT_ELEVATION_DEG = 5.0  # a radiosonde at its longest range
_LONG_TERM_FROM_PERCENT = 20.0
_BOLTZMANN_DBW = -228.599


class Aim(NamedTuple):
    """`ring` is the worst azimuth at the elevation; `worst` and `track` point at it or above it."""

    kind: Literal["omni", "fixed", "ring", "worst", "track"]
    elevation_deg: float = 0.0
    azimuth_deg: float = 0.0


@dataclass(frozen=True)
class Check:
    """A criterion, as it applies to one receiver."""

    criterion: Criterion
    percents: tuple[float, ...]  # 50 where the criterion has none
    limits_db: tuple[float, ...]
    noise_dbw: float  # 0 unless the limit is a ratio to noise; NaN if the noise is not known
    window_hz: float
    aim: Aim


@dataclass(frozen=True)
class Receiver:
    station: Station
    rule: Rule
    platform: str  # ground, air, gso or gso-arc
    pointing: str
    low_hz: float
    high_hz: float
    site: Observer
    height_m: float
    antenna: antennas.Antenna
    tracked: Orbit | None
    checks: tuple[Check, ...]
    flags: int

    @cached_property
    def interferers(self) -> frozenset[str]:
        return frozenset().union(*(check.criterion.interferers for check in self.checks))

    @property
    def aggregate(self) -> bool:
        return self.rule.sharing == "aggregate"


def resolve(stations: Iterable[Station], rules: RuleSet, options: Options) -> tuple[list[Receiver], list[str]]:
    """The receivers, those that need no station last, and warnings. A station that cannot be protected is an error."""
    receivers: list[Receiver] = []
    warnings: list[str] = []
    types = {name.casefold(): name for name in rules.station_types}
    for station in stations:
        if station.station_type.casefold() not in types:
            raise _fault(station, f"station_type {station.station_type!r} is not one of: {', '.join(types.values())}")
        receivers += _receivers(
            station, rules.for_station_type(types[station.station_type.casefold()]), options, warnings
        )
    for rule in rules.for_station_type(None):
        receivers += _receivers(Station(ARC, "", gain_dbi=0.0), [rule], options, warnings)
    return receivers, warnings


def _fault(station: Station, fault: str) -> CheckerError:
    return CheckerError(f"{station.origin}, station {station.station_id!r}: {fault}.")


def _receivers(station: Station, rules: Iterable[Rule], options: Options, warnings: list[str]) -> list[Receiver]:
    found, bands = [], []
    for rule in rules:
        low_hz, high_hz = float(to_hz(rule.band_low_mhz, 1e6)), float(to_hz(rule.band_high_mhz, 1e6))
        if (station.frequency_mhz is None) != (station.bandwidth_khz is None):
            raise _fault(station, "a passband needs both frequency_mhz and bandwidth_khz")
        if station.frequency_mhz is not None and station.bandwidth_khz is not None:
            centre_hz, half_hz = float(to_hz(station.frequency_mhz, 1e6)), float(to_hz(station.bandwidth_khz, 1e3)) / 2
            low_hz, high_hz = max(low_hz, centre_hz - half_hz), min(high_hz, centre_hz + half_hz)
        bands.append(f"{rule.band_low_mhz:g} to {rule.band_high_mhz:g} MHz")
        if high_hz > low_hz:
            found.append(_receiver(station, rule, low_hz, high_hz, options, warnings))
    if not found:
        passband = f"frequency_mhz {station.frequency_mhz:g} and bandwidth_khz {station.bandwidth_khz:g}"
        raise _fault(station, f"the passband ({passband}) lies outside its band, {' and '.join(bands)}")
    return found


def _receiver(
    station: Station, rule: Rule, low_hz: float, high_hz: float, options: Options, warnings: list[str]
) -> Receiver:
    platform = station.platform or rule.receivers[0]
    if (platform in ("ground", "air")) != (rule.receivers[0] in ("ground", "air")):
        raise _fault(
            station, f"platform {platform!r} does not fit {rule.id}, which is for: {', '.join(rule.receivers)}"
        )
    pointing = station.pointing or rule.pointing
    if platform == "gso" and pointing != "omni":
        raise _fault(station, f"pointing {pointing!r} is not for a geostationary receiver, whose gain is constant")
    site, antenna = _site(station, platform), _antenna(station, rule, pointing, options.patterns)
    tracked = _tracked(station, rule) if pointing == "leo" else None

    checks, dropped = [], []
    for criterion in rule.criteria:
        aim = _aim(station, criterion, pointing, antenna, site)
        if aim.kind == "fixed" and aim.elevation_deg < (criterion.min_elevation_deg or -90):
            dropped.append(criterion.name)
            continue
        if tracked and highest_elevation_deg(tracked, site) < aim.elevation_deg + 0.1:
            orbit = f"altitude_km {tracked.perigee_km - EARTH_RADIUS_KM:g}, inclination_deg {tracked.inclination_deg:g}"
            raise _fault(station, f"its satellite ({orbit}) never rises above {aim.elevation_deg:g}° there")
        window_hz = min(float(to_hz(criterion.reference_bandwidth_khz, 1e3)), high_hz - low_hz)
        percents = tuple(point.percent or 50.0 for point in criterion.points)
        limits = [_station_limit_db(station, criterion) if p.level is None else p.level for p in criterion.points]
        limits_db = tuple(round(limit - options.reserve_db, 2) for limit in limits)
        checks.append(Check(criterion, percents, limits_db, _noise_dbw(station, criterion), window_hz, aim))
    if dropped:
        elevation_deg = _fixed(station, site).elevation_deg
        low = f"it points at an elevation of {elevation_deg:.1f}°, below that of {', '.join(dropped)}"
        if not any(check.criterion.min_elevation_deg is not None for check in checks):
            raise _fault(station, f"{low}, so {rule.id} cannot protect it. Check elevation_deg or gso_longitude_deg")
        warnings.append(f"Station {station.station_id}: {low}. Those criteria do not apply to it.")

    conditions = {
        "height-assumed": platform == "ground" and station.height_m is None,
        "measured-pattern": bool(station.measured_pattern),
        "pointing-unknown": pointing == "fixed" and checks[0].aim.kind == "worst",
    }
    flags = sum(FLAG[name] for name, holds in conditions.items() if holds)
    height_m = _ASSUMED_HEIGHT_M if station.height_m is None else max(station.height_m, 1.0)
    return Receiver(
        station, rule, platform, pointing, low_hz, high_hz, site, height_m, antenna, tracked, tuple(checks), flags
    )


def _needed(station: Station, column: str, why: str) -> float:
    if (value := getattr(station, column)) is None:
        raise _fault(station, f"{column} is missing; {why}")
    return float(value)


def _site(station: Station, platform: str) -> Observer:
    if platform == "gso-arc":
        return Observer(math.nan, math.nan, GSO_RADIUS_KM)
    if platform == "gso":
        return Observer(0.0, _needed(station, "gso_longitude_deg", "it says where the receiver is"), GSO_RADIUS_KM)
    latitude, longitude = (
        _needed(station, name, "the station needs a position") for name in ("latitude_deg", "longitude_deg")
    )
    height_m = _needed(station, "height_m", "an airborne receiver needs it") if platform == "air" else 0.0
    return Observer(latitude, longitude, EARTH_RADIUS_KM + height_m / 1000)


def _antenna(station: Station, rule: Rule, pointing: str, patterns: Mapping[str, AntennaPattern]) -> antennas.Antenna:
    if station.measured_pattern:
        if pointing == "omni":
            raise _fault(station, "a pattern_file needs an antenna that points; set pointing")
        peak_dbi = max(gain for _, gain in station.measured_pattern)
        if station.gain_dbi is not None and abs(station.gain_dbi - peak_dbi) > 1:
            raise _fault(station, f"gain_dbi is {station.gain_dbi:g}, but its pattern_file peaks at {peak_dbi:g} dBi")
        return antennas.Antenna(antennas.MeasuredPattern(station.measured_pattern), peak_dbi)
    if station.gain_dbi is None and rule.gain_dbi is not None:
        peak_dbi = rule.gain_dbi
    else:
        peak_dbi = _needed(station, "gain_dbi", f"{rule.id} gives none")
    gain, width = np.array(peak_dbi), np.array(station.beamwidth_deg, dtype=np.float64)
    name = station.pattern or (
        "omni" if antennas.is_omni(gain, width) else "dish" if antennas.is_dish(gain, width) else "sector"
    )
    if name not in patterns:
        raise _fault(station, f"pattern {name!r} is not one of: {', '.join(patterns)}")
    if name == "dish" and peak_dbi < antennas.DIRECTIONAL_FROM_DBI:
        raise _fault(station, f"pattern 'dish' needs a gain_dbi of at least 15, not {peak_dbi:g}")
    pattern = antennas.omni if pointing == "omni" else patterns[name].gain_dbi
    return antennas.Antenna(pattern, float(peak_dbi), float(antennas.usable_beamwidth_deg(width)))


def _tracked(station: Station, rule: Rule) -> Orbit:
    altitude_km = station.altitude_km or rule.altitude_km or _needed(station, "altitude_km", "the antenna tracks")
    inclination_deg = _SUN_SYNCHRONOUS_DEG if station.inclination_deg is None else station.inclination_deg
    return Orbit(EARTH_RADIUS_KM + altitude_km, inclination_deg)


def _fixed(station: Station, site: Observer) -> Aim:
    """Where a fixed antenna points; `worst` if it does not say."""
    if station.azimuth_deg is not None or station.elevation_deg is not None:
        why = "a fixed antenna needs both azimuth_deg and elevation_deg"
        return Aim("fixed", _needed(station, "elevation_deg", why), _needed(station, "azimuth_deg", why))
    if station.gso_longitude_deg is None:
        return Aim("worst")
    azimuth, elevation, _ = gso_direction(
        site.latitude_deg, site.longitude_deg, station.gso_longitude_deg, site.radius_km
    )
    return Aim("fixed", float(elevation), float(azimuth))


def _aim(station: Station, criterion: Criterion, pointing: str, antenna: antennas.Antenna, site: Observer) -> Aim:
    lowest_deg = max(criterion.min_elevation_deg or 0.0, station.min_elevation_deg or 0.0)
    if pointing == "fixed":
        aim = _fixed(station, site)
    elif pointing == "flight":
        long_term = (criterion.points[0].percent or 0) >= _LONG_TERM_FROM_PERCENT
        aim = Aim("ring" if long_term else "worst")
        lowest_deg = max(lowest_deg, _FLIGHT_ELEVATION_DEG)
    else:
        aim = Aim("track")
    if antenna.pattern is antennas.omni:
        return Aim("omni")
    if aim.kind != "fixed" and lowest_deg > 85:
        raise _fault(station, f"min_elevation_deg {lowest_deg:g} is above 85°; for a zenith antenna use pointing fixed")
    return aim if aim.kind == "fixed" else Aim(aim.kind, lowest_deg)


def _station_limit_db(station: Station, criterion: Criterion) -> float:
    """M.1318-1 Annex 1, step 1: the threshold, less the margin, less what the background takes."""
    why = f"{criterion.source} has no level of its own"
    allowed_db = _needed(station, "threshold_dbw_hz", why) - _needed(station, "protection_margin_db", why)
    background_db = -math.inf if station.background_dbw_hz is None else station.background_dbw_hz
    if background_db >= allowed_db - 1e-9:
        raise _fault(
            station, f"background_dbw_hz {background_db:g} leaves nothing of the {allowed_db:g} dBW/Hz allowed"
        )
    return allowed_db + 10 * math.log10(
        (1 - 10 ** ((background_db - allowed_db) / 10)) * criterion.reference_bandwidth_khz * 1e3
    )


def _noise_dbw(station: Station, criterion: Criterion) -> float:
    if criterion.quantity != "i-over-n":
        return 0.0
    if not station.noise_temperature_k:
        return math.nan
    return _BOLTZMANN_DBW + 10 * math.log10(station.noise_temperature_k * criterion.reference_bandwidth_khz * 1e3)

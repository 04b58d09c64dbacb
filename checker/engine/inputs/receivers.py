"""A station under one rule: its protected range, its antenna, and a check for each criterion."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from checker.criteria.loader import RuleSet
from checker.criteria.model import Criterion, Rule
from checker.engine.inputs import aims, checks, wanted
from checker.engine.inputs.checks import Check
from checker.engine.inputs.emitters import to_hz
from checker.engine.inputs.orbits import STALE_DAYS, age_days
from checker.engine.inputs.station_faults import Faults, StationFault, needed
from checker.engine.options import FLAG, Options
from checker.radio.antennas import ISOTROPIC, Antenna
from checker.radio.space.orbits import EARTH_RADIUS_KM, GSO_RADIUS_KM
from checker.radio.space.views import Observer
from checker.records.station import Station

ARC = "GSO"  # the station_id of a rule that protects the geostationary arc
_ASSUMED_HEIGHT_M = 10.0
_ON_EARTH = ("ground", "air")


@dataclass(frozen=True, kw_only=True)
class Receiver:
    station: Station
    rule: Rule
    platform: str  # ground, air, gso or gso-arc
    pointing: str
    low_hz: float
    high_hz: float
    site: Observer
    height_m: float
    antenna: Antenna
    wanted: wanted.Wanted | None  # the satellite that it follows or receives
    checks: tuple[Check, ...]
    flags: int

    @cached_property
    def interferers(self) -> frozenset[str]:
        return frozenset().union(*(check.criterion.interferers for check in self.checks))

    @cached_property
    def windows_hz(self) -> tuple[float, ...]:
        """The distinct widths of its checks' windows."""
        return tuple(dict.fromkeys(check.window_hz for check in self.checks))

    @property
    def aggregate(self) -> bool:
        return self.rule.sharing == "aggregate"

    @property
    def simulated(self) -> bool:
        return self.wanted is not None and self.wanted.elements is not None

    @property
    def at_origin(self) -> bool:
        """0°, 0° is too often a placeholder for anything to pass there."""
        return self.platform in _ON_EARTH and self.site.latitude_deg == self.site.longitude_deg == 0


def resolve(stations: Iterable[Station], rules: RuleSet, options: Options) -> tuple[list[Receiver], list[str]]:
    """The receivers, those that need no station last, and warnings. Stations that cannot be protected are an error."""
    receivers: list[Receiver] = []
    warnings: list[str] = []
    faults, types = Faults(), {name.casefold(): name for name in rules.station_types}
    for station in stations:
        first = len(receivers)
        for name in station.station_type.split(";"):
            with faults.of(station):
                if name.casefold() in types:
                    receivers += _receivers(station, rules.for_station_type(types[name.casefold()]), options, warnings)
                elif name or not station.faults:
                    raise StationFault(f"station_type {name!r} is not one of: {', '.join(types.values())}")
        if station.tracks and not any(receiver.simulated for receiver in receivers[first:]):
            why = "it applies only to a ground station whose percentages are of reception time"
            warnings.append(f"Station {station.station_id}: `tracks` is not used, because {why}.")
    faults.raise_any()
    for rule in rules.for_station_type(None):
        receivers += _receivers(Station(ARC, "", gain_dbi=0.0), [rule], options, warnings)
    return receivers, warnings


def _receivers(station: Station, rules: Iterable[Rule], options: Options, warnings: list[str]) -> list[Receiver]:
    found, bands = [], []
    for rule in rules:
        low_hz, high_hz = float(to_hz(rule.band_low_mhz, 1e6)), float(to_hz(rule.band_high_mhz, 1e6))
        if station.frequency_mhz is not None or station.bandwidth_khz is not None:
            why = "a passband needs both frequency_mhz and bandwidth_khz"
            centre_hz = float(to_hz(needed(station, "frequency_mhz", why), 1e6))
            half_hz = float(to_hz(needed(station, "bandwidth_khz", why), 1e3)) / 2
            low_hz, high_hz = max(low_hz, centre_hz - half_hz), min(high_hz, centre_hz + half_hz)
        bands.append(f"{rule.band_low_mhz:g} to {rule.band_high_mhz:g} MHz")
        if high_hz > low_hz:
            found.append(_receiver(station, rule, low_hz, high_hz, options, warnings))
    if not found:
        passband = f"frequency_mhz {station.frequency_mhz:g} and bandwidth_khz {station.bandwidth_khz:g}"
        raise StationFault(f"the passband ({passband}) lies outside its band, {' and '.join(bands)}")
    return found


def _receiver(
    station: Station, rule: Rule, low_hz: float, high_hz: float, options: Options, warnings: list[str]
) -> Receiver:
    platform, pointing = _platform_and_pointing(station, rule)
    site, antenna = _site(station, platform), aims.antenna_of(station, rule, pointing, options.patterns)
    satellite, stale = None, False
    if station.tracks and platform == "ground" and any(each.time_base == "reception" for each in rule.criteria):
        satellite = wanted.by_element_set(station.tracks, site, options)
        station = replace(station, systems=(*station.systems, station.tracks or ""))
    elif pointing == "leo":
        satellite = wanted.by_orbit(station, rule, site)
    elements = satellite and satellite.elements
    if stale := bool(elements and age_days(elements, options.as_of) > STALE_DAYS):
        old = f"the element set of the satellite that it tracks is over {STALE_DAYS} days from the date of the scan"
        warnings.append(f"Station {station.station_id}: {old}, so the simulated passes may not be the current ones.")

    def check(criterion: Criterion) -> Check:
        window_hz = min(float(to_hz(criterion.reference_bandwidth_khz, 1e3)), high_hz - low_hz)
        flux = criterion.quantity == "pfd" and platform != "gso-arc"
        in_time = elements and criterion.time_base == "reception"
        return Check(
            criterion=criterion,
            percents=tuple(point.percent or 50.0 for point in criterion.points),
            limits_db=checks.limits_db(station, rule, criterion, options.reserve_db),
            noise_dbw=checks.noise_dbw(station, criterion, window_hz),
            window_hz=window_hz,
            aim=aims.Aim("omni", ISOTROPIC) if flux else aims.aim_of(station, criterion, pointing, antenna, site),
            flux=flux,
            reception_from_deg=aims.least_elevation_deg(station, criterion) if in_time else None,
        )

    kept = _applicable(station, rule, [check(criterion) for criterion in rule.criteria], warnings)
    if satellite:
        satellite.must_rise(max(each.reception_from_deg or each.aim.elevation_deg for each in kept))
    conditions = {
        "height-assumed": platform == "ground" and station.height_m is None,
        "measured-pattern": bool(station.measured_pattern),
        "pointing-unknown": pointing == "fixed" and any(each.aim.kind == "worst" for each in kept),
        "stale-orbit": stale,
    }
    return Receiver(
        station=station,
        rule=rule,
        platform=platform,
        pointing=pointing,
        low_hz=low_hz,
        high_hz=high_hz,
        site=site,
        height_m=_ASSUMED_HEIGHT_M if station.height_m is None else max(station.height_m, 1.0),
        antenna=antenna,
        wanted=satellite,
        checks=kept,
        flags=sum(FLAG[name] for name, holds in conditions.items() if holds),
    )


def _platform_and_pointing(station: Station, rule: Rule) -> tuple[str, str]:
    """A rule for receivers on the ground also serves those in the air, and the other way round."""
    platform = station.platform or rule.receivers[0]
    on_earth = any(name in _ON_EARTH for name in rule.receivers)
    if platform not in rule.receivers and not (platform in _ON_EARTH and on_earth):
        raise StationFault(f"platform {platform!r} does not fit {rule.id}, which is for: {', '.join(rule.receivers)}")
    pointing = station.pointing or ("omni" if platform == "gso" and on_earth else rule.pointing)
    if platform == "gso" and pointing != "omni":
        raise StationFault(f"pointing {pointing!r} is not for a geostationary receiver, whose gain is constant")
    return platform, pointing


def _applicable(station: Station, rule: Rule, every: Sequence[Check], warnings: list[str]) -> tuple[Check, ...]:
    """A criterion does not apply to a fixed antenna that points below its elevation."""
    dropped = [
        c for c in every if c.aim.kind == "fixed" and c.aim.elevation_deg < (c.criterion.min_elevation_deg or -90)
    ]
    kept = tuple(check for check in every if check not in dropped)
    if dropped:
        names = ", ".join(check.criterion.name for check in dropped)
        low = f"it points at an elevation of {dropped[0].aim.elevation_deg:.1f}°, below the minimum for {names}"
        if not any(check.criterion.min_elevation_deg is not None for check in kept):
            raise StationFault(f"{low}, so {rule.id} cannot protect it. Check elevation_deg or gso_longitude_deg")
        warnings.append(f"Station {station.station_id}: {low}. Those criteria do not apply to it.")
    return kept


def _site(station: Station, platform: str) -> Observer:
    if platform == "gso-arc":
        return Observer(math.nan, math.nan, GSO_RADIUS_KM)
    if platform == "gso":
        return Observer(0.0, needed(station, "gso_longitude_deg", "it says where the receiver is"), GSO_RADIUS_KM)
    latitude, longitude = (
        needed(station, name, "the station needs a position") for name in ("latitude_deg", "longitude_deg")
    )
    height_m = needed(station, "height_m", "an airborne receiver needs it") if platform == "air" else 0.0
    return Observer(latitude, longitude, EARTH_RADIUS_KM + height_m / 1000)

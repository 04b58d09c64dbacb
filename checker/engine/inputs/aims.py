"""A station's antenna, and where it points under each criterion."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from checker.criteria.model import Criterion, Rule
from checker.engine.inputs.station_faults import StationFault, needed
from checker.hookspecs import AntennaPattern
from checker.radio import antennas
from checker.radio.space.orbits import gso_direction
from checker.radio.space.views import Observer
from checker.records.station import Station

_FLIGHT_ELEVATION_DEG = 5.0  # a radiosonde at its longest range
_LONG_TERM_FROM_PERCENT = 20.0


class Aim(NamedTuple):
    """How an antenna points.

    `omni` has a constant gain. `fixed` has one known direction. `ring` is held at the elevation, on the worst azimuth.
    `worst` is held in the worst direction at or above the elevation. `track` follows a satellite at or above it.
    """

    kind: Literal["omni", "fixed", "ring", "worst", "track"]
    antenna: antennas.Antenna
    elevation_deg: float = 0.0
    azimuth_deg: float = 0.0

    @property
    def held(self) -> bool:
        """Whether the direction is ours to choose, and then stays."""
        return self.kind in ("ring", "worst")


def antenna_of(station: Station, rule: Rule, pointing: str, patterns: Mapping[str, AntennaPattern]) -> antennas.Antenna:
    if station.measured_pattern:
        if pointing == "omni":
            raise StationFault("a pattern_file needs an antenna that points; set pointing")
        peak_dbi = max(gain for _, gain in station.measured_pattern)
        if station.gain_dbi is not None and abs(station.gain_dbi - peak_dbi) > 1:
            raise StationFault(f"gain_dbi is {station.gain_dbi:g}, but its pattern_file peaks at {peak_dbi:g} dBi")
        return antennas.Antenna(antennas.MeasuredPattern(station.measured_pattern), peak_dbi)
    if station.gain_dbi is None and rule.gain_dbi is not None:
        peak_dbi = rule.gain_dbi
    else:
        peak_dbi = needed(station, "gain_dbi", f"{rule.id} gives none")
    gain, width = np.array(peak_dbi), np.array(station.beamwidth_deg, dtype=np.float64)
    name = station.pattern or (
        "omni" if antennas.is_omni(gain, width) else "dish" if antennas.is_dish(gain, width) else "sector"
    )
    if name not in patterns:
        raise StationFault(f"pattern {name!r} is not one of: {', '.join(patterns)}")
    if name == "dish" and peak_dbi < antennas.DIRECTIONAL_FROM_DBI:
        raise StationFault(f"pattern 'dish' needs a gain_dbi of at least 15, not {peak_dbi:g}")
    pattern = antennas.omni if pointing == "omni" else patterns[name].gain_dbi
    return antennas.Antenna(
        pattern, float(peak_dbi), float(np.nan_to_num(antennas.usable_beamwidth_deg(width))) or None
    )


def least_elevation_deg(station: Station, criterion: Criterion) -> float:
    """Of the wanted link. A station may raise the criterion's, but not lower it."""
    return max(criterion.min_elevation_deg or 0.0, station.min_elevation_deg or 0.0)


def aim_of(station: Station, criterion: Criterion, pointing: str, antenna: antennas.Antenna, site: Observer) -> Aim:
    lowest_deg = least_elevation_deg(station, criterion)
    if pointing == "fixed":
        aim = _fixed(station, antenna, site)
    elif pointing == "flight":
        long_term = (criterion.points[0].percent or 0) >= _LONG_TERM_FROM_PERCENT
        aim = Aim("ring" if long_term else "worst", antenna)
        lowest_deg = max(lowest_deg, _FLIGHT_ELEVATION_DEG)
    else:
        aim = Aim("track", antenna)
    if antenna.pattern is antennas.omni:
        return Aim("omni", antenna)
    if aim.kind != "fixed" and lowest_deg > 85:
        raise StationFault(f"min_elevation_deg {lowest_deg:g} is above 85°; for a zenith antenna use pointing fixed")
    return aim if aim.kind == "fixed" else aim._replace(elevation_deg=lowest_deg)


def _fixed(station: Station, antenna: antennas.Antenna, site: Observer) -> Aim:
    """Where a fixed antenna points; `worst` if the station does not say."""
    if station.azimuth_deg is not None or station.elevation_deg is not None:
        why = "a fixed antenna needs both azimuth_deg and elevation_deg"
        return Aim("fixed", antenna, needed(station, "elevation_deg", why), needed(station, "azimuth_deg", why))
    if station.gso_longitude_deg is None:
        return Aim("worst", antenna)
    azimuth, elevation, _ = gso_direction(
        site.latitude_deg, site.longitude_deg, station.gso_longitude_deg, site.radius_km
    )
    return Aim("fixed", antenna, float(elevation), float(azimuth))

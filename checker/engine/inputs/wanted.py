"""The satellite that a station receives."""

import math
from dataclasses import dataclass

from checker.criteria.model import Rule
from checker.engine.inputs.orbits import looked_up
from checker.engine.inputs.station_faults import StationFault, needed
from checker.engine.options import Options
from checker.radio.space import sky
from checker.radio.space.ephemeris import Lost, directions_while_above, passes
from checker.radio.space.orbits import EARTH_RADIUS_KM, Elements, Orbit, orbit_of
from checker.radio.space.views import Observer
from checker.records.station import Station

_SUN_SYNCHRONOUS_DEG = 98.7
_ROUND_UP_TO = 0.02  # of eccentricity


@dataclass(frozen=True)
class Wanted:
    orbit: Orbit
    site: Observer
    elements: Elements | None = None  # given if the station says which satellite it tracks
    days: int = 0  # for which that is simulated

    @property
    def start_jd(self) -> float:
        """00:00 UTC on the day of the epoch."""
        assert self.elements
        return math.floor(self.elements.epoch_jd - 0.5) + 0.5

    def sky(self, lowest_deg: float) -> sky.Sky:
        """Where the antenna points. An orbit that is not round and random is followed in time."""
        if self.elements and (self.orbit.eccentricity > _ROUND_UP_TO or self.orbit.synchronous):
            seen = directions_while_above(self.elements, self.site, self.start_jd, self.days, lowest_deg)
            return sky.observed(seen, lowest_deg)
        return sky.tracking(Orbit(self.orbit.semi_major_km, self.orbit.inclination_deg), self.site, lowest_deg)

    def must_rise(self, lowest_deg: float) -> None:
        orbit = self.orbit
        if self.elements:
            try:
                days = passes(self.elements, self.site, self.start_jd, self.days, lowest_deg)
                steps = sum(len(directions) for _, _, directions in days)
            except Lost as error:
                raise StationFault(f"SGP4 cannot propagate the orbit in `tracks` for {self.days} days") from error
            if not steps:
                raise StationFault(f"the satellite in `tracks` never rises above {lowest_deg:g}° in {self.days} days")
        elif sky.highest_elevation_deg(orbit, self.site) < lowest_deg + 0.1:
            given = f"altitude_km {orbit.perigee_km - EARTH_RADIUS_KM:g}, inclination_deg {orbit.inclination_deg:g}"
            raise StationFault(f"its satellite ({given}) never rises above {lowest_deg:g}° there")


def by_orbit(station: Station, rule: Rule, site: Observer) -> Wanted:
    altitude_km = station.altitude_km or rule.altitude_km or needed(station, "altitude_km", "the antenna tracks")
    inclination_deg = _SUN_SYNCHRONOUS_DEG if station.inclination_deg is None else station.inclination_deg
    return Wanted(Orbit(EARTH_RADIUS_KM + altitude_km, inclination_deg), site)


def by_element_set(number: str, site: Observer, options: Options) -> Wanted:
    elements = looked_up(number, options.catalogue)
    if isinstance(elements, str):
        raise StationFault(f"it tracks {number}, but {elements}")
    return Wanted(orbit_of(elements), site, elements, math.ceil(options.days))

"""What would make one assignment pass. Every remedy is a change with which the engine was run again, and passed."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

from checker.radio.antennas import usable_beamwidth_deg
from checker.radio.constants import LIGHT_M_MHZ
from checker.radio.earth import geodesy
from checker.radio.masks import HARMONICS, SKIRT_WIDTHS
from checker.radio.space.orbits import DOPPLER_SHIFT
from checker.studies.trials import Change, Trials

SEPARATION = "separation"
FARTHEST_KM = 3000.0
LOWEST_ANTENNA_M = 5.0
_LARGEST_DISH_M = 4.6
_MOST_ADDED_GAIN_DB = 15
_HIGHEST_GAIN_DBI = 60.0
_LOWEST_POWER_DBW = -300
_MOST_SEPARATIONS = 3
_CHANNEL_WIDTHS = 24  # tried on each side of the frequency, inside the protected ranges
_EDGES = ("frequency_low_mhz", "frequency_high_mhz")
_CAPPED = ("bandwidth_khz", "height_m", "gain_dbi", "beamwidth_deg", "elevation_deg")


@dataclass(frozen=True)
class Remedy:
    change: str  # a canonical column, or SEPARATION
    value: float | None  # for a separation, in km. None if no value passes
    now: float | None = None  # the value that was applied for
    also: Change = field(default_factory=dict)  # other columns that must change with it
    station_id: str | None = None  # for a separation
    missing_tiles: tuple[str, ...] = ()
    not_tried: str = ""  # why there was no search

    @property
    def values(self) -> Change:
        """Every column that changes."""
        return self.also if self.change == SEPARATION or self.value is None else {self.change: self.value, **self.also}


def dish_diameter_m(gain_dbi: float, frequency_mhz: float) -> float:
    """Radio Regulations Appendix 8, Annex III: 20 log10(D/λ) = G − 7.7."""
    return float(10 ** ((gain_dbi - 7.7) / 20) * LIGHT_M_MHZ / frequency_mhz)


class Remedies:
    """`failing` holds the assignment's findings that do not pass, worst first."""

    def __init__(self, trials: Trials, failing: Sequence[Mapping[str, Any]]) -> None:
        self._trials, self._row, self._failing = trials, trials.row, failing
        self._stations = list(dict.fromkeys(found["station_id"] for found in failing if found["station_id"]))

    def of_power(self, allowed_dbw: float | None) -> Iterator[Remedy]:
        """Only a lower EIRP. `allowed_dbw` is the highest that meets every criterion as a single entry."""
        yield self._with_tiles(self._less_power(allowed_dbw))

    def of_every_kind(self, allowed_dbw: float | None, channels_mhz: Sequence[float] | None) -> Iterator[Remedy]:
        """Each search's result, as soon as it is known. With `channels_mhz`, only those frequencies are tried."""
        yield from self.of_power(allowed_dbw)
        yield self._with_tiles(self._frequency() if channels_mhz is None else self._channel(channels_mhz))
        capped = {remedy.change: remedy for remedy in self._at_caps()}
        yield from map(self._with_tiles, capped.values())
        if self._stations and self._row["platform"] == "ground":
            for column, search in (("height_m", self._lower_antenna), ("gain_dbi", self._larger_antenna)):
                if column not in capped and (remedy := search()):
                    yield self._with_tiles(remedy)
        for station_id in self._stations[:_MOST_SEPARATIONS]:
            yield self._with_tiles(self._separation(station_id))

    def _with_tiles(self, remedy: Remedy) -> Remedy:
        if remedy.value is None:
            return remedy
        return replace(remedy, missing_tiles=self._trials.missing_tiles(remedy.values, self._stations))

    def _least(self, remedy: Callable[[int], Remedy], steps: Iterable[int], most: float = math.inf) -> Remedy | None:
        """Try the rising `steps` until one passes. Then bisect between it and the one before, or 0."""

        def passes(step: int) -> bool:
            return self._trials.passes(remedy(step).values)

        failing = 0
        for step in takewhile(lambda step: step <= most, steps):
            if passes(step):
                return remedy(failing + 1 + bisect_left(range(failing + 1, step), True, key=passes))
            failing = step
        return None

    def _less_power(self, allowed_dbw: float | None) -> Remedy:
        """To 0.1 dB. Where a limit on the transmitter's power or its harmonics is in the way, that power falls too."""
        eirp_dbw, power_dbw = self._row["eirp_dbw"], self._row["power_dbw"]
        found = None
        if ceilings_dbw := [value for value in (eirp_dbw, allowed_dbw) if value is not None]:
            found = self._highest(min(ceilings_dbw), lambda dbw: Remedy("eirp_dbw", dbw, eirp_dbw))
        if not found and power_dbw is not None:

            def weaker(dbw: float) -> Remedy:
                also = {} if eirp_dbw is None else {"eirp_dbw": round(eirp_dbw + dbw - power_dbw, 6)}
                return Remedy("power_dbw", dbw, power_dbw, also)

            found = self._highest(power_dbw, weaker)
        return found or Remedy("eirp_dbw", None)

    def _highest(self, ceiling_dbw: float, remedy: Callable[[float], Remedy]) -> Remedy | None:
        top = math.floor(round(ceiling_dbw * 10, 6))  # in tenths of a dB
        steps = (1, *(8 << n for n in range(9)))
        return self._least(lambda step: remedy((top + 1 - step) / 10), steps, top - 10 * _LOWEST_POWER_DBW)

    def _frequency(self) -> Remedy:
        """The nearest, to 1 kHz. It may lie outside every protected range."""
        (low_hz, high_hz), now_mhz = self._trials.edges_hz, self._row["frequency_mhz"]
        bands_hz = {(receiver.low_hz, receiver.high_hz) for receiver in self._trials.receivers}
        if any("harmonic" in (found["assumptions"] or "").split(";") for found in self._failing):
            bands_hz |= {(start / multiple, end / multiple) for start, end in bands_hz for multiple in HARMONICS}
        bands_hz |= {(rule.band_low_mhz * 1e6, rule.band_high_mhz * 1e6) for rule in self._trials.checks.rules}
        width_khz = (high_hz - low_hz) / 1e3
        step_khz = max(width_khz, 12.5)
        spares_khz = (0, 25, 4e-6 * high_hz, SKIRT_WIDTHS * width_khz + 2e-3 * DOPPLER_SHIFT * high_hz + 1)
        best, most_khz = Remedy("frequency_mhz", None), low_hz / 2e3
        for sign in (1, -1):
            to_clear_hz = [end - low_hz if sign > 0 else high_hz - start for start, end in bands_hz]
            shifts = {math.ceil(hz / 1e3 + spare) for hz in to_clear_hz for spare in spares_khz}
            shifts |= {round(step_khz * n) for n in range(1, _CHANNEL_WIDTHS + 1)}

            def shifted(shift_khz: int, sign: int = sign) -> Remedy:
                return self._on(round(now_mhz + sign * shift_khz / 1e3, 7))

            found = self._least(shifted, sorted(shift for shift in shifts if shift > 0), most_khz)
            if found and found.value and (not best.value or abs(found.value - now_mhz) < abs(best.value - now_mhz)):
                best, most_khz = found, min(most_khz, abs(found.value - now_mhz) * 1e3 + step_khz)
        return best

    def _channel(self, channels_mhz: Sequence[float]) -> Remedy:
        now_mhz = self._row["frequency_mhz"]
        lowest_mhz = now_mhz - self._trials.edges_hz[0] / 1e6  # the emission must stay above 0 Hz
        others = {mhz for mhz in channels_mhz if mhz != now_mhz and mhz > lowest_mhz}
        remedies = map(self._on, sorted(others, key=lambda mhz: (abs(mhz - now_mhz), mhz)))
        return next((each for each in remedies if self._trials.passes(each.values)), Remedy("frequency_mhz", None))

    def _on(self, frequency_mhz: float) -> Remedy:
        now_mhz = self._row["frequency_mhz"]
        edges = {
            name: round(self._row[name] + frequency_mhz - now_mhz, 7) for name in _EDGES if self._row[name] is not None
        }
        return Remedy("frequency_mhz", frequency_mhz, now_mhz, edges)

    def _at_caps(self) -> Iterator[Remedy]:
        """The limit itself, where a rule with no station limits a value such as the bandwidth."""
        columns = {
            (rule.id, criterion.name): criterion.entry.get("column")
            for rule in self._trials.checks.rules
            for criterion in rule.criteria
        }
        for found in self._failing:
            column = columns.get((found["rule_id"], found["criterion"]))
            if column in _CAPPED and found["limit_db"] is not None:
                remedy = Remedy(column, found["limit_db"], self._row[column])
                if self._trials.passes(remedy.values):
                    yield remedy

    def _lower_antenna(self) -> Remedy | None:
        """The highest that passes, in whole metres."""
        now_m = self._row["height_m"]
        if now_m is None or now_m <= LOWEST_ANTENNA_M:
            return None
        top = math.ceil(now_m)
        steps = sorted({math.ceil((top - LOWEST_ANTENNA_M) * n / 12) for n in range(1, 13)})
        found = self._least(lambda step: Remedy("height_m", float(top - step), now_m), steps)
        return found or Remedy("height_m", None)

    def _larger_antenna(self) -> Remedy | None:
        """The least gain that passes at the same EIRP, to 0.5 dB. A higher gain has lower side lobes."""
        row, now_dbi = self._row, self._row["gain_dbi"]
        pointed = row["azimuth_deg"] is not None or row["gso_longitude_deg"] is not None
        if now_dbi is None or not pointed or row["pattern"] == "omni" or row["radius_km"]:
            return None
        for step in range(1, 2 * _MOST_ADDED_GAIN_DB + 1):
            gain_dbi = (math.floor(2 * now_dbi) + step) / 2
            if gain_dbi > _HIGHEST_GAIN_DBI or dish_diameter_m(gain_dbi, row["frequency_mhz"]) > _LARGEST_DISH_M:
                break
            added_db, also = gain_dbi - now_dbi, {}
            if row["power_dbw"] is not None and row["eirp_dbw"] is not None:
                also["power_dbw"] = round(row["power_dbw"] - added_db, 6)
            if not math.isnan(beamwidth_deg := float(usable_beamwidth_deg(row["beamwidth_deg"] or 0))):
                also["beamwidth_deg"] = float(f"{beamwidth_deg * 10 ** (-added_db / 20):.3g}")
            if self._trials.passes((remedy := Remedy("gain_dbi", gain_dbi, now_dbi, also)).values):
                return remedy
        return Remedy("gain_dbi", None)

    def _separation(self, station_id: str) -> Remedy:
        """A place farther from a station, on the same bearing, that passes at every station. To 1 %."""
        none = Remedy(SEPARATION, None, station_id=station_id)
        receiver = next(each for each in self._trials.receivers if each.station.station_id == station_id)
        here = self._row["latitude_deg"], self._row["longitude_deg"]
        if self._row["platform"] == "space" or receiver.platform not in ("ground", "air"):
            return replace(none, not_tried="this is a path to or from space")
        if None in here:
            return replace(none, not_tried="the transmitter's position is missing")
        site = receiver.site.latitude_deg, receiver.site.longitude_deg
        now_km, _, bearing_deg = geodesy.inverse(*here, *site)
        start_km = max(float(now_km), 0.01)

        def farther(steps: int) -> Remedy:
            distance_km = start_km * 1.01**steps
            latitude_deg, longitude_deg = geodesy.forward(*site, bearing_deg, distance_km)
            place = {"latitude_deg": round(float(latitude_deg), 5), "longitude_deg": round(float(longitude_deg), 5)}
            return Remedy(SEPARATION, round(distance_km, 3), round(float(now_km), 3), place, station_id)

        most = math.floor(math.log(FARTHEST_KM / start_km, 1.01))
        return (self._least(farther, [*range(32, most, 32), most]) if most > 0 else None) or none

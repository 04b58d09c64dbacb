"""A criterion as it applies to one station: its limits, its window and its pointing."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from checker.arrays import Floats
from checker.criteria.model import Criterion, Rule
from checker.engine.inputs.aims import Aim
from checker.engine.inputs.station_faults import StationFault, needed
from checker.radio.constants import LIGHT_M_MHZ
from checker.records.station import Station

RARE_BELOW_PERCENT = 1.0
_BOLTZMANN_DBW = -228.599
_FIELD_STRENGTH_DB = 145.76  # dB(µV/m) for 0 dB(W/m²) in free space


@dataclass(frozen=True, kw_only=True)
class Check:
    criterion: Criterion
    percents: tuple[float, ...]  # 50 where the criterion has none
    limits_db: tuple[float, ...]  # in the criterion's unit
    noise_dbw: float  # 0 unless the limit is a ratio to noise; NaN if the noise is not known
    window_hz: float  # the reference bandwidth, or the protected range if that is narrower
    aim: Aim
    flux: bool  # the limit is a flux density or a field strength at the station, and not a power
    reception_from_deg: float | None  # the wanted satellite's least elevation, if time is simulated

    @cached_property
    def limits_dbw(self) -> Floats:
        return np.array([limit_db + self.noise_dbw for limit_db in self.limits_db])

    @property
    def from_space(self) -> bool:
        return "space" in self.criterion.interferers

    @property
    def timed(self) -> bool:
        """Whether the limit has a percentage of time."""
        return self.criterion.time_base not in ("nominal", "peak")

    @property
    def satellites_at_worst(self) -> bool:
        """Whether a satellite counts at its worst position: any flight can meet a pass."""
        return not self.timed or (self.criterion.time_base == "flight" and max(self.percents) < RARE_BELOW_PERCENT)

    def conversion_db(self, frequency_mhz: Floats) -> Floats:
        """From the power at an antenna of 0 dBi, whose effective area is λ²/4π, to the criterion's unit."""
        if not self.flux:
            return np.zeros(len(frequency_mhz))
        flux_db = 10 * np.log10(4 * np.pi * (frequency_mhz / LIGHT_M_MHZ) ** 2)
        return np.asarray(flux_db + _FIELD_STRENGTH_DB * (self.criterion.unit == "dB(uV/m)"))


def limits_db(station: Station, rule: Rule, criterion: Criterion, reserve_db: float) -> tuple[float, ...]:
    margin_db = (station.protection_margin_db or 0.0) if rule.takes_protection_margin else 0.0
    levels = [_own_limit_db(station, criterion) if p.level is None else p.level - margin_db for p in criterion.points]
    return tuple(round(level - reserve_db, 2) for level in levels)


def noise_dbw(station: Station, criterion: Criterion, window_hz: float) -> float:
    """In the same width as the interference."""
    if criterion.quantity != "i-over-n":
        return 0.0
    if not station.noise_temperature_k:
        return math.nan
    return _BOLTZMANN_DBW + 10 * math.log10(station.noise_temperature_k * window_hz)


def _own_limit_db(station: Station, criterion: Criterion) -> float:
    """M.1318-1 Annex 1, step 1: the threshold, less the margin, less what the background takes."""
    why = f"{criterion.source} has no level of its own"
    allowed_db = needed(station, "threshold_dbw_hz", why) - needed(station, "protection_margin_db", why)
    background_db = -math.inf if station.background_dbw_hz is None else station.background_dbw_hz
    if background_db >= allowed_db - 1e-9:
        raise StationFault(f"background_dbw_hz {background_db:g} is not below the {allowed_db:g} dBW/Hz allowed")
    return allowed_db + 10 * math.log10(
        (1 - 10 ** ((background_db - allowed_db) / 10)) * criterion.reference_bandwidth_khz * 1e3
    )

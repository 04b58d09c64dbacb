"""Rules and criteria, as the engine sees them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Quantity = Literal["power", "density", "i-over-n", "pfd"]
TimeBase = Literal["all", "flight", "reception", "peak", "nominal"]
Pointing = Literal["omni", "fixed", "flight", "leo"]


@dataclass(frozen=True)
class Point:
    """A limit and the percentage of time for which it may be exceeded."""

    percent: float | None  # None for a peak or nominal level
    level: float | None  # None where the station brings the limit


@dataclass(frozen=True)
class Criterion:
    name: str
    source: str  # Recommendation, edition and table
    quantity: Quantity  # `density`: the station's threshold, margin and background give the limit
    unit: str
    points: tuple[Point, ...]  # one, or several for an interpolated criterion
    time_base: TimeBase
    reference_bandwidth_khz: float
    interferers: frozenset[str]  # of ground, air, space
    free_space_in_line_of_sight: bool = False  # M.1318-1's path model: the usual loss applies only past the horizon
    min_elevation_deg: float | None = None
    if_exceeded: Literal["violation", "study"] = "violation"
    meant_for_services: frozenset[str] = frozenset()  # where `service` names another one, exceeding is `study`
    derivation: Mapping[str, float] = field(default_factory=dict)
    note: str = ""
    oddity: str = ""  # an inconsistency in the source, which is shown and not corrected


@dataclass(frozen=True)
class Rule:
    id: str
    title: str
    source: str
    station_type: str | None  # None: it protects the geostationary arc, and needs no station
    band_low_mhz: float
    band_high_mhz: float
    receivers: tuple[str, ...]  # of ground, air, gso, gso-arc; the first is the default platform
    pointing: Pointing
    sharing: Literal["aggregate", "single-entry"]
    criteria: tuple[Criterion, ...]
    gain_dbi: float | None = None
    altitude_km: float | None = None
    excludes_pulsed: bool = False
    excluded_services: frozenset[str] = frozenset()
    counts_unwanted_emissions: bool = False
    replaces: tuple[str, ...] = ()
    note: str = ""
    file: str = ""
    equivalent_pfd_below_dbi: float | None = None  # below this gain, levels may be stated as flux densities
    takes_protection_margin: bool = False  # a station's protection_margin_db lowers every level


@dataclass(frozen=True)
class StationlessCriterion:
    name: str
    source: str
    interferers: frozenset[str]
    if_exceeded: Literal["violation", "study"]
    meant_for_services: frozenset[str]
    note: str
    entry: Mapping[str, Any]  # as it is in the file, with the keys of its kind


@dataclass(frozen=True)
class StationlessRule:
    """A rule of any kind but `interference`. Its `CheckKind` checks each assignment alone."""

    id: str
    kind: str
    title: str
    source: str
    band_low_mhz: float
    band_high_mhz: float
    criteria: tuple[StationlessCriterion, ...]
    replaces: tuple[str, ...]
    note: str
    file: str
    entry: Mapping[str, Any]  # as it is in the file


AnyRule = Rule | StationlessRule
INTERFERENCE = "interference"  # the kind of a `Rule`
PLATFORMS = ("ground", "air", "space")


@dataclass(frozen=True)
class EmissionMask:
    """A ceiling on an emission outside its own channel.

    The attenuation is in dB below the density in the channel. It is 0 before the first point, linear between the
    points, and held after the last.
    """

    id: str
    source: str
    note: str
    offset_unit: Literal["khz", "percent"]  # `percent` is of the emission's bandwidth
    points: tuple[tuple[float, float], ...]  # the offset from the centre (rising), and the attenuation in dB
    harmonics_below_carrier_db: float = 70.0
    harmonics_floor_dbw: float = -43.0  # a harmonic need not be weaker than this

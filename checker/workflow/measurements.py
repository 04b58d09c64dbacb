"""Whether measured levels meet a station's criteria."""

import math
import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Texts
from checker.criteria.model import Criterion, Point, Rule
from checker.errors import CheckerError
from checker.records.chunks import one_of
from checker.records.columns import Column
from checker.records.station import Station
from checker.sources.origin import InputInfo
from checker.sources.tables import read_table
from checker.workflow.notices import Check

_COLUMNS = (
    Column("station_id", "text", required=True),
    Column("level_dbw", "number", required=True),
    Column("bandwidth_khz", "number"),
    Column("rbw_khz", "number"),
    Column("frequency_mhz", "number"),
    Column("time", "text"),
    Column("elevation_deg", "number"),
    Column("flight_id", "text"),
)
_BOLTZMANN_DBW_K_HZ = -228.6
_EQUAL_DB = 1e-6
_QUALIFIER = re.compile(r"freq|band ?width|bw(\b|_)", re.IGNORECASE)
_VIDEO = re.compile(r"vbw|video", re.IGNORECASE)  # it smooths the trace, and does not change the level's bandwidth


class Samples(NamedTuple):
    """One station's samples. A missing number is NaN, and a missing flight is empty."""

    level_dbw: Floats
    bandwidth_khz: Floats
    elevation_deg: Floats
    frequency_mhz: Floats
    flight_id: Texts

    @classmethod
    def none(cls) -> "Samples":
        return cls(np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty(0, object))


def read_measurements(source: Any, station_ids: Collection[str]) -> tuple[dict[str, Samples], list[str], InputInfo]:
    """The samples of each station, warnings about them, and the file's InputInfo."""
    table, info = read_table(source, _COLUMNS, "measurements")
    for header in info.unused_columns:
        needed = ["frequency_mhz"] if "freq" in header.lower() else ["bandwidth_khz", "rbw_khz"]
        is_lacking = all(table[name].null_count == table.num_rows for name in needed)
        if _QUALIFIER.search(header) and not _VIDEO.search(header) and is_lacking:
            raise CheckerError(
                f"{info.name}: the column {header!r} may change what the levels mean. "
                f"Rename it to {needed[0]} if that is what it holds, or delete it."
            )
    for name, wrong, fault in (
        ("station_id", pc.invert(one_of(table["station_id"], station_ids)), "is not in the stations file"),
        ("bandwidth_khz", pc.less_equal(table["bandwidth_khz"], 0), "is not above 0"),
        ("rbw_khz", pc.not_equal(table["rbw_khz"], table["bandwidth_khz"]), "differs from the row's bandwidth_khz"),
    ):
        if (row := pc.index(wrong, True).as_py()) >= 0:
            raise CheckerError(f"{info.name}, row {row + 1}: {name} {table[name][row].as_py()!r} {fault}.")
    numbers = {name: np.asarray(table[name]) for name in Samples._fields[:-1]}
    numbers["bandwidth_khz"] = np.fmax(numbers["bandwidth_khz"], np.asarray(table["rbw_khz"]))
    columns = list(numbers.values())
    columns.append(np.asarray(table["flight_id"].fill_null("")))
    samples = {name: Samples(*(column[rows] for column in columns)) for name, rows in _split(table["station_id"])}
    return samples, [*info.warnings, *_warnings(table, info)], info


def _warnings(table: pa.Table, info: InputInfo) -> Iterator[str]:
    if info.unused_columns:
        yield f"Columns of {info.name} that were not used: {', '.join(info.unused_columns)}."
    timed = table.select(["station_id", "flight_id", "time"]).filter(table["time"].is_valid())
    if repeats := timed.num_rows - timed.group_by(timed.column_names).aggregate([]).num_rows:
        yield f"Samples in {info.name} that repeat another's time: {repeats:,}. Each is counted as equally spaced."


def _split(labels: pa.Array | pa.ChunkedArray) -> Iterator[tuple[str, Indices]]:
    """Each label, in order of appearance, with the indices of its rows."""
    names = pc.unique(labels)
    codes = np.asarray(pc.index_in(labels, value_set=names), np.int64)
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    return zip(names.to_pylist(), rows[:-1], strict=True)


def measurement_checks(station: Station, rule: Rule, samples: Samples) -> Iterator[Check]:
    low_mhz, high_mhz = _protected_range(station, rule)
    elsewhere = (samples.frequency_mhz < low_mhz) | (samples.frequency_mhz > high_mhz)
    for criterion in rule.criteria:
        width_khz = criterion.reference_bandwidth_khz
        level_dbw = samples.level_dbw + 10 * np.log10(width_khz / np.nan_to_num(samples.bandwidth_khz, nan=width_khz))
        counted = ~(samples.elevation_deg < (criterion.min_elevation_deg or -90)) & ~elsewhere
        limits = _limits(station, criterion)
        if isinstance(limits, str):
            yield Check(criterion.name, "unassessed", f"{limits} is missing.")
            continue
        flights: list[tuple[str, Indices]] = [("", np.arange(len(level_dbw)))]
        if criterion.time_base == "flight" and len(level_dbw):
            flights = list(_split(pa.array(samples.flight_id, pa.string())))
        for flight_id, rows in flights:
            kept = rows[counted[rows]]
            check = _at_worst_frequency(level_dbw[kept], samples.frequency_mhz[kept], limits, criterion)
            check = check._replace(flight_id=flight_id or None)
            remarks = list(_remarks(samples.elevation_deg[rows], criterion))
            if outside := np.count_nonzero(elsewhere[rows]):
                remarks.append(f"Left out, as their frequency is outside {low_mhz:g} to {high_mhz:g} MHz: {outside:,}.")
            if check.verdict == "pass" and criterion.time_base == "flight" and not flight_id and check.exceeded_percent:
                check = check._replace(verdict="unassessed")
                remarks.append("The percentage is of each flight, and flight_id is missing.")
            if check.verdict == criterion.if_exceeded and rule.sharing == "single-entry":
                remarks.append(f"The limit is for one source alone ({', '.join(sorted(criterion.interferers))}).")
            yield check._replace(detail=" ".join([check.detail, *remarks]))


def _protected_range(station: Station, rule: Rule) -> tuple[float, float]:
    """The part of the rule's band that is inside the station's passband, in MHz."""
    if station.frequency_mhz is None or station.bandwidth_khz is None:
        return rule.band_low_mhz, rule.band_high_mhz
    half_mhz = station.bandwidth_khz / 2000
    low_mhz, high_mhz = round(station.frequency_mhz - half_mhz, 9), round(station.frequency_mhz + half_mhz, 9)
    return max(low_mhz, rule.band_low_mhz), min(high_mhz, rule.band_high_mhz)


def _limits(station: Station, criterion: Criterion) -> tuple[Point, ...] | str:
    """The criterion's points in dBW, or the station's column that they lack."""
    if criterion.quantity == "density":  # a measurement includes the background, so none is taken off
        if station.threshold_dbw_hz is None or station.protection_margin_db is None:
            return "threshold_dbw_hz or protection_margin_db"
        return (Point(None, station.threshold_dbw_hz - station.protection_margin_db),)
    if criterion.quantity == "i-over-n":
        if not station.noise_temperature_k:
            return "noise_temperature_k"
        kelvin_hz = station.noise_temperature_k * criterion.reference_bandwidth_khz * 1e3
        noise_dbw = _BOLTZMANN_DBW_K_HZ + 10 * math.log10(kelvin_hz)
        return tuple(Point(point.percent, (point.level or 0) + noise_dbw) for point in criterion.points)
    return criterion.points


def _at_worst_frequency(
    level_dbw: Floats, frequency_mhz: Floats, limits: tuple[Point, ...], criterion: Criterion
) -> Check:
    """The check of all samples. In a sweep, quiet frequencies must not hide one that exceeds the criterion."""
    check = _judged(level_dbw, limits, criterion)
    if check.verdict == criterion.if_exceeded:
        return check
    loud = level_dbw > min(point.level or 0.0 for point in limits) + _EQUAL_DB
    order = np.argsort(frequency_mhz, kind="stable")
    frequencies = np.unique(frequency_mhz[loud & ~np.isnan(frequency_mhz)])
    starts, ends = (np.searchsorted(frequency_mhz[order], frequencies, side) for side in ("left", "right"))
    for frequency, start, end in zip(frequencies, starts, ends, strict=True):
        if 1 < end - start < len(level_dbw):
            alone = _judged(level_dbw[order[start:end]], limits, criterion)
            if alone.verdict == criterion.if_exceeded:
                return alone._replace(detail=f"At {frequency:.10g} MHz, {alone.detail}")
    return check


def _judged(level_dbw: Floats, limits: tuple[Point, ...], criterion: Criterion) -> Check:
    """The check at the worst of the criterion's points."""
    checks = [_at_point(level_dbw, point, criterion) for point in limits]
    order = (criterion.if_exceeded, "unassessed", "pass")
    return min(checks, key=lambda c: (order.index(c.verdict), -(c.exceeded_percent or 0) / (c.allowed_percent or 1)))


def _at_point(level_dbw: Floats, point: Point, criterion: Criterion) -> Check:
    """A peak or nominal level allows no sample above it."""
    count, allowed, limit_dbw = len(level_dbw), point.percent or 0.0, point.level or 0.0
    if not count:
        return Check(criterion.name, "unassessed", "There are no samples.", allowed_percent=allowed)
    over = int(np.count_nonzero(level_dbw > limit_dbw + _EQUAL_DB))
    needed = math.ceil(round(100 / allowed, 6)) if allowed else 1
    detail = f"{over:,} of {count:,} samples exceed {round(limit_dbw, 2):g} dBW"
    detail += f" in {criterion.reference_bandwidth_khz:g} kHz."
    verdict: str = criterion.if_exceeded if over > round(count * allowed / 100, 6) else "pass"
    if count < needed:
        verdict, detail = "unassessed", f"{detail} {allowed:g} % needs at least {needed:,} samples."
    return Check(criterion.name, verdict, detail, None, round(100 * over / count, 6), allowed)


def _remarks(elevation_deg: Floats, criterion: Criterion) -> Iterator[str]:
    if least_deg := criterion.min_elevation_deg:
        if below := np.count_nonzero(elevation_deg < least_deg):
            yield f"Left out, as below {least_deg:g} degrees: {below:,}."
        if unknown := np.count_nonzero(np.isnan(elevation_deg)):
            yield f"Counted with no elevation: {unknown:,}."

"""Whether measured levels meet a station's criteria."""

import math
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices
from checker.criteria.model import Criterion, Point, Rule
from checker.records.station import Station
from checker.workflow.notices import Check
from checker.workflow.samples import Samples, rows_by_label

_BOLTZMANN_DBW_K_HZ = -228.6
_EQUAL_DB = 1e-6


def measurement_checks(station: Station, rule: Rule, samples: Samples) -> Iterator[Check]:
    low_mhz, high_mhz = _protected_range(station, rule)
    elsewhere = (samples.frequency_mhz < low_mhz) | (samples.frequency_mhz > high_mhz)
    for criterion in rule.criteria:
        width_khz = criterion.reference_bandwidth_khz
        level_dbw = samples.level_dbw + 10 * np.log10(width_khz / np.nan_to_num(samples.bandwidth_khz, nan=width_khz))
        counted = ~(samples.elevation_deg < (criterion.min_elevation_deg or -90)) & ~elsewhere
        limits = _limits(station, rule, criterion)
        if isinstance(limits, str):
            yield Check(criterion.name, "unassessed", limits)
            continue
        flights: list[tuple[str, Indices]] = [("", np.arange(len(level_dbw)))]
        if criterion.time_base == "flight" and len(level_dbw):
            flights = list(rows_by_label(pa.array(samples.flight_id, pa.string())))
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


def _limits(station: Station, rule: Rule, criterion: Criterion) -> tuple[Point, ...] | str:
    """The criterion's points in dBW, or why they cannot be given."""
    if criterion.quantity == "pfd":
        return f"The limit is in {criterion.unit}, and cannot be compared with a level at the antenna's output."
    if criterion.quantity == "density":  # a measurement includes the background, so none is taken off
        if station.threshold_dbw_hz is None or station.protection_margin_db is None:
            return "threshold_dbw_hz or protection_margin_db is missing."
        return (Point(None, station.threshold_dbw_hz - station.protection_margin_db),)
    offset_db = -(station.protection_margin_db or 0) if rule.takes_protection_margin else 0
    if criterion.quantity == "i-over-n":
        if not station.noise_temperature_k:
            return "noise_temperature_k is missing."
        kelvin_hz = station.noise_temperature_k * criterion.reference_bandwidth_khz * 1e3
        offset_db += _BOLTZMANN_DBW_K_HZ + 10 * math.log10(kelvin_hz)
    return tuple(Point(point.percent, (point.level or 0) + offset_db) for point in criterion.points)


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

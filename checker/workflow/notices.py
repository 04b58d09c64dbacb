"""Whether a station's notice claims no more than its rule gives."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from checker.criteria.model import Criterion, Rule
from checker.radio.space.orbits import gso_direction
from checker.records.station import Station

GAIN_TOLERANCE_DB = 3.0
LEVEL_TOLERANCE_DB = 0.05  # a level restated in another bandwidth is rounded to 0.1 dB
_LONG_TERM_PERCENT = 1.0  # SA.1164-4 Note 5 puts the short term below it
_EDGE_MHZ = 1e-6


class Check(NamedTuple):
    check: str
    verdict: str
    detail: str
    flight_id: str | None = None
    exceeded_percent: float | None = None
    allowed_percent: float | None = None


def notice_checks(station: Station, rule: Rule) -> Iterator[Check]:
    timed = [item for item in rule.criteria if item.quantity == "power" and item.name != "interpolated"]
    long = [item for item in timed if (item.points[0].percent or 100) >= _LONG_TERM_PERCENT]
    short = [item for item in timed if item not in long]
    yield _declared("declared-long-term", station.declared_long_term_dbw, station.declared_bandwidth_khz, long)
    yield _declared("declared-short-term", station.declared_short_term_dbw, station.declared_bandwidth_khz, short)
    yield _passband(station, rule)
    yield from _pointing(station, rule)
    yield _gain(station, rule)
    if any(item.quantity == "density" for item in rule.criteria):
        yield _allowance(station)


def _declared(check: str, level_dbw: float | None, bandwidth_khz: float | None, criteria: list[Criterion]) -> Check:
    """A notice does not say which of several levels it means, so only one below them all is a violation."""
    if level_dbw is None:
        return Check(check, "not-applicable", "No level is declared.")
    if not criteria:
        return Check(check, "unassessed", f"The rule has no level to compare with the declared {level_dbw:g} dBW.")
    compared = []
    for criterion in criteria:
        width_khz, due_dbw = criterion.reference_bandwidth_khz, criterion.points[0].level or 0
        restated_dbw = level_dbw + 10 * math.log10(width_khz / (bandwidth_khz or width_khz))
        compared.append((round(restated_dbw - due_dbw, 2), restated_dbw, due_dbw, criterion))
    above_db, restated_dbw, due_dbw, strictest = max(compared, key=lambda entry: entry[0])
    given = f"{round(restated_dbw, 2):g} dBW in {strictest.reference_bandwidth_khz:g} kHz"
    if bandwidth_khz not in (None, strictest.reference_bandwidth_khz):
        given = f"{level_dbw:g} dBW in {bandwidth_khz:g} kHz, which is {given},"
    due = f"the {strictest.name} level of {due_dbw:g} dBW ({strictest.source})"
    if above_db < -LEVEL_TOLERANCE_DB:
        excess = f"{-above_db:g} dB below {due}, so it claims more protection than the rule gives"
        return Check(check, "violation", f"The declared {given} is {excess}.")
    laxer = ", ".join(entry[3].name for entry in compared if entry[0] < -LEVEL_TOLERANCE_DB)
    remark = f" It cannot be claimed for {laxer}." if laxer else ""
    return Check(check, "pass", f"The declared {given} is not below {due}.{remark}")


def _passband(station: Station, rule: Rule) -> Check:
    band = f"the band {rule.band_low_mhz:.10g}-{rule.band_high_mhz:.10g} MHz"
    if station.frequency_mhz is None:
        return Check("passband", "not-applicable", f"No passband is given, so all of {band} is protected.")
    half_mhz = (station.bandwidth_khz or 0) / 2e3
    low_mhz, high_mhz = station.frequency_mhz - half_mhz, station.frequency_mhz + half_mhz
    inside = low_mhz >= rule.band_low_mhz - _EDGE_MHZ and high_mhz <= rule.band_high_mhz + _EDGE_MHZ
    apart = high_mhz <= rule.band_low_mhz or low_mhz >= rule.band_high_mhz
    where = "inside" if inside else "outside" if apart else "partly outside"
    return Check("passband", "pass" if inside else "study", f"{low_mhz:.10g}-{high_mhz:.10g} MHz is {where} {band}.")


def _pointing(station: Station, rule: Rule) -> Iterator[Check]:
    """An azimuth and elevation count only for a fixed antenna: registers give placeholders for the others."""
    elevations = {"min_elevation_deg": station.min_elevation_deg}
    fixed = (station.pointing or rule.pointing) == "fixed"
    if fixed:
        elevations["elevation_deg"] = station.elevation_deg
    if station.gso_longitude_deg is not None and (station.platform or rule.receivers[0]) != "gso":
        satellite = f"The geostationary satellite at longitude {station.gso_longitude_deg:g}"
        if station.latitude_deg is None or station.longitude_deg is None:
            yield Check("gso-visible", "unassessed", "latitude_deg or longitude_deg is missing.")
        else:
            seen_deg = float(gso_direction(station.latitude_deg, station.longitude_deg, station.gso_longitude_deg)[1])
            verdict, side = ("study", "below") if seen_deg < 0 else ("pass", "above")
            yield Check("gso-visible", verdict, f"{satellite} is {abs(seen_deg):.1f} degrees {side} the horizon.")
            elevations["The satellite's elevation"] = seen_deg if fixed else None
    yield _elevation({name: value for name, value in elevations.items() if value is not None}, rule)


def _elevation(given: dict[str, float], rule: Rule) -> Check:
    conditions = {item.name: item.min_elevation_deg for item in rule.criteria if item.min_elevation_deg is not None}
    if not conditions:
        return Check("elevation", "not-applicable", "The rule has no elevation condition.")
    if not given:
        return Check("elevation", "not-applicable", "No minimum or fixed elevation is given.")
    name = min(given, key=given.__getitem__)
    stated = f"{name} is {round(given[name], 2):g} degrees"
    if unmet := [f"{criterion} ({least:g})" for criterion, least in conditions.items() if given[name] < least]:
        return Check("elevation", "study", f"{stated}, below the condition of {', '.join(unmet)}.")
    return Check("elevation", "pass", f"{stated}, not below {max(conditions.values()):g}.")


def _gain(station: Station, rule: Rule) -> Check:
    if station.gain_dbi is None and rule.gain_dbi is None:
        return Check("gain", "unassessed", "gain_dbi is missing, and the rule gives none.")
    if station.gain_dbi is None:
        return Check("gain", "not-applicable", f"No gain is given, so the rule's {rule.gain_dbi:g} dBi applies.")
    if rule.gain_dbi is None or all(item.quantity == "density" for item in rule.criteria):
        return Check("gain", "not-applicable", "The rule's levels are not derived for one gain.")
    apart_db = round(abs(station.gain_dbi - rule.gain_dbi), 6)
    detail = f"The gain is {station.gain_dbi:g} dBi, and the levels were derived for {rule.gain_dbi:g} dBi."
    return Check("gain", "study" if apart_db > GAIN_TOLERANCE_DB else "pass", detail)


def _allowance(station: Station) -> Check:
    """M.1318-1 Annex 1: the threshold less the margin must leave room above the background."""
    if station.threshold_dbw_hz is None or station.protection_margin_db is None:
        return Check("allowance", "unassessed", "threshold_dbw_hz or protection_margin_db is missing.")
    total = station.threshold_dbw_hz - station.protection_margin_db
    detail = f"The threshold less the margin is {total:g} dB(W/Hz)"
    if station.background_dbw_hz is not None and station.background_dbw_hz >= total:
        return Check("allowance", "study", f"{detail}. The background alone is {station.background_dbw_hz:g}.")
    return Check("allowance", "pass", f"{detail}.")

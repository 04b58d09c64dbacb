"""An assignment's findings and remedies as text, line by line."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from checker.engine.results.tables import VERDICTS
from checker.reports.text.assumptions import explained
from checker.reports.text.layout import bandwidth, columns, printable, wrapped
from checker.reports.text.wording import TIME_BASES
from checker.studies.remedies import Place

Row = Mapping[str, Any]


def worst_first(findings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(findings, key=lambda found: (VERDICTS.index(found["verdict"]), found["margin_db"] or 0))


def heading(row: Row, findings: Sequence[Row]) -> str:
    frequency = row["frequency_mhz"] and f"{row['frequency_mhz']:.10g} MHz"
    details = ", ".join(filter(None, [f"row {row['row']}", row["licensee"], frequency]))
    lines = wrapped(f"{row['assignment_id']} ({details}): {row['verdict']}; {row['reason']}.")
    if row["verdict"] == "pass" and not findings:
        lines.append("It passes by more than 10 dB everywhere. To see its budgets, scan with --all-pairs.")
    return "\n".join([*lines, ""])


def budget(finding: Row, summary: Row) -> str:
    if finding["station_id"] is None:
        return _without_station(finding, summary)
    receiver, criterion = next(
        (receiver, criterion)
        for receiver in summary["receivers"]
        for criterion in receiver["criteria"]
        if (receiver["station_id"], receiver["rule_id"], criterion["criterion"])
        == (finding["station_id"], finding["rule_id"], finding["criterion"])
    )
    title = "{station_id}, {criterion} ({rule_id}; {source}): {verdict}".format_map(finding)
    lines = [printable(title), *columns(list(_terms(finding, receiver, criterion)), right={1})]
    if finding["verdict"] != "pass" and not finding["reason"] and not (finding["margin_db"] or 0) < 0:
        lines.append("  It meets the criterion alone, but must give way for the sum of all sources to meet it.")
    remarks = [f"Not assessed: {finding['reason']}." if finding["reason"] else ""]
    remarks += _remarks(finding)
    if reserve_db := summary["options"]["reserve_db"]:
        remarks.append(f"The limit is {reserve_db:g} dB below the criterion's (--reserve-db).")
    return "\n".join([*lines, *(line for remark in remarks for line in wrapped(remark, "  ")), ""])


def _without_station(finding: Row, summary: Row) -> str:
    rule = next(rule for rule in summary["stationless_rules"] if rule["rule_id"] == finding["rule_id"])
    criterion = next(each for each in rule["criteria"] if each["criterion"] == finding["criterion"])
    unit, reference_khz = finding["unit"] or "", finding["reference_bandwidth_khz"]
    terms = (  # label, column, sign and unit
        ("EIRP", "eirp_dbw", 1, "dBW"),
        (f"Share of the emission in {bandwidth(reference_khz or 0)}", "bandwidth_db", 1, "dB"),
        (f"Spreading loss over {finding['distance_km'] or 0:,.2f} km", "path_loss_db", -1, "dB"),
        ("= Value", "level_db", 1, unit),
        ("Limit", "limit_db", 1, unit),
        ("Margin", "margin_db", 1, "dB"),
        ("Highest EIRP for this criterion alone", "max_eirp_dbw", 1, "dBW"),
    )
    table = [
        (label, format(sign * finding[column] + 0.0, "+.2f" if shown.startswith("dB") else ".10g"), shown)
        for label, column, sign, shown in terms
        if finding[column] is not None
    ]
    opening = "Not assessed" if finding["verdict"] == "unassessed" else "Check"
    remarks = [f"{opening}: {finding['reason']}." if finding["reason"] else "", *_remarks(finding)]
    remarks += [f"Note: {note}" for note in (criterion["note"], rule["note"]) if note]
    title = printable("{rule_id}, {criterion} ({source}): {verdict}".format_map(finding))
    return "\n".join(
        [title, *columns(table, right={1}), *(line for text in remarks for line in wrapped(text, "  ")), ""]
    )


def _remarks(finding: Row) -> list[str]:
    assumed = [f"Assumed ({word}): {explained(word)}" for word in (finding["assumptions"] or "").split(";") if word]
    return [f"Waived: {finding['waiver']}" if finding.get("waiver") else "", *assumed]


def _terms(finding: Row, receiver: Row, criterion: Row) -> Iterator[tuple[str, str, str]]:
    width, unit = bandwidth(finding["reference_bandwidth_khz"]), finding["unit"]
    path = f"{finding['model']}, {finding['distance_km'] or 0:,.2f} km"
    if finding["overlap_low_mhz"]:
        path += f" at {(finding['overlap_low_mhz'] + finding['overlap_high_mhz']) / 2:.10g} MHz"
    moving = "orbits-independent" in (finding["assumptions"] or "")
    statistic = receiver["pointing"] == "leo" or (moving and receiver["pointing"] != "omni")
    unwanted = "unwanted-emission" in (finding["assumptions"] or "")
    time = f" for {finding['percent']:g} % {TIME_BASES.get(criterion['time_base'], '')}" if finding["percent"] else ""
    terms = (  # label, column, sign, unit, and whether it is shown when zero
        ("Unwanted EIRP in 1 MHz" if unwanted else "EIRP", "eirp_dbw", 1, "dBW", True),
        ("Number of transmitters", "count_db", 1, "dB", False),
        (f"Share of the emission in {width}", "bandwidth_db", 1, "dB", True),
        ("Transmitter's antenna toward the station", "tx_pattern_db", 1, "dB", True),
        (f"Path loss ({path})", "path_loss_db", -1, "dB", True),
        ("Site shielding", "shielding_db", -1, "dB", False),
        (
            "Station's equivalent gain, over all geometries" if statistic else "Station's gain",
            "rx_gain_dbi",
            1,
            "dBi",
            True,
        ),
        (f"Noise in {width}", "noise_dbw", -1, "dBW", False),
        (f"= Level exceeded{time}" if time else "= Level", "level_db", 1, unit, True),
        ("Limit", "limit_db", 1, unit, True),
        ("Margin", "margin_db", 1, "dB", True),
        ("Highest EIRP for this criterion alone", "max_eirp_dbw", 1, "dBW", True),
    )
    for label, column, sign, shown_unit, always in terms:
        if finding[column] is not None and (always or finding[column]):
            yield label, f"{sign * finding[column] + 0.0:+.2f}", shown_unit


def eirp_remedy(eirp_dbw: float | None, now_dbw: float | None) -> str:
    if eirp_dbw is None:
        return "  EIRP: none passes."
    return f"  EIRP: at most {eirp_dbw:.1f} dBW" + (
        "." if now_dbw is None else f", which is {now_dbw - eirp_dbw:.1f} dB less."
    )


def frequency_remedy(frequency_mhz: float | None, now_mhz: float) -> str:
    if frequency_mhz is None:
        return "  Frequency: none nearby passes."
    shift = f"{abs(frequency_mhz - now_mhz):.6g} MHz {'higher' if frequency_mhz > now_mhz else 'lower'}"
    return f"  Frequency: {frequency_mhz:.10g} MHz, which is {shift}. Allocations and channel plans are not checked."


def separation_remedy(station_id: str, place: Place) -> str:
    where = f"{place.latitude_deg:.5f}, {place.longitude_deg:.5f}"
    return printable(
        f"  Separation from {station_id}: {place.distance_km:,.1f} km on the same bearing ({where}) passes there."
    )


def no_separation(station_id: str, why: str) -> str:
    return printable(f"  Separation from {station_id}: {why}.")

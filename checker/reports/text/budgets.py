"""An assignment's findings as link budgets, for `explain` and the letter."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from checker.engine.results.tables import VERDICTS
from checker.reports.text.assumptions import explained
from checker.reports.text.layout import bandwidth, columns, printable, wrapped
from checker.reports.text.wording import TIME_BASES, criterion_words
from checker.workflow.sums import place_of

Row = Mapping[str, Any]
Term = tuple[str, str, str]  # label, value and unit

_FLUX_UNITS = ("dB(W/m2)", "dB(uV/m)")
_SECOND_READINGS = {
    "skirt": "This budget is for the emission's skirt, outside its channel. The level is an upper bound.",
    "harmonic": "This budget is for a harmonic of the emission. The level is an upper bound.",
    "doppler-shift": "This budget is for the emission at its worst Doppler shift. The level is an upper bound.",
}


@dataclass(frozen=True)
class Budget:
    title: str
    terms: list[Term]
    remarks: list[str]
    assumptions: dict[str, str]  # each word, and what it means


def worst_first(findings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(findings, key=lambda found: (VERDICTS.index(found["verdict"]), found["margin_db"] or 0))


def gives_way(finding: Row) -> bool:
    """Whether the finding is caused by the aggregate interference, and not by the assignment's own level."""
    named = finding["verdict"] in ("contributes", "study") and finding["station_id"] is not None
    return named and not (finding["margin_db"] or 0) < 0


def heading(row: Row, findings: Sequence[Row]) -> str:
    frequency = row["frequency_mhz"] and f"{row['frequency_mhz']:.10g} MHz"
    licence = None if row["licence"] in (None, row["assignment_id"]) else f"licence {row['licence']}"
    name = row["name"] != row["assignment_id"] and row["name"]
    details = ", ".join(filter(None, [f"row {row['row']}", name, licence, row["licensee"], frequency]))
    lines = wrapped(f"{row['assignment_id']} ({details}): {row['verdict']}; {row['reason']}.")
    if row["verdict"] == "pass" and not findings:
        lines.append("No criterion is near its limit. To see the link budgets, scan with --all-pairs.")
    return "\n".join([*lines, ""])


def budget_text(finding: Row, summary: Row, sums: Sequence[Row]) -> str:
    made = budget(finding, summary, sums)
    remarks = [*made.remarks, *([f"Waived: {finding['waiver']}"] if finding.get("waiver") else [])]
    remarks += [f"Assumed ({word}): {meaning}" for word, meaning in made.assumptions.items()]
    lines = [line for remark in remarks for line in wrapped(remark, "  ")]
    return "\n".join([printable(made.title), *columns(made.terms, right={1}), *lines, ""])


def budget(finding: Row, summary: Row, sums: Sequence[Row]) -> Budget:
    """`sums` holds rows of the stations table, for the frequency windows that this assignment touches."""
    assumptions = {word: explained(word) for word in (finding["assumptions"] or "").split(";") if word}
    if finding["station_id"] is None:
        return _without_station(finding, summary, assumptions)
    receiver, criterion = next(
        (receiver, criterion)
        for receiver in summary["receivers"]
        for criterion in receiver["criteria"]
        if (receiver["station_id"], receiver["rule_id"], criterion["criterion"]) == place_of(finding)
    )
    remarks = [text for word, text in _SECOND_READINGS.items() if word in assumptions]
    if gives_way(finding):
        remarks.append("It meets the criterion as a single entry, but the aggregate interference exceeds it.")
        remarks += [_own_window(row, finding) for row in sums if place_of(row) == place_of(finding)]
    if finding["reason"]:
        remarks.append(f"Not assessed: {finding['reason']}.")
    if reserve_db := summary["options"]["reserve_db"]:
        remarks.append(f"The limit includes a reserve: it is {reserve_db:g} dB below the published criterion.")
    title = "{station_id}, {} ({rule_id}; {source}): {verdict}".format(criterion_words(finding["criterion"]), **finding)
    return Budget(title, list(_terms(finding, receiver, criterion, assumptions)), remarks, assumptions)


def _own_window(total: Row, finding: Row) -> str:
    where = f", and is centred on {total['window_mhz']:.10g} MHz" if total["window_mhz"] else ""
    side = "above" if total["margin_db"] < 0 else "below"
    return (
        f"On this assignment's frequencies, the worst window is {bandwidth(finding['reference_bandwidth_khz'])} wide"
        f"{where}. The aggregate level there is {total['level_db']:+.2f} {finding['unit']}, which is "
        f"{abs(total['margin_db']):.2f} dB {side} the limit."
    )


def _without_station(finding: Row, summary: Row, assumptions: dict[str, str]) -> Budget:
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
    remarks = [f"{opening}: {finding['reason']}."] if finding["reason"] else []
    remarks += [f"Note: {note}" for note in (criterion["note"], rule["note"]) if note]
    return Budget("{rule_id}, {criterion} ({source}): {verdict}".format_map(finding), table, remarks, assumptions)


def _terms(finding: Row, receiver: Row, criterion: Row, assumed: Mapping[str, str]) -> Iterator[Term]:
    width, unit = bandwidth(finding["reference_bandwidth_khz"]), finding["unit"]
    path = f"{finding['model']}, {finding['distance_km'] or 0:,.2f} km"
    if finding["overlap_low_mhz"] and "skirt" not in assumed:  # a skirt's loss is not that at the overlap's middle
        path += f" at {(finding['overlap_low_mhz'] + finding['overlap_high_mhz']) / 2:.10g} MHz"
    to_arc = receiver["platform"] == "gso-arc"
    gain = "Station's gain", "dBi"
    if unit in _FLUX_UNITS and not to_arc:
        gain = f"Conversion to {unit}, from an antenna of 0 dBi", "dB"
    elif receiver["pointing"] == "leo" or ("orbits-independent" in assumed and receiver["pointing"] != "omni"):
        gain = "Station's equivalent gain, over all geometries", "dBi"
    mask = "Attenuation of the harmonic" if "harmonic" in assumed else "Attenuation of the emission mask (skirt)"
    time = f" for {finding['percent']:g} % {TIME_BASES.get(criterion['time_base'], '')}" if finding["percent"] else ""
    values = {**finding, "mask_db": finding.get("mask_db") or 0.0}
    if finding["bandwidth_db"] is not None:  # the column includes the mask's attenuation
        values["bandwidth_db"] += values["mask_db"]
    terms = (  # label, column, sign, unit, and whether it is shown when zero
        ("Unwanted EIRP in 1 MHz" if "unwanted-emission" in assumed else "EIRP", "eirp_dbw", 1, "dBW", True),
        ("Number of transmitters", "count_db", 1, "dB", False),
        (f"Share of the emission in {width}", "bandwidth_db", 1, "dB", True),
        (mask, "mask_db", -1, "dB", False),
        ("Transmitter's antenna toward the station", "tx_pattern_db", 1, "dB", True),
        (f"{'Spreading' if to_arc else 'Path'} loss ({path})", "path_loss_db", -1, "dB", True),
        ("Site shielding", "shielding_db", -1, "dB", False),
        (gain[0], "rx_gain_dbi", 1, gain[1], True),
        (f"Noise in {width} (to be subtracted)", "noise_dbw", 1, "dBW", False),
        (f"= Level exceeded{time}" if time else "= Level", "level_db", 1, unit, True),
        ("Limit", "limit_db", 1, unit, True),
        ("Margin", "margin_db", 1, "dB", True),
        ("Highest EIRP for this criterion alone", "max_eirp_dbw", 1, "dBW", True),
    )
    for label, column, sign, shown_unit, always in terms:
        if values[column] is not None and (always or values[column]):
            yield label, f"{round(sign * values[column], 2) + 0.0:+.2f}", shown_unit

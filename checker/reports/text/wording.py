"""Sentences that the terminal and the report share."""

from collections.abc import Mapping
from typing import Any

from checker.listing import first_few
from checker.reports.text.layout import clipped, counted
from checker.workflow.status import NAMED, UNANSWERED, incomplete_because

Summary = Mapping[str, Any]
MEANINGS = {
    "violation": "exceeds a limit on its own",
    "contributes": "is within the limit alone, but not together with others",
    "study": "needs a detailed study, or coordination",
    "unassessed": "lacks a value that is needed",
    "invalid": "has an unreadable or impossible value",
    "pass": "was assessed, and is within all limits",
    "not-applicable": "has no criterion to meet",
}
CONCLUSIONS = {  # for an applicant
    "violation": "The assignment exceeds a protection criterion on its own. It cannot go ahead as applied for.",
    "contributes": "The assignment meets each criterion as a single entry, but with it the aggregate interference "
    "exceeds a criterion. It cannot go ahead as applied for.",
    "study": "The assignment may exceed a protection criterion. It needs a closer study or coordination first.",
    "unassessed": "The assignment could not be assessed in full, because data is missing. This is not an approval.",
    "invalid": "The application has a value that cannot be read or is impossible, so it was not assessed.",
    "pass": "The assignment meets every criterion that was checked.",
    "not-applicable": "None of the criteria that were checked applies to the assignment.",
}
TIME_BASES = {"all": "of all time", "flight": "of each flight", "reception": "of reception time"}
FLAT_PATHS = "Among hills, the real path loss can be tens of dB higher or lower."
FORECAST = "Element sets drift, so the times are a forecast for a few days only."
INTERPOLATED = "between the long-term and short-term limits"


def headline(summary: Summary) -> str:
    """The answer. It never reads as a pass unless the whole input was assessed."""
    rows, verdicts = summary["rows"], summary["verdicts"]
    named, unanswered = (sum(verdicts.get(verdict, 0) for verdict in group) for group in (NAMED, UNANSWERED))
    incomplete = " The scan is incomplete." if incomplete_because(summary) else ""
    if not rows:
        return "The input has no assignments, so nothing was checked."
    if named:
        rest = f", and {unanswered:,} could not be assessed" if unanswered else ""
        return f"{named:,} of {counted(rows, 'assignment')} need{'s' * (named == 1)} attention{rest}.{incomplete}"
    if unanswered:
        return f"{unanswered:,} of {counted(rows, 'assignment')} could not be assessed.{incomplete}"
    if incomplete:
        return "The scan is incomplete, so it is not a pass."
    if not (passed := verdicts.get("pass")):
        return f"No criterion applies to the {counted(rows, 'assignment')}."
    if passed < rows:
        return f"{passed:,} of {counted(rows, 'assignment')} passed. No criterion applies to the rest."
    return "The assignment passed." if rows == 1 else f"All {rows:,} assignments passed."


def coverage(summary: Summary) -> list[str]:
    """How much was assessed. Empty for a scan by an earlier release."""
    if not (counts := summary.get("coverage")) or not summary["rows"]:
        return []
    rows, assessed = counts["rows_on_protected_frequencies"], counts["rows_assessed"]
    share = f"and {assessed:,} {'was' if assessed == 1 else 'were'}" if assessed else "but none was"
    found = [
        f"{counted(rows, 'assignment')} {_is(rows)} on protected frequencies, {share} assessed."
        if rows
        else "No valid assignment in force is on the frequencies that this scan protects."
    ]
    if idle := counts["stations_without_sources"]:
        whose = "has no transmitter on its" if idle == 1 else "have no transmitter on their"
        found.append(f"{idle:,} of {counted(counts['stations'], 'station')} {whose} frequencies.")
    return found


def left_out(summary: Summary) -> list[str]:
    """The emissions that reach a protected range, and that the verdicts do not cover."""
    found = []
    if skirts := summary.get("skirts_not_assessed"):
        found.append(
            f"The out-of-band emissions (skirts) of {counted(skirts, 'assignment')} reach a protected range, and were "
            "not assessed. To assess them, add --unwanted-emissions."
        )
    if pulsed := summary["pulsed_in_rnss_bands"]:
        found.append(
            f"{counted(pulsed, 'pulsed emission')} {_is(pulsed)} not assessed against satellite-navigation receivers. "
            "Pulsed interference needs a separate study."
        )
    return found


def sums_sentence(summary: Summary) -> str:
    """Empty if no criterion limits the aggregate interference. A sum with no source is not counted as a pass."""
    counts, empty = dict(summary["station_verdicts"]), summary.get("coverage", {}).get("sums_without_sources", 0)
    counts |= {"pass": counts.get("pass", 0) - empty, "with no source": empty}
    listed = ", ".join(f"{count:,} {verdict}" for verdict, count in counts.items() if count)
    existing = " These sums include the existing assignments." if summary["options"]["existing"] else ""
    return listed and f"Aggregate interference, for each station and criterion: {listed}.{existing}"


def criterion_words(criterion: str, percent: float | None = None) -> str:
    """A criterion's name for a reader."""
    if criterion != "interpolated":
        return criterion
    return INTERPOLATED if percent is None else f"{INTERPOLATED}, at {percent:g} %"


def row_name(row: Mapping[str, Any]) -> str:
    """An assignment's id, with its name and licence where they add something."""
    label, name, licence = (row.get(key) for key in ("assignment_id", "name", "licence"))
    parts = [label or "no id", name != label and name, licence not in (None, label, name) and f"licence {licence}"]
    return ", ".join(clipped(part, 60) for part in parts if part)


def setting(value: Any) -> str:
    """A value of a rule file, as its author wrote it."""
    if isinstance(value, list):
        return f"[{', '.join(map(setting, value))}]"
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def premises(summary: Summary) -> list[str]:
    """The options that change what a verdict means."""
    options, found = summary["options"], []
    if assumed := ", ".join(f"{column} = {value}" for column, value in options["assume"].items()):
        found.append(f"Empty cells were filled with assumed values: {assumed}.")
    for source in summary["inputs"]:
        if source["role"] == "defaults":
            found.append(f"Empty cells were filled with assumed values from {source['name']}.")
    if options["existing"]:
        found.append("Only the candidates have verdicts. The existing assignments count in the aggregate interference.")
    if options["reserve_db"]:
        found.append(f"Every limit at a station is lowered by a reserve of {options['reserve_db']:g} dB.")
    if options.get("unwanted_emissions"):
        found.append("Skirts and harmonics are included, as upper bounds.")
    if ignored := summary.get("ignored_rules"):
        found.append(f"Rules that were ignored (--ignore {','.join(options['ignore'])}): {first_few(ignored, 6)}.")
    if options.get("enable"):
        found.append(f"Rules were turned on with --enable {','.join(options['enable'])}.")
    return found


def terrain_notice(summary: Summary) -> str:
    """Empty unless paths were computed over flat ground because they have no terrain."""
    if tiles := summary["missing_tiles"]:
        missing = f"{counted(len(tiles), 'terrain tile')} {_is(len(tiles))} missing ({first_few(tiles, 8)})"
        return f"{missing}, so some paths were computed over flat ground. {FLAT_PATHS}"
    if not summary["options"]["terrain"] and summary["pairs"]["on_ground"]:
        return f"No terrain was given (--terrain), so paths were computed over flat ground. {FLAT_PATHS}"
    return ""


def since_baseline(baseline: Mapping[str, Any]) -> list[str]:
    found = [f"Findings since the baseline of {baseline['as_of']}: {_changes(baseline['changes'])}."]
    if any((at_stations := baseline.get("station_changes") or {}).values()):
        found.append(f"Aggregate interference at stations: {_changes(at_stations)}.")
    if (gaps := baseline.get("gaps")) and any(gaps.values()):
        found.append(f"Rows that could not be assessed: {gaps['new']:,} new, {gaps['known']:,} known and accepted.")
    return found


def waiver_name(waiver: Mapping[str, Any]) -> str:
    return f"{waiver.get('licensee') or waiver['assignment_id']} at {waiver['station_id'] or 'every station'}"


def warnings(summary: Summary) -> list[str]:
    """What a reader must know about the inputs, besides the reasons why the scan is incomplete."""
    found = [*(summary.get("baseline") or {}).get("differences", ()), *summary["warnings"]]
    found += [f"The rule {old} is replaced by {new}." for old, new in summary["replaced_rules"].items()]
    reasons = incomplete_because(summary)
    return [warning for warning in dict.fromkeys(found) if warning not in reasons]


def notices(summary: Summary) -> list[str]:
    """All the cautions in one list, the most important first."""
    return [*incomplete_because(summary), *left_out(summary), *warnings(summary)]


def _changes(counts: Mapping[str, int]) -> str:
    parts = [f"{counts[change]:,} {change}" for change in ("new", "worse", "better", "resolved")]
    return ", ".join(parts) + (f", {counts['unassessed']:,} no longer assessed" if counts["unassessed"] else "")


def _is(count: int) -> str:
    return "is" if count == 1 else "are"

"""Sentences that the terminal and the report share."""

from collections.abc import Mapping
from typing import Any

from checker.reports.text.layout import counted
from checker.workflow.status import NAMED, UNANSWERED

MEANINGS = {
    "violation": "exceeds a criterion alone",
    "contributes": "must give way for a station's sum to comply",
    "study": "needs a closer look, or coordination",
    "unassessed": "lacks a value that a criterion needs",
    "invalid": "has an unreadable or impossible value",
    "pass": "was assessed, and exceeds nothing",
    "not-applicable": "has no criterion to meet",
}
TIME_BASES = {"all": "of all time", "flight": "of each flight", "reception": "of reception time"}
FLAT_PATHS = (
    "A flat path is neither a bound nor an estimate: among hills its loss can be tens of dB too low or too high."
)


def headline(summary: Mapping[str, Any]) -> str:
    """The answer in one sentence. It never reads as a pass unless every row was answered."""
    rows, verdicts = summary["rows"], summary["verdicts"]
    named, unanswered = (sum(verdicts.get(verdict, 0) for verdict in group) for group in (NAMED, UNANSWERED))
    if not rows:
        return "The input has no assignments, so nothing was checked."
    if named:
        rest = f", and {unanswered:,} could not be assessed" if unanswered else ""
        return f"{named:,} of {counted(rows, 'assignment')} need{'s' if named == 1 else ''} attention{rest}."
    if unanswered:
        return f"{unanswered:,} of {counted(rows, 'assignment')} could not be assessed."
    if not verdicts.get("pass"):
        return f"No criterion applies to the {counted(rows, 'assignment')}."
    if verdicts["pass"] < rows:
        return f"No assignment exceeds a criterion. Of {rows:,} read, {verdicts['pass']:,} had a criterion to meet."
    return f"No assignment exceeds a criterion, of {rows:,} checked."


def coverage_sentence(summary: Mapping[str, Any]) -> str:
    """Empty for a scan by an earlier release."""
    if not (coverage := summary.get("coverage")):
        return ""
    rows, stations = coverage["rows_on_protected_frequencies"], coverage["stations"]
    text = f"On protected frequencies: {counted(rows, 'assignment')}, of which {coverage['rows_assessed']:,} assessed."
    if idle := coverage["stations_without_sources"]:
        text += f" Stations with no transmitter on their frequencies: {idle:,} of {stations:,}."
    return text


def setting(value: Any) -> str:
    """A value of a rule file, as its author wrote it."""
    if isinstance(value, list):
        return f"[{', '.join(map(setting, value))}]"
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def premises(summary: Mapping[str, Any]) -> list[str]:
    """The options that change what a verdict means."""
    options, found = summary["options"], []
    if assumed := ", ".join(f"{column} = {value}" for column, value in options["assume"].items()):
        found.append(f"Empty cells were filled by assumption: {assumed}.")
    if options["existing"]:
        found.append("The verdicts are for the candidates only; the existing assignments count in the sums.")
    if options["reserve_db"]:
        found.append(f"Every limit at a station is lowered by a reserve of {options['reserve_db']:g} dB.")
    if ignored := summary.get("ignored_rules"):
        names = ", ".join(ignored[:6]) + (f", and {len(ignored) - 6:,} more" if len(ignored) > 6 else "")
        found.append(f"Rules that were ignored (--ignore {','.join(options['ignore'])}): {names}.")
    if options.get("enable"):
        found.append(f"Rules were turned on with --enable {','.join(options['enable'])}.")
    return found


def terrain_notice(summary: Mapping[str, Any]) -> str:
    """Empty unless paths over the ground were taken as flat for want of terrain."""
    if tiles := summary["missing_tiles"]:
        listed = ", ".join(tiles[:8]) + (", ..." if len(tiles) > 8 else "")
        return f"Paths over {counted(len(tiles), 'missing terrain tile')} ({listed}) were taken as flat. {FLAT_PATHS}"
    if not summary["options"]["terrain"] and summary["pairs"]["on_ground"]:
        return f"No terrain was given (--terrain), so paths over the ground are taken as flat. {FLAT_PATHS}"
    return ""


def baseline_sentence(baseline: Mapping[str, Any]) -> str:
    counts = baseline["changes"]
    parts = [f"{counts[change]:,} {change}" for change in ("new", "worse", "better", "resolved")]
    lost = f", {counts['unassessed']:,} no longer assessed" if counts["unassessed"] else ""
    return f"Findings since the baseline of {baseline['as_of']}: {', '.join(parts)}{lost}."


def waiver_name(waiver: Mapping[str, Any]) -> str:
    return f"{waiver['assignment_id']} at {waiver['station_id'] or 'every station'}"


def notices(summary: Mapping[str, Any]) -> list[str]:
    """What a reader must know about this scan's inputs."""
    found = [*summary["warnings"], *(summary.get("baseline") or {}).get("differences", ())]
    found += [f"The rule {old} is replaced by {new}." for old, new in summary["replaced_rules"].items()]
    if skirts := summary.get("skirts_not_assessed"):
        found.append(
            f"The out-of-band emissions of {counted(skirts, 'assignment')} reach a protected range, and were not "
            "assessed. To assess them, add --unwanted-emissions."
        )
    if pulsed := summary["pulsed_in_rnss_bands"]:
        found.append(
            f"Not assessed against satellite-navigation receivers: {counted(pulsed, 'pulsed emission')}. "
            "Pulsed interference needs a study of its own."
        )
    return found

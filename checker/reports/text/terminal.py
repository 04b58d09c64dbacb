"""A scan's result in a few lines of plain text."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from checker.hookspecs import ScanOutput
from checker.listing import first_few
from checker.output.stored import assignments_of, whole_table
from checker.records.arrays import from_integers
from checker.records.chunks import integers
from checker.reports.text import wording
from checker.reports.text.layout import clipped, columns, counted, wrapped
from checker.reports.text.unanswered import unanswered
from checker.workflow.ranking import worst_first
from checker.workflow.status import NAMED, failing, incomplete_because

_SHOWN, _MOST_WARNINGS = 5, 12
_OF_FINDING = ("row", "assignment_id", "verdict", "margin_db", "station_id", "rule_id", "criterion")
_OF_ASSIGNMENT = (*_OF_FINDING[:2], "name", "licence")


def summary_text(output: ScanOutput, folder: str | Path) -> str:
    summary = output.summary
    counts = [
        (f"{count:,}", verdict, meaning)
        for verdict, meaning in wording.MEANINGS.items()
        if (count := summary["verdicts"].get(verdict))
    ]
    report = Path(folder) / "report.html"
    sections = [
        [wording.headline(summary), *_lines(incomplete_because(summary)), *columns(counts, right={0})],
        _lines([*wording.coverage(summary), wording.sums_sentence(summary), *wording.left_out(summary)]),
        _lines(wording.since_baseline(summary["baseline"]) if summary.get("baseline") else ()),
        _worst(output),
        _worse_sums(output),
        _events(output),
        _unanswered(output),
        _lines(_notes(summary)),
        [f"Report: {report}" if report.is_file() else f"Output: {folder}"],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _lines(sentences: Iterable[str], indent: str = "") -> list[str]:
    return [line for sentence in sentences for line in wrapped(sentence, indent)]


def _worst(output: ScanOutput) -> list[str]:
    """The worst finding of each of the worst assignments. With a baseline, only new and worse findings count."""
    compared = "changes" in output.table_names
    wanted = _OF_FINDING if compared else (*_OF_FINDING, "name", "licence", "percent")
    batches = output.batches("changes" if compared else "findings")
    leaders = [_leaders(batch.select(wanted).filter(failing(batch, NAMED))) for batch in batches]
    if not (found := _leaders(pa.Table.from_batches(leaders)).to_pylist()):
        return []
    if compared:
        named = assignments_of(output, np.unique([row["row"] for row in found])).select(_OF_ASSIGNMENT).to_pylist()
        found = [row | other for row in found for other in named if other["row"] == row["row"]]
    extra = [key for key in ("name", "licence") if any(row[key] not in (None, row["assignment_id"]) for row in found)]
    rows = [(*(clipped(row[key] or "", 40) for key in ("assignment_id", *extra)), *_cells(row)) for row in found]
    header = ("assignment", *extra, "verdict", "margin", "station", "criterion")
    return ["New or worse:" if compared else "Worst:", *columns([header, *rows], right={len(extra) + 2})]


def _leaders(findings: pa.Table | pa.RecordBatch) -> pa.Table | pa.RecordBatch:
    order = worst_first(findings)
    rows = integers(findings["row"])[order]
    chosen: list[int] = []
    while len(order) and len(chosen) < _SHOWN:
        chosen.append(int(order[0]))
        order, rows = order[rows != rows[0]], rows[rows != rows[0]]
    return findings.take(from_integers(chosen))


def _cells(found: Mapping[str, Any]) -> tuple[str, ...]:
    margin = "" if found["margin_db"] is None else f"{found['margin_db']:.1f} dB"
    place = clipped(found["station_id"] or f"(rule {found['rule_id']})", 40)
    return found["verdict"], margin, place, wording.criterion_words(found["criterion"], found.get("percent"))


def _worse_sums(output: ScanOutput) -> list[str]:
    if "station_changes" not in output.table_names:
        return []
    table = whole_table(output, "station_changes")
    if not (rows := table.filter(failing(table, NAMED)).slice(0, _SHOWN).to_pylist()):
        return []
    lines = [("change", "verdict", "margin", "station", "criterion"), *((row["change"], *_cells(row)) for row in rows)]
    return ["New or worse aggregate interference:", *columns(lines, right={2})]


def _events(output: ScanOutput) -> list[str]:
    if "events" not in output.table_names:
        return []
    days = counted(output.summary["options"].get("days", 30), "day")
    if not (count := sum(batch.num_rows for batch in output.batches("events"))):
        return _lines([f"In the {days} simulated, no satellite alone exceeds a station's short-term limit."])
    found = f"In the {days} simulated, a satellite alone exceeds a station's short-term limit {counted(count, 'time')}."
    return _lines([f"{found} The events table lists these events. {wording.FORECAST}"])


def _unanswered(output: ScanOutput) -> list[str]:
    """The first row of each of the commonest causes."""
    found = unanswered(output)
    causes, lines = found.causes[:_SHOWN], []
    for cause in causes:
        row = cause["rows"][0]
        reason, name = clipped(row["reason"] or "", 400), wording.row_name(row)
        place = name if f"row {row['row']}" in reason else f"row {row['row']} ({name})"
        more = f" (and {counted(cause['count'] - 1, 'similar row')})" if cause["count"] > 1 else ""
        lines.append(f"{place}: {reason}{more}")
    if rest := found.total - sum(cause["count"] for cause in causes):
        lines.append(f"The assignments table gives the reasons for {counted(rest, 'more row')}.")
    new = " (new gaps only)" if (output.summary.get("baseline") or {}).get("gaps") else ""
    return [f"Not assessed{new}:", *_lines(lines, "  ")] if lines else []


def _notes(summary: Mapping[str, Any]) -> Iterator[str]:
    warnings = wording.warnings(summary)
    if terrain := wording.terrain_notice(summary):
        yield f"Warning: {terrain}"
    yield from (f"Warning: {warning}" for warning in warnings[:_MOST_WARNINGS])
    if len(warnings) > _MOST_WARNINGS:
        yield f"summary.json has {counted(len(warnings) - _MOST_WARNINGS, 'more warning')}."
    yield from wording.premises(summary)
    if waivers := summary.get("waivers"):
        yield f"Waived: {counted(waivers['findings'], 'finding')}."
        for kind in ("lapsed", "unused"):
            if names := [wording.waiver_name(waiver) for waiver in waivers[kind]]:
                yield f"{kind.capitalize()} waivers: {first_few(names)}."
    for source in summary["inputs"]:
        if source["unused_columns"]:
            yield f"Columns of {source['name']} that were not used: {first_few(source['unused_columns'])}."

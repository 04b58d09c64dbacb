"""A scan's result in a few lines of plain text."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from checker.hookspecs import ScanOutput
from checker.output.stored import whole_table
from checker.records.arrays import from_integers
from checker.records.chunks import one_of
from checker.reports.text import wording
from checker.reports.text.layout import columns, counted, wrapped
from checker.workflow.ranking import worst_first
from checker.workflow.status import NAMED, UNANSWERED, failing

_SHOWN, _MOST_NOTICES = 5, 12


def summary_text(output: ScanOutput, folder: str | Path) -> str:
    summary = output.summary
    counts = [
        (f"{count:,}", verdict, meaning)
        for verdict, meaning in wording.MEANINGS.items()
        if (count := summary["verdicts"].get(verdict))
    ]
    report = Path(folder) / "report.html"
    sections = [
        [wording.headline(summary), *columns(counts, right={0})],
        _worst(output),
        _unanswered(output),
        [line for text in _notes(summary) for line in wrapped(text)],
        [f"Report: {report}" if report.is_file() else f"Output: {folder}"],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _worst(output: ScanOutput) -> list[str]:
    """The worst finding of each of the worst assignments: of the new and worse ones, if there is a baseline."""
    compared = "changes" in output.table_names
    table = whole_table(output, "changes" if compared else "findings")
    counts = failing(table, NAMED)
    table = table.select(["row", "assignment_id", "verdict", "margin_db", "station_id", "rule_id", "criterion"]).filter(
        counts
    )
    rows: dict[int, tuple[object, ...]] = {}
    for found in table.take(from_integers(worst_first(table)[:1000])).to_pylist():
        margin = "" if found["margin_db"] is None else f"{found['margin_db']:.1f} dB"
        place = found["station_id"] or f"(rule {found['rule_id']})"
        cells = (str(found["assignment_id"])[:40], found["verdict"], margin, place, found["criterion"])
        rows.setdefault(found["row"], cells)
    if not rows:
        return []
    header = ("assignment", "verdict", "margin", "station", "criterion")
    return ["New or worse:" if compared else "Worst:", *columns([header, *list(rows.values())[:_SHOWN]], right={2})]


def _unanswered(output: ScanOutput) -> list[str]:
    total = sum(output.summary["verdicts"].get(verdict, 0) for verdict in UNANSWERED)
    if not total:
        return []
    rows: list[dict[str, Any]] = []
    for batch in output.batches("assignments"):
        rows += batch.filter(one_of(batch["verdict"], UNANSWERED)).slice(0, _SHOWN - len(rows)).to_pylist()
        if len(rows) == min(total, _SHOWN):
            break
    lines = [f"row {row['row']} ({row['assignment_id'] or 'no id'}): {row['reason']}"[:400] for row in rows]
    title = "Not assessed:" if total == len(rows) else f"Not assessed (the first {len(rows)} of {total:,}):"
    return [title, *(part for line in lines for part in wrapped(line, "  "))]


def _notes(summary: Mapping[str, Any]) -> Iterator[str]:
    yield wording.coverage_sentence(summary)
    counts, empty = dict(summary["station_verdicts"]), summary.get("coverage", {}).get("sums_without_sources", 0)
    counts |= {"pass": counts.get("pass", 0) - empty, "with no source": empty}
    if sums := [f"{count:,} {verdict}" for verdict, count in counts.items() if count]:
        yield f"Sums at stations: {', '.join(sums)}."
    yield from wording.premises(summary)
    if summary.get("baseline"):
        yield wording.baseline_sentence(summary["baseline"])
    if waivers := summary.get("waivers"):
        yield f"Waived: {counted(waivers['findings'], 'finding')}."
        for kind in ("lapsed", "unused"):
            if names := [wording.waiver_name(waiver) for waiver in waivers[kind]]:
                yield f"{kind.capitalize()} waivers: {_some(names)}."
    for source in summary["inputs"]:
        if source["unused_columns"]:
            yield f"Columns of {source['name']} that were not used: {_some(source['unused_columns'])}."
    notices = wording.notices(summary)
    yield from (f"Warning: {notice}" for notice in notices[:_MOST_NOTICES])
    if len(notices) > _MOST_NOTICES:
        yield f"summary.json has {counted(len(notices) - _MOST_NOTICES, 'more warning')}."
    if terrain := wording.terrain_notice(summary):
        yield f"Warning: {terrain}"


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:10]) + (f", and {len(names) - 10:,} more" if len(names) > 10 else "")

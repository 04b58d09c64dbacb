"""A scan's exit status."""

from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.records.chunks import one_of

CLEAN, FOUND, INCOMPLETE = 0, 1, 3
NAMED = ("violation", "contributes", "study")  # the verdicts that need attention, worst first
UNANSWERED = ("invalid", "unassessed")


def failing_verdicts(fail_on: str | Iterable[str] | None) -> tuple[str, ...]:
    """The verdicts that give status 1, from a list of them or from text with commas."""
    if fail_on is None:
        return NAMED
    given = [fail_on] if isinstance(fail_on, str) else fail_on
    words = tuple(word.strip().lower() for text in given for word in text.split(",") if word.strip())
    unknown = [word for word in words if word not in NAMED + UNANSWERED]
    if unknown or not words:
        fault = f"{unknown[0]!r} is not one of them" if unknown else "none was given"
        raise CheckerError(f"--fail-on takes the verdicts {', '.join(NAMED + UNANSWERED)}; {fault}.")
    return words


def exit_status(output: ScanOutput, fail_on: str | Iterable[str] | None = None) -> int:
    """1 if something fails, else 3 if something could not be assessed, else 0."""
    verdicts, summary = failing_verdicts(fail_on), output.summary
    tables = [name for name in ("changes", "station_changes") if name in output.table_names] or ["findings"]
    fails = (pc.any(failing(batch, verdicts)).as_py() for name in tables for batch in output.batches(name))
    gaps = _open_gaps(output)
    if gaps.intersection(verdicts) or any(fails):
        return FOUND
    return INCOMPLETE if gaps or not summary["rows"] or incomplete_because(summary) else CLEAN


def incomplete_because(summary: Mapping[str, Any]) -> list[str]:
    """The reasons for status 3 that belong to no row."""
    reasons = list(summary.get("incomplete", ()))
    if not reasons and (summary.get("baseline") or {}).get("incomplete"):
        reasons.append("Some of the baseline's findings or sums can no longer be assessed.")
    return reasons


def _open_gaps(output: ScanOutput) -> set[str]:
    """Which of `invalid` and `unassessed` occur, apart from the known gaps that were accepted."""
    if (output.summary.get("baseline") or {}).get("gaps"):
        new = (batch["verdict"].filter(one_of(batch["gap"], ["new"])) for batch in output.batches("assignments"))
        return {"invalid" if word == "invalid" else "unassessed" for part in new for word in part.unique().to_pylist()}
    gaps = {verdict for verdict in UNANSWERED if output.summary["verdicts"].get(verdict)}
    # A row's `violation` hides its unassessed finding at another station, and may itself be waived or old.
    if any(pc.any(one_of(batch["verdict"], ["unassessed"])).as_py() for batch in output.batches("findings")):
        gaps.add("unassessed")
    return gaps


def failing(table: pa.Table | pa.RecordBatch, verdicts: Iterable[str]) -> pa.Array | pa.ChunkedArray:
    """True for the findings, or the changes, that have one of the verdicts and are neither old nor waived."""
    counts = one_of(table["verdict"], verdicts)
    if "change" in table.schema.names:
        counts = pc.and_(counts, one_of(table["change"], ["new", "worse"]))
    return pc.and_(counts, pc.is_null(table["waiver"])) if "waiver" in table.schema.names else counts

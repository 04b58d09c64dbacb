"""A scan's exit status."""

from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.records.chunks import one_of

CLEAN, FOUND, INCOMPLETE = 0, 1, 3
NAMED = ("violation", "contributes", "study")  # worst first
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
    """1 if something fails, else 3 if something could not be assessed, else 0. Nothing turns a 3 into a 0."""
    verdicts, summary = failing_verdicts(fail_on), output.summary
    unanswered = {verdict for verdict in UNANSWERED if summary["verdicts"].get(verdict)}
    # A row's `violation` hides its unassessed finding at another station, and may itself be waived or old.
    if any(pc.any(one_of(batch["verdict"], ["unassessed"])).as_py() for batch in output.batches("findings")):
        unanswered.add("unassessed")

    table = "changes" if "changes" in output.table_names else "findings"
    fails = (pc.any(failing(batch, verdicts)).as_py() for batch in output.batches(table))
    if unanswered.intersection(verdicts) or any(fails):
        return FOUND
    comparison = summary.get("baseline") or {}
    return INCOMPLETE if unanswered or not summary["rows"] or comparison.get("incomplete") else CLEAN


def failing(table: pa.Table | pa.RecordBatch, verdicts: Iterable[str]) -> pa.Array | pa.ChunkedArray:
    """True for the findings, or the changes, that have one of the verdicts and are neither old nor waived."""
    counts = one_of(table["verdict"], verdicts)
    if "change" in table.schema.names:
        counts = pc.and_(counts, one_of(table["change"], ["new", "worse"]))
    return pc.and_(counts, pc.is_null(table["waiver"])) if "waiver" in table.schema.names else counts

"""The rows that could not be assessed, grouped by cause."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Integers
from checker.hookspecs import ScanOutput
from checker.records.arrays import from_integers, from_mask
from checker.records.chunks import integers, one_of, places
from checker.workflow.matching import groups
from checker.workflow.status import NAMED, UNANSWERED

MOST_ROWS, MOST_CAUSES, _EXAMPLES = 20_000, 20, 4
# Values, row numbers, and the remarks that follow the cause
_PARTICULARS = r"""'[^']*'|"[^"]*"|-?[0-9][0-9.]*(;[0-9]+)*|; (its out-of-band emissions|with assumed) .*"""
_SHOWN = pa.schema(
    {"row": pa.int64(), **dict.fromkeys(("assignment_id", "name", "licence", "verdict", "reason"), pa.string())}
)


@dataclass(frozen=True)
class Unanswered:
    """With `--accept-known-gaps`, this leaves out the known gaps."""

    total: int
    partly: int  # those of the total that need attention under one criterion, and are unassessed under another
    causes: list[dict[str, Any]]  # the commonest first, each with its `count` and its first few `rows`

    @property
    def grouped(self) -> int:
        return sum(cause["count"] for cause in self.causes)


def unanswered(output: ScanOutput) -> Unanswered:
    gaps = (output.summary.get("baseline") or {}).get("gaps")
    total = gaps["new"] if gaps else sum(output.summary["verdicts"].get(verdict, 0) for verdict in UNANSWERED)
    partly = _partly_assessed(output)
    batches, wanted = [], min(total, MOST_ROWS)
    new_rows: list[Integers] = [np.empty(0, np.int64)]
    for batch in output.batches("assignments") if total else ():
        if gaps:
            batch = batch.filter(one_of(batch["gap"], ["new"]))
            new_rows.append(integers(batch["row"]))
        batches.append(_with_verdict(batch, UNANSWERED).slice(0, wanted))
        wanted -= batches[-1].num_rows
        if not wanted and not gaps:
            break
    if gaps:
        partly = partly.filter(from_mask(np.isin(integers(partly["row"]), np.concatenate(new_rows))))
    rows = pa.concat_tables([pa.Table.from_batches(batches, _SHOWN), partly.slice(0, MOST_ROWS)])
    return Unanswered(total if gaps else total + partly.num_rows, partly.num_rows, _causes(rows))


def _with_verdict(batch: pa.RecordBatch, verdicts: tuple[str, ...]) -> pa.RecordBatch:
    return batch.select(_SHOWN.names).filter(one_of(batch["verdict"], verdicts)).cast(_SHOWN)


def _partly_assessed(output: ScanOutput) -> pa.Table:
    """The first unassessed finding of each row that another finding names."""
    batches = []
    named: list[Integers] = [np.empty(0, np.int64)]
    for batch in output.batches("findings"):
        verdict = places(batch["verdict"], ("unassessed", *NAMED))
        named.append(integers(batch["row"])[verdict > 0])
        if (verdict == 0).any():
            batches.append(batch.select(_SHOWN.names).filter(from_mask(verdict == 0)).cast(_SHOWN))
    table = pa.Table.from_batches(batches, _SHOWN)
    rows, first = np.unique(integers(table["row"]), return_index=True)
    return table.take(from_integers(first[np.isin(rows, np.concatenate(named))])) if batches else table


def _causes(rows: pa.Table) -> list[dict[str, Any]]:
    if not rows.num_rows:
        return []
    general = rows.append_column("cause", pc.replace_substring_regex(rows["reason"], _PARTICULARS, ""))
    cause = groups(general, ["verdict", "cause"])
    counts = np.bincount(cause)
    return [
        {"count": int(counts[index]), "rows": rows.filter(from_mask(cause == index)).slice(0, _EXAMPLES).to_pylist()}
        for index in np.argsort(-counts, kind="stable")[:MOST_CAUSES]
    ]

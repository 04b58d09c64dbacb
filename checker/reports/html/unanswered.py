"""The rows that could not be assessed, grouped by cause."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.hookspecs import ScanOutput
from checker.records.arrays import from_mask
from checker.records.chunks import integers, one_of
from checker.workflow.matching import groups
from checker.workflow.status import NAMED, UNANSWERED

MOST_ROWS, MOST_CAUSES, _EXAMPLES = 20_000, 20, 4
_PARTICULARS = r"""'[^']*'|"[^"]*"|-?[0-9][0-9.]*"""  # values and row numbers


@dataclass(frozen=True)
class Unanswered:
    total: int
    causes: list[dict[str, Any]]  # each with its verdict, count, and first few rows
    partly: int  # rows that are named at one station, and unassessed under another criterion

    @property
    def grouped(self) -> int:
        return sum(cause["count"] for cause in self.causes)


def unanswered(output: ScanOutput, findings: pa.Table) -> Unanswered:
    total = sum(output.summary["verdicts"].get(verdict, 0) for verdict in UNANSWERED)
    lacking, named = (findings["row"].filter(one_of(findings["verdict"], words)) for words in (["unassessed"], NAMED))
    partly = int(np.isin(integers(pc.unique(lacking)), integers(named)).sum())
    if not total:
        return Unanswered(0, [], partly)

    batches, wanted = [], min(total, MOST_ROWS)
    for batch in output.batches("assignments"):
        batches.append(batch.filter(one_of(batch["verdict"], UNANSWERED)).slice(0, wanted))
        wanted -= batches[-1].num_rows
        if not wanted:
            break
    rows = pa.Table.from_batches(batches)
    rows = rows.append_column("cause", pc.replace_substring_regex(rows["reason"], _PARTICULARS, ""))
    cause = groups(rows, ["verdict", "cause"])
    counts = np.bincount(cause)
    causes = [
        {"count": int(counts[index]), "rows": rows.filter(from_mask(cause == index)).slice(0, _EXAMPLES).to_pylist()}
        for index in np.argsort(-counts, kind="stable")[:MOST_CAUSES]
    ]
    return Unanswered(total, causes, partly)

"""Gaps are rows that are invalid, or unassessed at some station. Those that the baseline had too are known."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Indices
from checker.hookspecs import ScanOutput
from checker.records.arrays import from_integers, from_texts
from checker.records.chunks import integers, one_of
from checker.workflow.matching import groups, occurrences, ranks
from checker.workflow.status import UNANSWERED

_GAPS = pa.schema({"row": pa.int64(), **dict.fromkeys(("assignment_id", "verdict", "reason"), pa.string())})
# The parts of a reason that change while the fault stays the same: the file's name, the row's place, and an age.
_INCIDENTAL = r"^.*?, row \d+( \(.*?\))?: |\b(rows?|lines?) \d+|[\d,.]+ days?\b"


def gaps_of(output: ScanOutput) -> pa.Table:
    """A row for each reason that each gap has."""
    batches = [
        batch.select(_GAPS.names).filter(one_of(batch["verdict"], UNANSWERED)).cast(_GAPS)
        for name in ("assignments", "findings")
        for batch in output.batches(name)
    ]
    table = pa.Table.from_batches(batches, _GAPS)
    table = table.set_column(3, "reason", pc.replace_substring_regex(table["reason"], _INCIDENTAL, ""))
    return table.take(from_integers(np.flatnonzero(ranks(groups(table, _GAPS.names)) == 0)))


def known_and_new(before: pa.Table, now: pa.Table) -> tuple[Indices, Indices]:
    """The row numbers of each. Where an id repeats, only as many gaps are known as the baseline had."""
    group = groups(pa.concat_tables([before, now]), _GAPS.names[1:])
    known = np.isin(occurrences(group[before.num_rows :]), occurrences(group[: before.num_rows]))
    rows = integers(now["row"])
    new = np.unique(rows[~known])
    return np.setdiff1d(rows, new), new


@dataclass(frozen=True)
class WithGapColumn:
    """The assignments table with one more column, `gap`, which is "known", "new" or empty."""

    assignments: Iterable[pa.RecordBatch]
    known: Indices
    new: Indices

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        words = from_texts([None, "known", "new"])
        for batch in self.assignments:
            rows = integers(batch["row"])
            code = np.isin(rows, self.known) + 2 * np.isin(rows, self.new)
            yield batch.append_column("gap", words.take(from_integers(code)))

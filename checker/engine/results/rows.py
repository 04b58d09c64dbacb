"""The second pass: one output row for each input row."""

from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Integers
from checker.engine.results import tables
from checker.engine.results.findings import VERDICT
from checker.engine.results.ledger import NO_STATION, Ledger
from checker.records.arrays import (
    concatenated,
    from_floats,
    from_indices,
    from_integers,
    from_objects,
    from_texts,
    scalar,
)
from checker.records.chunks import filled
from checker.records.spool import Spool

_VERDICTS = from_texts(tables.VERDICTS)
_CLEAR = "no criterion is near its limit"


def assignments_table(listed: Spool, ledger: Ledger, emitter_rows: Indices) -> tuple[Spool, Counter[str]]:
    """The table, and its count of each verdict. `emitter_rows` is each emitter's row: rising, or 0 if it has none."""
    table, counts, first = Spool(tables.ASSIGNMENTS), np.zeros(len(tables.VERDICTS), np.int64), 1
    emitter = np.flatnonzero(emitter_rows)
    rows = emitter_rows[emitter]
    places = [from_texts([place[k] for place in ledger.places]) for k in range(3)]
    for batch in listed:
        size = batch.num_rows
        here = emitter[np.searchsorted(rows, first) : np.searchsorted(rows, first + size)]
        at = emitter_rows[here] - first
        verdict, index = np.full(size, VERDICT["not-applicable"], np.int8), np.full(size, -1)
        verdict[at], index[at] = ledger.verdict[here], np.arange(len(here))
        verdict[filled(batch["problem"])] = VERDICT["invalid"]
        counts += np.bincount(verdict, minlength=len(counts))

        spread = from_indices(index)
        station, rule, criterion = (texts.take(from_indices(ledger.place[here])) for texts in places)
        margin_db, allowed_dbw = from_floats(ledger.margin_db[here]), from_floats(ledger.max_eirp_dbw[here])
        worded = _worded(ledger.verdict[here], ledger.margin_db[here], station, criterion)
        reason = pc.coalesce(from_objects(ledger.reason[here]), worded, scalar(_CLEAR)).take(spread)
        columns = [
            from_integers(np.arange(first, first + size)),
            *(batch[name] for name in ("assignment_id", "licensee", "frequency_mhz")),
            _VERDICTS.take(from_integers(verdict)),
            pc.coalesce(batch["problem"], batch["dormant"], reason, scalar(NO_STATION)),
            *(column.take(spread) for column in (station, rule, criterion, margin_db, allowed_dbw)),
            *(batch[name] for name in ("name", "licence")),
        ]
        table.append(pa.record_batch(columns, tables.ASSIGNMENTS))
        first += size
    return table, Counter(dict(zip(tables.VERDICTS, counts.tolist(), strict=True)))


def _worded(verdict: Integers, margin_db: Floats, station: pa.Array, criterion: pa.Array) -> pa.Array:
    """The worst finding in words; null where there is none."""
    summed = (verdict != VERDICT["pass"]) & ~(margin_db < 0)
    opening = np.select([summed, verdict == VERDICT["pass"], verdict == VERDICT["violation"]], [0, 1, 2], 3)
    openings = from_texts(["adds to a sum that exceeds ", "meets ", "exceeds ", "may exceed "])
    where = concatenated(openings.take(from_integers(opening)), criterion, " at ", station)
    amount = from_floats(np.where(summed, np.nan, np.abs(margin_db))).cast(pa.string())
    return pc.coalesce(concatenated(where, " by ", amount, " dB"), where)

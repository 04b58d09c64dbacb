"""The second pass: one output row for each input row."""

from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.engine import tables
from checker.engine.findings import VERDICT
from checker.engine.ledger import NO_STATION, Ledger
from checker.engine.spool import Spool
from checker.radio.jit import Array

_VERDICTS = pa.array(tables.VERDICTS)
_CLEAR = "no criterion is near its limit"


def assignments_table(listed: Spool, ledger: Ledger, emitter_rows: Array) -> tuple[Spool, Counter[str]]:
    """The table, and its count of each verdict. `emitter_rows` is each emitter's row: rising, or 0 if it has none."""
    table, counts, first = Spool(tables.ASSIGNMENTS), np.zeros(len(tables.VERDICTS), np.int64), 1
    emitter = np.flatnonzero(emitter_rows)
    rows = emitter_rows[emitter]
    places = [pa.array([place[k] for place in ledger.places], pa.string()) for k in range(3)]
    for batch in listed:
        size = batch.num_rows
        here = emitter[np.searchsorted(rows, first) : np.searchsorted(rows, first + size)]
        at = emitter_rows[here] - first
        verdict, index = np.full(size, VERDICT["not-applicable"], np.int8), np.full(size, -1)
        verdict[at], index[at] = ledger.verdict[here], np.arange(len(here))
        verdict[np.asarray(batch["problem"].is_valid())] = VERDICT["invalid"]
        counts += np.bincount(verdict, minlength=len(counts))

        spread = pa.array(index, mask=index < 0)
        place = pa.array(ledger.place[here], mask=ledger.place[here] < 0)
        station, rule, criterion = (texts.take(place) for texts in places)
        margin_db, allowed_dbw = (
            pa.array(v[here], mask=np.isnan(v[here])) for v in (ledger.margin_db, ledger.max_eirp_dbw)
        )
        worded = _worded(ledger.verdict[here], ledger.margin_db[here], station, criterion)
        reason = pc.coalesce(pa.array(ledger.reason[here], pa.string()), worded, _CLEAR).take(spread)
        columns = [
            pa.array(np.arange(first, first + size)),
            *(batch[name] for name in ("assignment_id", "licensee", "frequency_mhz")),
            _VERDICTS.take(verdict),
            pc.coalesce(batch["problem"], batch["dormant"], reason, NO_STATION),
            *(column.take(spread) for column in (station, rule, criterion, margin_db, allowed_dbw)),
        ]
        table.append(pa.record_batch(columns, tables.ASSIGNMENTS))
        first += size
    return table, Counter(dict(zip(tables.VERDICTS, counts.tolist(), strict=True)))


def _worded(verdict: Array, margin_db: Array, station: pa.Array, criterion: pa.Array) -> pa.Array:
    """The worst finding in words; null where there is none."""
    amount = pa.array(np.abs(np.nan_to_num(margin_db))).cast(pa.string())
    where = pc.binary_join_element_wise(criterion, " at ", station, "")
    opening = pc.if_else(verdict == VERDICT["violation"], "exceeds ", "may exceed ")
    alone = pc.binary_join_element_wise(opening, where, " by ", amount, " dB", "")
    summed = pc.binary_join_element_wise("adds to a sum that exceeds ", where, "")
    passing = pc.binary_join_element_wise("meets ", where, " by ", amount, " dB", "")
    return pc.if_else(verdict == VERDICT["pass"], passing, pc.if_else(margin_db < 0, alone, summed))

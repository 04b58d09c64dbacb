"""The second pass: one output row for each input row."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Integers
from checker.engine.results import reasons, tables
from checker.engine.results.ledger import NO_STATION, Ledger, rank
from checker.engine.results.tables import VERDICT
from checker.records.arrays import (
    from_floats,
    from_indices,
    from_integers,
    from_objects,
    from_texts,
    scalar,
    to_floats,
    to_mask,
)
from checker.records.chunks import filled, integers, places
from checker.records.spool import Spool

_VERDICTS = from_texts(tables.VERDICTS)
_PLACE = ("station_id", "rule_id", "criterion")
_CLEAR = "no criterion is near its limit"


@dataclass(frozen=True)
class _Worst:
    """The worst finding of some rows of a batch."""

    at: Indices  # in the batch
    verdict: Integers
    margin_db: Floats
    max_eirp_dbw: Floats  # the least over all the row's findings
    texts: dict[str, pa.Array]  # `reason`, and the columns in _PLACE


@dataclass(frozen=True)
class AssignmentsTable:
    table: Spool
    verdicts: Counter[str]
    on_protected_frequencies: int  # rows that a criterion applies to, or that are left out of one for a stated reason


def assignments_table(listed: Spool, stationless: Spool, ledger: Ledger, emitter_rows: Indices) -> AssignmentsTable:
    """`listed` and `stationless` are the intake's rows and findings.

    `emitter_rows` is each emitter's row number. They rise, except that an existing assignment has 0.
    """
    table, counts, first = Spool(tables.ASSIGNMENTS), np.zeros(len(tables.VERDICTS), np.int64), 1
    emitter = np.flatnonzero((emitter_rows > 0) & (ledger.reason != NO_STATION))
    rows, protected = emitter_rows[emitter], 0
    checks = ledger.places
    place_texts = {name: from_texts([place[k] for place in checks]) for k, name in enumerate(_PLACE)}
    for batch, findings in zip(listed, stationless, strict=True):
        start, end = np.searchsorted(rows, [first, first + batch.num_rows])
        found = [_at_stations(ledger, emitter[start:end], rows[start:end] - first, place_texts)]
        if findings.num_rows:
            found.append(_without_station(findings, first))
        verdict, columns, count = _merged(batch, found)
        counts += np.bincount(verdict, minlength=len(counts))
        columns["row"] = from_integers(np.arange(first, first + batch.num_rows))
        cells = [columns[name] if name in columns else batch[name] for name in tables.ASSIGNMENTS.names]
        table.append(pa.record_batch(cells, tables.ASSIGNMENTS))
        first, protected = first + batch.num_rows, protected + count
    return AssignmentsTable(table, Counter(dict(zip(tables.VERDICTS, counts.tolist(), strict=True))), protected)


def _at_stations(ledger: Ledger, emitter: Indices, at: Indices, place_texts: dict[str, pa.Array]) -> _Worst:
    verdict, margin_db = ledger.verdict[emitter], ledger.margin_db[emitter]
    texts = {name: column.take(from_indices(ledger.place[emitter])) for name, column in place_texts.items()}
    worded = reasons.at_station(verdict, margin_db, texts["criterion"], texts["station_id"])
    texts["reason"] = pc.coalesce(from_objects(ledger.reason[emitter]), worded, scalar(_CLEAR))
    return _Worst(at, verdict, margin_db, ledger.max_eirp_dbw[emitter], texts)


def _without_station(findings: pa.RecordBatch, first_row: int) -> _Worst:
    """The findings are in the order of their rows."""
    at, verdict = integers(findings["row"]) - first_row, places(findings["verdict"], tables.VERDICTS)
    margin_db, allowed_dbw = to_floats(findings["margin_db"]), to_floats(findings["max_eirp_dbw"])
    starts = np.flatnonzero(np.diff(at, prepend=-1))
    worst = np.lexsort((rank(margin_db, allowed_dbw), verdict, at))[starts]
    texts = {name: findings[name].take(from_integers(worst)).cast(pa.string()) for name in (*_PLACE, "reason")}
    texts["reason"] = reasons.without_station(
        verdict[worst], margin_db[worst], texts["criterion"], texts["rule_id"], texts["reason"]
    )
    return _Worst(at[worst], verdict[worst], margin_db[worst], np.fmin.reduceat(allowed_dbw, starts), texts)


def _merged(batch: pa.RecordBatch, found: list[_Worst]) -> tuple[Integers, dict[str, pa.Array], int]:
    """Each row's verdict, the columns that come from its worst finding, and the rows on protected frequencies."""
    size, assessed = batch.num_rows, to_mask(batch["assessed"])
    verdict = np.where(assessed, VERDICT["pass"], VERDICT["not-applicable"])
    margin_db, allowed_dbw, rank_db = np.full(size, np.nan), np.full(size, np.nan), np.full(size, np.inf)
    index, offset = np.full(size, -1), 0  # of the row's worst finding, among all that were found
    for each in found:
        at, own_rank_db = each.at, rank(each.margin_db, each.max_eirp_dbw)
        worse = np.flatnonzero(
            (each.verdict < verdict[at]) | ((each.verdict == verdict[at]) & (own_rank_db < rank_db[at]))
        )
        verdict[at[worse]], rank_db[at[worse]] = each.verdict[worse], own_rank_db[worse]
        margin_db[at[worse]], index[at[worse]] = each.margin_db[worse], offset + worse
        allowed_dbw[at] = np.fmin(allowed_dbw[at], each.max_eirp_dbw)
        offset += len(at)
    protected = int(np.count_nonzero(assessed | (index >= 0)))
    verdict[filled(batch["problem"])] = VERDICT["invalid"]

    spread = from_indices(index)
    columns = {name: pa.concat_arrays([each.texts[name] for each in found]).take(spread) for name in _PLACE}
    texts = pa.concat_arrays([*(each.texts["reason"] for each in found), from_texts([NO_STATION, _CLEAR])])
    reason = texts.take(from_integers(np.where(index < 0, offset + assessed, index)))
    if overriding := [batch[name] for name in ("problem", "not_in_force") if batch[name].null_count < size]:
        reason = pc.coalesce(*overriding, reason)
    columns |= {
        "verdict": _VERDICTS.take(from_integers(verdict)),
        "reason": reasons.with_assumed(
            reasons.with_skirts(reason, to_mask(batch["skirts"])), verdict, batch["assumptions"]
        ),
        "margin_db": from_floats(margin_db),
        "max_eirp_dbw": from_floats(allowed_dbw),
    }
    return verdict, columns, protected

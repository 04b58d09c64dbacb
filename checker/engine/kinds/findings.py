"""The answers of a kind of rule, as rows of the findings table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices, Integers, Mask, Texts
from checker.criteria.model import StationlessCriterion, StationlessRule
from checker.engine.kinds.answer import BUDGET_COLUMNS, Answer
from checker.engine.kinds.rows import BatchColumns, RowsInBand
from checker.engine.results import tables
from checker.engine.results.tables import VERDICT
from checker.records.arrays import empty_batch, from_floats, from_integers, from_texts, joined, text_where

_COPIED = ("assignment_id", "name", "licence", "latitude_deg", "longitude_deg", "assumptions")
_MAY_OVERLAP = "bandwidth_khz is missing, and the frequency is just outside the rule's band"


@dataclass(frozen=True)
class Part:
    """The findings under one criterion."""

    rule: StationlessRule
    criterion: StationlessCriterion
    answer: Answer
    listed: Indices  # the elements of the answer that are findings. The fields below have only these
    rows: RowsInBand
    verdict: Integers
    outside: Mask  # it is not known whether the row overlaps the band


def findings_batch(parts: Sequence[Part], columns: BatchColumns, first_row: int) -> pa.RecordBatch:
    if not parts:
        return empty_batch(tables.FINDINGS)
    index = np.concatenate([part.rows.index for part in parts])
    order = np.argsort(index, kind="stable")
    index, in_order = index[order], from_integers(order)
    of_part = from_integers(np.repeat(np.arange(len(parts)), [len(part.listed) for part in parts])[order])
    labels = {
        "rule_id": [part.rule.id for part in parts],
        "criterion": [part.criterion.name for part in parts],
        "source": [part.criterion.source for part in parts],
        "unit": [part.answer.unit for part in parts],
    }
    made = {name: from_texts(texts).dictionary_encode().take(of_part) for name, texts in labels.items()}
    made |= {name: columns.batch[name].take(from_integers(index)) for name in _COPIED}
    numbers = [_numbers(part) for part in parts]
    made |= {name: from_floats(np.concatenate([each[name] for each in numbers])[order]) for name in numbers[0]}
    words = pa.concat_arrays([_assumptions(part) for part in parts]).take(in_order)
    made |= {
        "row": from_integers(first_row + index),
        "verdict": tables.labels(np.concatenate([part.verdict for part in parts])[order], tables.VERDICTS),
        "reason": pa.concat_arrays([_reasons(part) for part in parts]).take(in_order).dictionary_encode(),
        "assumptions": joined(words, made["assumptions"], ";").dictionary_encode(),
        "curve_db": tables.curves(None, len(index)),
    }
    filled = [made[field.name] if field.name in made else pa.nulls(len(index), field.type) for field in tables.FINDINGS]
    return pa.record_batch(filled, tables.FINDINGS)


def _numbers(part: Part) -> dict[str, Floats]:
    answer, listed, empty = part.answer, part.listed, np.full(len(part.listed), np.nan)
    assessed, digits = part.verdict != VERDICT["unassessed"], 2 if answer.in_db else 7
    budget = {name: answer.budget[name][listed] if name in answer.budget else empty for name in BUDGET_COLUMNS}
    reference_khz = part.criterion.entry.get("reference_bandwidth_khz")
    low_hz, high_hz = part.rows.overlap_hz()
    numbers = {
        **{name: values.round(2) for name, values in budget.items()},
        "max_eirp_dbw": _rounded_down(budget["max_eirp_dbw"]),
        "level_db": np.where(assessed, answer.level[listed].round(digits), np.nan),
        "limit_db": answer.limit[listed].round(digits),
        "margin_db": np.where(assessed & answer.in_db, _rounded_down(answer.margin[listed]), np.nan),
        "reference_bandwidth_khz": np.full(len(listed), reference_khz) if isinstance(reference_khz, float) else empty,
        "overlap_low_mhz": (low_hz / 1e6).round(7),
        "overlap_high_mhz": (high_hz / 1e6).round(7),
    }
    return {name: np.where(np.isinf(values), np.nan, values + 0.0) for name, values in numbers.items()}


def _rounded_down(values_db: Floats) -> Floats:
    return np.asarray(np.floor(values_db * 100 + 1e-7) / 100)


def _reasons(part: Part) -> pa.Array:
    unassessed = part.verdict == VERDICT["unassessed"]
    texts, codes = [_MAY_OVERLAP], np.zeros(len(part.listed), np.intp)
    for given, where in ((part.answer.reason, ~unassessed), (part.answer.missing, unassessed & ~part.outside)):
        found, index = _distinct(given, part.listed[where])
        codes[where] = len(texts) + index
        texts += found
    return from_texts(texts).take(from_integers(codes))


def _distinct(texts: Texts, chosen: Indices) -> tuple[list[str], Indices]:
    """The distinct texts among the chosen elements, and each element's index among them."""
    one_for_all = texts.strides == (0,)
    codes: dict[str, int] = {}
    cells = texts[:1] if one_for_all else texts[chosen]
    index = [codes.setdefault(cell if isinstance(cell, str) else "", len(codes)) for cell in cells.tolist()]
    return list(codes), np.zeros(len(chosen), np.intp) if one_for_all else np.array(index, np.intp)


def _assumptions(part: Part) -> pa.Array:
    words = pa.nulls(len(part.listed), pa.string())
    for word, holds in part.answer.assumptions.items():
        if (where := holds[part.listed]).any():
            words = joined(words, text_where(where, word), ";")
    return words

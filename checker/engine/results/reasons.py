"""The column `reason` of the assignments table: a row's worst finding, in words."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Integers, Mask
from checker.engine.results.tables import VERDICT
from checker.records.arrays import (
    concatenated,
    distinct,
    from_floats,
    from_integers,
    from_texts,
    joined,
    scalar,
    text_where,
    without,
)

_ASSUMED = "assumed:"
_INTERPOLATED = "the limit between the long-term and short-term limits"
# The columns that can decide whether any criterion applies to a row. Others have no part in `not-applicable`.
_DECIDES_SCOPE = re.compile(
    r"freq|band|(?<!beam)width|emission|platform|service|system|norad|status|direction|valid", re.I
)


def at_station(verdict: Integers, margin_db: Floats, criterion: pa.Array, station_id: pa.Array) -> pa.Array:
    """Null where there is no finding."""
    in_sum = (verdict != VERDICT["pass"]) & ~(margin_db < 0)
    opening = np.select([in_sum, verdict == VERDICT["pass"], verdict == VERDICT["violation"]], [0, 1, 2], 3)
    openings = from_texts(["adds to aggregate interference that exceeds ", "meets ", "exceeds ", "may exceed "])
    sentence = concatenated(openings.take(from_integers(opening)), _as_limit(criterion), " at ", station_id)
    return _with_margin(sentence, np.where(in_sum, np.nan, margin_db))


def without_station(
    verdict: Integers, margin_db: Floats, criterion: pa.Array, rule_id: pa.Array, detail: pa.Array
) -> pa.Array:
    """`detail` is the finding's own reason."""
    opening = np.select([verdict == VERDICT["pass"], verdict == VERDICT["violation"]], [0, 1], 2)
    openings = from_texts(["meets ", "fails ", "may fail "])
    sentence = _with_margin(concatenated(openings.take(from_integers(opening)), criterion, " of ", rule_id), margin_db)
    return joined(without(sentence, verdict == VERDICT["unassessed"]), detail, ": ")


def with_skirts(reason: pa.Array, skirts: Mask) -> pa.Array:
    remark = "its out-of-band emissions reach a protected range, and are assessed only with --unwanted-emissions"
    return _with_remark(reason, text_where(skirts, remark)) if skirts.any() else reason


def with_assumed(reason: pa.Array, verdict: Integers, assumptions: pa.Array) -> pa.Array:
    """Adds the values that `--assume` or `--defaults` gave the row."""
    if assumptions.null_count == len(assumptions):
        return reason
    cells, index = distinct(assumptions)
    assumed = [
        [word.removeprefix(_ASSUMED) for word in (cell or "").split(";") if word.startswith(_ASSUMED)] for cell in cells
    ]
    deciding = [[word for word in words if _DECIDES_SCOPE.search(word.partition("=")[0])] for words in assumed]
    remarks = from_texts([f"with assumed {', '.join(words)}" if words else None for words in (*assumed, *deciding)])
    if remarks.null_count == len(remarks):
        return reason
    remark = remarks.take(from_integers(index + len(cells) * (verdict == VERDICT["not-applicable"])))
    return _with_remark(reason, without(remark, verdict == VERDICT["invalid"]))


def _as_limit(criterion: pa.Array) -> pa.Array:
    names, index = distinct(criterion)
    limits = [_INTERPOLATED if name == "interpolated" else name and f"the {name} limit" for name in names]
    return from_texts(limits).take(from_integers(index))


def _with_remark(reason: pa.Array, remark: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(reason, remark, scalar("; "), null_handling="skip")


def _with_margin(sentence: pa.Array, margin_db: Floats) -> pa.Array:
    amount = from_floats(np.abs(margin_db)).cast(pa.string())
    return pc.coalesce(concatenated(sentence, " by ", amount, " dB"), sentence)

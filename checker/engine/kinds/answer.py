"""Calls a kind's `check`, and makes sure that what it returns can be used."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.arrays import Floats, Mask, Texts
from checker.criteria.model import StationlessCriterion, StationlessRule
from checker.errors import CheckerError
from checker.hookspecs import CheckKind, Rows

BUDGET_COLUMNS = ("max_eirp_dbw", "eirp_dbw", "bandwidth_db", "path_loss_db", "distance_km")
_KEYS = ("margin", "level", "limit", "unit", "reason", "missing", "applies", "upper_bound", "assumptions")
# For each type of value: numpy's letters for the kinds of array that may hold it, and its name in a message
_DTYPES: dict[type, tuple[str, str]] = {
    float: ("fiu", "numbers"),
    bool: ("b", "true or false"),
    object: ("OUT", "text"),
}


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The dict that `CheckKind` describes. Each array has one element a row."""

    margin: Floats
    level: Floats
    limit: Floats
    unit: str
    reason: Texts
    missing: Texts
    applies: Mask
    upper_bound: Mask
    assumptions: dict[str, Mask]
    budget: dict[str, Floats]

    @property
    def in_db(self) -> bool:
        return self.unit.startswith("dB")


def ask(kind: CheckKind, rows: Rows, rule: StationlessRule, criterion: StationlessCriterion) -> Answer:
    try:
        with np.errstate(invalid="ignore", divide="ignore"):
            return _answer(kind.check(rows, rule.entry, criterion.entry), len(rows))
    except CheckerError as error:
        raise CheckerError(f"The kind {kind.name!r} could not check {criterion.name} of {rule.id}. {error}") from error


def _answer(result: Any, size: int) -> Answer:
    if not isinstance(result, Mapping) or "margin" not in result:
        raise CheckerError(f"It must return a dict with the key 'margin', but it returned {result!r:.60}.")
    if unknown := [key for key in result if key not in (*_KEYS, *BUDGET_COLUMNS)]:
        raise CheckerError(
            f"It returned the key {unknown[0]!r}, which is not one of: {', '.join((*_KEYS, *BUDGET_COLUMNS))}."
        )
    unit, assumptions = result.get("unit", ""), result.get("assumptions", {})
    if not isinstance(unit, str) or not isinstance(assumptions, Mapping):
        raise CheckerError("Its 'unit' must be one text, and its 'assumptions' a dict.")

    def column(key: str, dtype: type, default: Any) -> NDArray[Any]:
        return _array(key, result.get(key, default), dtype, size)

    return Answer(
        margin=column("margin", float, None),
        level=column("level", float, np.nan),
        limit=column("limit", float, np.nan),
        unit=unit,
        reason=column("reason", object, ""),
        missing=column("missing", object, "a value that the criterion needs is missing"),
        applies=column("applies", bool, True),
        upper_bound=column("upper_bound", bool, False),
        assumptions={str(word): _array(word, where, bool, size) for word, where in assumptions.items()},
        budget={key: column(key, float, None) for key in BUDGET_COLUMNS if key in result},
    )


def _array(key: str, value: Any, dtype: type, size: int) -> NDArray[Any]:
    """Booleans are not taken as numbers: a margin of True or False would always pass."""
    allowed, wanted = _DTYPES[dtype]
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise CheckerError(f"Its {key!r} is not an array.") from error
    if array.dtype.kind not in allowed:
        raise CheckerError(f"Its {key!r} must hold {wanted}, not {array.dtype.name}.")
    if array.shape not in ((), (size,)):
        raise CheckerError(f"Its {key!r} has the shape {array.shape}, but the number of rows is {size}.")
    return np.broadcast_to(array.astype(dtype, copy=False), size)

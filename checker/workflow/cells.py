"""Columns of a scan's tables as numpy arrays, without the import of pandas that pyarrow's conversions bring."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker.engine.tables import VERDICTS
from checker.records.arrays import from_texts, to_floats, to_mask

Cells: TypeAlias = pa.Array | pa.ChunkedArray


def floats(column: Cells) -> NDArray[Any]:
    """NaN for null."""
    return np.concatenate([np.empty(0), *map(to_floats, _chunks(column))])


def integers(column: Cells) -> NDArray[Any]:
    """-1 for null."""
    return np.nan_to_num(floats(column), nan=-1).astype(np.int64)


def one_of(column: Cells, words: Iterable[str] | Cells) -> Cells:
    """True where a column of text or labels holds one of the words."""
    return pc.is_in(column, value_set=words if isinstance(words, Cells) else from_texts(list(words)), skip_nulls=True)


def among(column: Cells, words: Iterable[str] | Cells) -> NDArray[Any]:
    """`one_of`, as a numpy mask."""
    return np.concatenate([np.empty(0, bool), *map(to_mask, _chunks(one_of(column, words)))])


def places(column: Cells, words: Iterable[str]) -> NDArray[Any]:
    """Each cell's index among the words, or -1."""
    return integers(pc.index_in(column, value_set=from_texts(list(words)), skip_nulls=True))


def severity(verdicts: Cells) -> NDArray[Any]:
    """Each verdict's place in VERDICTS: 0 is the worst, and no verdict comes last."""
    return places(verdicts, VERDICTS) % (len(VERDICTS) + 1)


def worst_first(table: pa.Table) -> NDArray[Any]:
    """The order of a table's rows by verdict, then by margin or, with none, by the EIRP allowed. Ties keep theirs."""
    key = floats(table["margin_db"])
    if "max_eirp_dbw" in table.column_names:
        key = np.where(np.isnan(key), 1e4 + floats(table["max_eirp_dbw"]), key)
    return np.lexsort((key, severity(table["verdict"]).astype(np.int8)))


def _chunks(column: Cells) -> list[pa.Array]:
    return column.chunks if isinstance(column, pa.ChunkedArray) else [column]

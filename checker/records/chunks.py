"""Whole columns as numpy arrays. Like `arrays`, this module avoids the conversions that import pandas."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Integers, Mask
from checker.records.arrays import from_texts, to_floats, to_integers, to_mask

Cells: TypeAlias = pa.Array | pa.ChunkedArray


def floats(column: Cells) -> Floats:
    """NaN for null."""
    return np.concatenate([np.empty(0), *map(to_floats, _chunks(column))])


def integers(column: Cells) -> Integers:
    """-1 for null."""
    return np.concatenate([np.empty(0, np.int64), *map(to_integers, _chunks(column))])


def one_of(column: Cells, words: Iterable[str] | Cells) -> Cells:
    """True where a column of text or labels holds one of the words."""
    return pc.is_in(column, value_set=words if isinstance(words, Cells) else from_texts(list(words)), skip_nulls=True)


def among(column: Cells, words: Iterable[str] | Cells) -> Mask:
    """`one_of`, as a numpy mask."""
    return np.concatenate([np.empty(0, bool), *map(to_mask, _chunks(one_of(column, words)))])


def places(column: Cells, words: Iterable[str]) -> Indices:
    """Each cell's index among the words, or -1."""
    known = from_texts(list(words))

    def of(cells: pa.Array) -> Indices:
        if pa.types.is_dictionary(cells.type):  # Arrow would look up every cell, and not only every label
            return np.append(of(cells.dictionary), -1)[to_integers(cells.indices)]
        return to_integers(pc.index_in(cells, value_set=known, skip_nulls=True))

    return np.concatenate([np.empty(0, np.int64), *map(of, _chunks(column))])


def filled(column: Cells) -> Mask:
    """True where a cell is not null."""
    return np.concatenate([np.empty(0, bool), *map(to_mask, _chunks(column.is_valid()))])


def whole(column: pa.ChunkedArray) -> pa.Array:
    """`combine_chunks` imports pandas when there are no chunks."""
    return pa.concat_arrays([pa.nulls(0, column.type), *column.chunks])


def _chunks(column: Cells) -> list[pa.Array]:
    return column.chunks if isinstance(column, pa.ChunkedArray) else [column]

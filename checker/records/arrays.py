"""Conversions between Arrow, numpy and Python that do not import pandas.

`pa.array`, `pa.scalar` and `to_numpy` all import it, which would add a fifth to the time of a small scan. From Arrow to
numpy, DLPack does without it. In the other direction, only `from_buffers` does in every supported version of pyarrow.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Integers, Mask, Texts

Faults = dict[int, str]  # what is wrong, by position in a batch
_NAN = pa.Array.from_buffers(pa.float64(), 1, [None, pa.py_buffer(np.array([np.nan]))])[0]


def to_floats(array: pa.Array) -> Floats:
    """A writable copy of numbers, with NaN for null."""
    if array.null_count == len(array):
        return np.full(len(array), np.nan)
    array = array.cast(pa.float64(), safe=False)
    return np.array(np.from_dlpack(array.fill_null(_NAN) if array.null_count else array), np.float64)


def to_integers(array: pa.Array) -> Integers:
    """A writable copy of whole numbers, with -1 for null."""
    if len(array) and not array.null_count and pa.types.is_integer(array.type):
        return np.array(np.from_dlpack(array), np.int64)
    values = to_floats(array)
    return np.where(values == values, values, -1).astype(np.int64)


def to_floats_if_plain(cells: pa.Array) -> Floats | None:
    """The numbers, if every cell is one as a program writes it."""
    try:
        to_floats(cells[:64])  # Arrow is slow to fail on a whole column
        return to_floats(cells)
    except pa.ArrowException:
        return None


def to_mask(array: pa.Array) -> Mask:
    """Booleans, with false for null."""
    if array.null_count == len(array):
        return np.zeros(len(array), bool)
    if array.null_count:
        array = pc.and_kleene(array, array.is_valid())
    return np.from_dlpack(array.cast(pa.uint8())).astype(bool)


def from_floats(values: Floats) -> pa.Array:
    """Numbers, with null for NaN."""
    values = np.ascontiguousarray(values, np.float64)
    return pa.Array.from_buffers(pa.float64(), len(values), [_bits(values == values), pa.py_buffer(values)])


def from_integers(values: Integers | Mask | Sequence[int]) -> pa.Array:
    data = np.ascontiguousarray(values, np.int64)
    return pa.Array.from_buffers(pa.int64(), len(data), [None, pa.py_buffer(data)])


def from_indices(indices: Indices) -> pa.Array:
    """For `take`, with null for a negative one."""
    data = np.ascontiguousarray(indices, np.int64)
    return pa.Array.from_buffers(pa.int64(), len(data), [_bits(data >= 0), pa.py_buffer(data)])


def from_objects(texts: Texts) -> pa.Array:
    """Text or None, of few distinct values."""
    codes: dict[str | None, int] = {None: 0}
    index, given = np.zeros(len(texts), np.int64), np.flatnonzero(texts.astype(bool))
    index[given] = [codes.setdefault(text, len(codes)) for text in texts[given].tolist()]
    return from_texts(list(codes)).take(from_integers(index))


def from_rows(rows: Sequence[Mapping[str, Any]], schema: pa.Schema) -> pa.RecordBatch:
    """Rows of text and numbers."""
    columns = [[row[name] for row in rows] for name in schema.names]
    made = [
        from_texts(cells) if kind == pa.string() else from_floats(np.array(cells, float)).cast(kind)
        for cells, kind in zip(columns, schema.types, strict=True)
    ]
    return pa.record_batch(made, schema)


def empty_batch(schema: pa.Schema) -> pa.RecordBatch:
    return pa.record_batch([pa.nulls(0, kind) for kind in schema.types], schema)


def scalar(text: str) -> pa.Scalar:
    return from_texts([text])[0]


def concatenated(*parts: str | pa.Array) -> pa.Array:
    """Null where any part is."""
    nothing = pa.Array.from_buffers(pa.string(), 1, [None, pa.py_buffer(bytes(8)), pa.py_buffer(b"")])[0]
    return pc.binary_join_element_wise(*(scalar(part) if isinstance(part, str) else part for part in parts), nothing)


def from_mask(mask: Mask) -> pa.Array:
    return pa.Array.from_buffers(pa.bool_(), len(mask), [None, _bits(mask)])


def from_texts(texts: Sequence[str | None]) -> pa.Array:
    """Text, with null for None and for empty text."""
    encoded = [text.encode(errors="replace") if text else b"" for text in texts]
    offsets = np.zeros(len(encoded) + 1, np.int32)
    np.cumsum(np.fromiter(map(len, encoded), np.int32, len(encoded)), out=offsets[1:])
    buffers = [_bits(np.diff(offsets) > 0), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)


def sparse_texts(texts: dict[int, str], length: int) -> pa.Array:
    """A column that is null but at the given positions."""
    return from_texts([texts.get(row) for row in range(length)]) if texts else pa.nulls(length, pa.string())


def text_where(mask: Mask, text: str) -> pa.Array:
    """The text where the mask is true, and null elsewhere."""
    return from_texts([None, text]).take(from_integers(mask))


def without(array: pa.Array, mask: Mask) -> pa.Array:
    """The array, with null where the mask is true."""
    if not mask.any():
        return array
    if isinstance(array, pa.Array) and array.offset:  # pyarrow up to 21 at least corrupts a slice of text in if_else
        array = array.take(from_integers(np.arange(len(array))))
    return pc.if_else(from_mask(mask), pa.nulls(1, array.type)[0], array)


def joined(first: pa.Array, second: pa.Array, separator: str) -> pa.Array:
    """Two columns of text as one. Where either is null, the other."""
    both = pc.binary_join_element_wise(first, second, scalar(separator))
    return pc.coalesce(both, first, second)


def distinct(array: pa.Array) -> tuple[list[Any], Indices]:
    """The distinct values, None last, and each cell's index among them."""
    if array.null_count == len(array):
        return [None], np.zeros(len(array), np.intp)
    encoded = array.dictionary_encode()
    values = [*encoded.dictionary.to_pylist(), None]
    return values, to_integers(encoded.indices) % len(values)


def parse_distinct(array: pa.Array, parse: Callable[[Any], Any]) -> tuple[list[Any], Indices, Faults]:
    """Parse each distinct value once. Gives the results, each cell's index among them, and the ValueErrors."""
    values, index = distinct(array)
    results: list[Any] = [None] * len(values)
    errors = {}
    for place, value in enumerate(values[:-1]):
        try:
            results[place] = parse(value)
        except ValueError as error:
            errors[place] = str(error)
    rows = np.flatnonzero(np.isin(index, list(errors))).tolist() if errors else []
    return results, index, {row: errors[index[row]] for row in rows}


def map_texts(array: pa.Array, convert: Callable[[Any], str | None]) -> tuple[pa.Array, Faults]:
    results, index, faults = parse_distinct(array, convert)
    return from_texts(results).take(from_integers(index)), faults


def map_floats(array: pa.Array, convert: Callable[[Any], float | None]) -> tuple[Floats, Faults]:
    results, index, faults = parse_distinct(array, convert)
    return np.array(results, np.float64)[index], faults


def _bits(mask: Mask) -> pa.Buffer:
    return pa.py_buffer(np.packbits(mask, bitorder="little"))

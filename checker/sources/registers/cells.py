"""What the readers of registers share: joins, and small steps on columns of text.

They pass cells on as text wherever they can, so that one validation names every bad value.
"""

from collections.abc import Iterable, Mapping
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Integers, Mask, Records
from checker.records import arrays
from checker.records.columns import LINE
from checker.records.numbers import parse_number
from checker.records.text import clean_text
from checker.sources.formats.layout import FAULT

_KEY_BYTES = 64


class Lookup:
    """A table's rows by key. A left join through it neither loses nor repeats a row."""

    def __init__(self, batches: Iterable[pa.RecordBatch], *key: str) -> None:
        table = pa.Table.from_batches(batches)
        self.rows = pa.record_batch([column.combine_chunks() for column in table.columns], table.schema)
        keys = _keys([self.rows[name] for name in key])
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]

    def first(self, *key: pa.Array) -> pa.RecordBatch:
        """One row for each key: its first match, or nulls."""
        start, count = self._matches(key)
        places = np.append(self._order, 0)[start]
        return self.rows.take(arrays.without(arrays.from_integers(places), count == 0))

    def every(self, *key: pa.Array) -> tuple[Indices, pa.RecordBatch]:
        """All matches, and for each the position of its key."""
        start, count = self._matches(key)
        owners = np.repeat(np.arange(len(count)), count)
        places = np.arange(len(owners)) + np.repeat(start - (np.cumsum(count) - count), count)
        return owners, self.rows.take(arrays.from_integers(self._order[places]))

    def _matches(self, key: Iterable[pa.Array]) -> tuple[Indices, Integers]:
        keys = _keys(key)
        start = np.searchsorted(self._keys, keys)
        return start, np.where(keys == b"", 0, np.searchsorted(self._keys, keys, "right") - start)


def _keys(columns: Iterable[pa.Array]) -> Records:
    text = pc.binary_join_element_wise(*columns, "|").fill_null("").cast(pa.binary())
    return np.array(pc.binary_slice(text, 0, _KEY_BYTES).to_pylist(), "S")


def picked(batch: pa.RecordBatch, headers: Mapping[str, str], file: str) -> pa.RecordBatch:
    """Some columns of a raw batch, trimmed and renamed. LINE and FAULT gain the file's name."""
    absent = pa.nulls(batch.num_rows, pa.string())
    names = batch.schema.names
    cells = {name: clean_text(batch.column(names.index(h))) if h in names else absent for name, h in headers.items()}
    line = batch[LINE].cast(pa.string())
    cells[LINE] = pc.binary_join_element_wise(line, f" of {file}", "")
    cells[FAULT] = pc.binary_join_element_wise(f"{file}, line ", line, " is broken: ", batch[FAULT], "")
    return pa.record_batch(cells)


def joined(*columns: pa.Array, separator: str = "/") -> pa.Array:
    return reduce(lambda left, right: arrays.joined(left, right, separator), columns)


def floats(cells: pa.Array) -> Floats:
    """NaN where a cell is empty or unreadable."""
    if (values := arrays.to_floats_if_plain(cells)) is not None:
        return values
    return arrays.map_floats(cells, lambda text: parse_number(text, dict.fromkeys(".,", "decimal"))[0])[0]


def unless_zero(cells: pa.Array) -> pa.Array:
    return arrays.without(cells, floats(cells) == 0)


def add_assumption(row: dict[str, pa.Array], where: Mask, word: str) -> None:
    """Add a word to the `assumptions` of some rows."""
    words = arrays.text_where(where, word)
    row["assumptions"] = arrays.joined(row["assumptions"], words, ";") if "assumptions" in row else words


def is_any(cells: pa.Array, *codes: str) -> Mask:
    return np.asarray(arrays.map_floats(cells, lambda text: text.upper() in codes)[0] == 1)


def matches(cells: pa.Array, pattern: str) -> Mask:
    return arrays.to_mask(pc.match_substring_regex(cells, pattern, ignore_case=True))


def as_cells(numbers: Floats) -> pa.Array:
    """Numbers as text, with null for NaN."""
    return arrays.from_floats(numbers).cast(pa.string())


def decoded(cells: pa.Array, meanings: Mapping[str, str]) -> pa.Array:
    """A code that is not listed stays as it is."""
    return arrays.map_texts(cells, lambda code: meanings.get(code.upper(), code))[0]

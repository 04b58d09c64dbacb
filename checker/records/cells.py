"""From cells of any type to a column's values, with what is wrong in each bad cell."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays, doubts
from checker.records.arrays import Faults
from checker.records.date_cells import date_cells
from checker.records.dates import DateOrder
from checker.records.doubts import Doubt
from checker.records.headers import Binding
from checker.records.marks import Marks, has_no_thousands
from checker.records.number_cells import number_cells, plain_numbers, tidied
from checker.records.numbers import AMBIGUOUS_MARK, is_missing, split_range
from checker.records.spellings import header_key, translated_headers
from checker.records.text import as_text, clean_text, holds, matches

_EDGES = ("frequency_low_mhz", "frequency_high_mhz")


@dataclass
class Parsed:
    """A batch's values: numpy arrays with NaN for numbers, Arrow arrays for text and dates."""

    length: int
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)  # clauses, by row
    labels: dict[str, str] = field(default_factory=dict)
    passed_over: dict[str, tuple[int, str]] = field(default_factory=dict)  # by column: the first cell that was left out
    doubts: list[Doubt] = field(default_factory=list)

    def to_batch(self, schema: pa.Schema) -> pa.RecordBatch:
        columns = [self.values[f.name] if f.name in self.values else pa.nulls(self.length, f.type) for f in schema]
        return pa.record_batch([arrays.from_floats(c) if isinstance(c, np.ndarray) else c for c in columns], schema)

    def add_fault(self, row: int, clause: str) -> None:
        self.faults.setdefault(row, []).append(clause)

    def blame(self, name: str, cells: pa.Array, faults: Faults) -> None:
        for row, fault in faults.items():
            self.add_fault(row, self.clause(name, cells[row].as_py(), fault))

    def clause(self, name: str, value: Any, fault: str) -> str:
        shown = f"{value:.12g}" if isinstance(value, float) else str(value)
        shown = shown if len(shown) <= 60 else shown[:57] + "..."
        return f"{self.labels.get(name, name)} {shown!r} {fault}"


class CellParser:
    """Parses one table's batches, and remembers what they have shown of its decimal mark and its order of dates.

    With `ranges`, a frequency such as 401-403 gives both edges. With `wraps`, longitudes may run from 0 to 360.
    """

    def __init__(
        self, decimal: str | None = None, date_order: str | None = None, *, ranges: bool = False, wraps: bool = True
    ) -> None:
        self.marks, self.wraps = Marks(decimal), wraps
        self._date_order, self._ranges = date_order, ranges
        self._orders: dict[str, DateOrder] = {}

    def parse(self, batch: pa.RecordBatch, bindings: Mapping[str, Binding], unused: Iterable[pa.Array] = ()) -> Parsed:
        """The `unused` columns serve only as evidence of the decimal mark."""
        parsed = Parsed(batch.num_rows, labels={name: binding.label for name, binding in bindings.items()})
        cells = {name: _cells(batch, binding) for name, binding in bindings.items()}
        numeric = {name: binding for name, binding in bindings.items() if binding.column.kind == "number"}
        plain = {name: plain_numbers(cells[name], name) for name in numeric}
        tidy = {name: cells[name] if plain[name] is not None else tidied(cells[name]) for name in numeric}
        if self.marks.decimal.total() or self.marks.suspects_commas or any(p is None for p in plain.values()):
            self._observe(tidy, numeric, unused)
        for name, binding in bindings.items():
            if binding.column.kind == "number":
                values, faults = number_cells(tidy[name], plain[name], binding, self._meanings(binding), self.wraps)
            elif binding.column.kind == "date":
                values, faults = self._dates(cells[name], binding)
            else:
                values, faults = clean_text(cells[name]), {}
            parsed.values[name] = values
            if name == "frequency_mhz" and self._ranges:
                range_faults = faults  # once the edges' own columns have been read
            elif faults and _is_dispensable(binding):
                row = min(faults)
                parsed.passed_over[name] = row, parsed.clause(name, cells[name][row].as_py(), faults[row])
            else:
                parsed.blame(name, cells[name], faults)
            if binding.column.required:
                empty = np.isnan(values) if isinstance(values, np.ndarray) else arrays.to_mask(values.is_null())
                for row in sorted(set(np.flatnonzero(empty).tolist()) - set(faults)):
                    parsed.add_fault(row, f"{binding.label} is empty")
        if self._ranges and (centre := bindings.get("frequency_mhz")):
            left = self._read_ranges(parsed, tidy["frequency_mhz"], centre, range_faults) if range_faults else {}
            parsed.blame("frequency_mhz", cells["frequency_mhz"], left)
        for name, binding in numeric.items():
            if tidy[name].type == pa.string() and binding.headers and not has_no_thousands(binding):
                self._note_doubts(parsed, tidy[name], binding)
        return parsed

    def _observe(self, cells: dict[str, pa.Array], bindings: dict[str, Binding], unused: Iterable[pa.Array]) -> None:
        for name, binding in bindings.items():
            if cells[name].type == pa.string() and binding.headers:
                self.marks.observe(name, cells[name], binding)
        if self.marks.suspects_commas and not self.marks.decimal.total():
            for column in unused:
                if column.type == pa.string() and matches(column.drop_null(), r"^ *-?[\d.,]*\d *$").all():
                    self.marks.observe("", column)

    def _meanings(self, binding: Binding) -> dict[str, str]:
        if has_no_thousands(binding) or not binding.headers:
            return dict.fromkeys(".,", "decimal")
        return self.marks.meanings(binding.column.name)

    def _dates(self, cells: pa.Array, binding: Binding) -> tuple[pa.Array, Faults]:
        name = binding.column.name
        try:
            return date_cells(cells, self._orders.setdefault(name, DateOrder(self._date_order)), name == "valid_to")
        except ValueError as error:
            raise CheckerError(f"In {binding.label}, {error}. Write the dates as 2030-01-31.") from None

    def _read_ranges(self, parsed: Parsed, cells: pa.Array, binding: Binding, faults: Faults) -> Faults:
        """Put each range of frequencies into the edges' columns, unless they disagree. Gives the faults that remain."""
        bad = np.zeros(parsed.length, bool)
        bad[list(faults)] = True
        found, index, _ = arrays.parse_distinct(arrays.without(as_text(cells), ~bad), split_range)
        texts = (arrays.from_texts([pair and pair[end] for pair in found]) for end in (0, 1))
        ends = [number_cells(text, None, binding, self._meanings(binding), False)[0][index] for text in texts]
        edges = [parsed.values.setdefault(name, np.full(parsed.length, np.nan)) for name in _EDGES]
        read = ends[0] <= ends[1]
        for end, edge in zip(ends, edges, strict=True):
            read &= np.isnan(edge) | (edge == end)
        edges[0][read], edges[1][read] = ends[0][read], ends[1][read]
        return {row: fault for row, fault in faults.items() if not read[row]}

    def _note_doubts(self, parsed: Parsed, cells: pa.Array, binding: Binding) -> None:
        name = binding.column.name
        values, is_frequency = parsed.values[name], name in ("frequency_mhz", *_EDGES)
        if self.marks.doubts_points(name) and holds(cells, b"."):
            readings = [values, *(parsed.values[edge] for edge in _EDGES if edge in parsed.values)]
            for row in np.flatnonzero(doubts.three_decimals(cells)).tolist():
                larger = [float(1000 * each[row]) for each in readings if not np.isnan(each[row])]
                clause = parsed.clause(name, cells[row].as_py(), AMBIGUOUS_MARK.format("."))
                if not is_frequency:
                    parsed.doubts.append(Doubt(row, clause, (), 1000 * values[row] if name == "bandwidth_khz" else 0))
                elif larger and min(larger) < doubts.HIGHEST_USUAL_MHZ:
                    parsed.doubts.append(Doubt(row, clause, ((min(larger), max(larger)),)))
        if is_frequency and binding.unit in ("mhz", None):
            for row, parts in doubts.possible_lists(cells, values, self.marks.usual == ","):
                clause = parsed.clause(name, cells[row].as_py(), doubts.LIST)
                parsed.doubts.append(Doubt(row, clause, tuple((part, part) for part in parts)))


def _is_dispensable(binding: Binding) -> bool:
    """Whether a bad cell gives only a warning. Without a far end or an expiry date, a row is still assessed safely."""
    name = binding.column.name
    if name == "valid_to" and binding.headers:  # dates in other languages have more forms than are known here
        return header_key(binding.headers[0]) in map(header_key, translated_headers(name))
    return binding.column.extra and binding.headers != (name,)


def _cells(batch: pa.RecordBatch, binding: Binding) -> pa.Array:
    if not binding.headers:
        return arrays.text_where(np.ones(batch.num_rows, bool), binding.constant or "")
    first, *others = (_simple_type(batch.column(header)) for header in binding.headers)
    if binding.values:
        first = arrays.map_texts(clean_text(first), lambda text: _decoded(text, binding.values))[0]
    if binding.unit_header:
        others.append(_simple_type(batch.column(binding.unit_header)))
    if not others:
        return first
    cells = first = clean_text(first)
    for other in others:
        cells = arrays.joined(cells, clean_text(other), "/" if binding.column.kind == "text" else " ")
    if binding.column.kind == "text":
        return cells
    # A unit or a hemisphere alone is no value, and neither are seconds with no minutes before them.
    unusable = arrays.map_floats(first, is_missing)[0] != 0
    if len(others) > 1:
        seconds = arrays.to_mask(pc.match_substring_regex(as_text(others[1]), r"\d"))
        unusable |= seconds & arrays.to_mask(clean_text(others[0]).is_null())
    return arrays.without(cells, unusable)


def _decoded(text: str, values: Mapping[str, str | None]) -> str | None:
    key = text.casefold()
    return values.get(key, values.get(re.sub(r"[.,]0+$", "", key), text))


def _simple_type(cells: pa.Array) -> pa.Array:
    if isinstance(cells, pa.ExtensionArray):
        if "uuid" in (getattr(cells.type, "type_name", ""), cells.type.extension_name.removeprefix("arrow.")):
            return arrays.from_texts([value and str(UUID(bytes=value)) for value in cells.storage.to_pylist()])
        cells = cells.storage
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if pa.types.is_float32(cells.type):  # by way of text, so that 406.0125 keeps its digits and gains none
        return cells.cast(pa.string()).cast(pa.float64())
    kind = cells.type
    typed = pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_date(kind)
    return cells if typed or pa.types.is_timestamp(kind) else as_text(cells)

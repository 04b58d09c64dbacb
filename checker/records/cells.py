"""From cells of any type to a column's values, with what is wrong in each bad cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats
from checker.records import arrays
from checker.records.arrays import Faults
from checker.records.columns import LIMITS
from checker.records.coordinates import parse_coordinate
from checker.records.dates import ORDERS, possible_orders, read_date
from checker.records.headers import COORDINATES, Binding
from checker.records.numbers import Marks, is_missing, parse_number
from checker.records.units import conversion, split_name, suggested_units, unit_key

_SPACE = "\0 \t\r\n\u00a0\u202f\u200b\ufeff"
_OBSERVED_ROWS = 4096  # of each batch, for what they show of the decimal mark
_NO_DATE = ("never", "indefinite", "permanent", "perpetual", "0000-00-00")
_AZIMUTH_PLACEHOLDERS = (999, 999.9, 9999, -999)


@dataclass
class Parsed:
    """A batch's values: numpy arrays with NaN for numbers, Arrow arrays for text and dates."""

    length: int
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)  # clauses, by row
    labels: dict[str, str] = field(default_factory=dict)
    passed_over: dict[str, tuple[int, str]] = field(default_factory=dict)  # an extra column's first bad row and fault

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
    """Parses one table's batches, and remembers what they have shown of its decimal mark and its order of dates."""

    def __init__(self, decimal: str | None = None, date_order: str | None = None) -> None:
        self._marks = Marks(decimal)
        self._date_order = date_order
        self._orders: dict[str, set[str]] = {}

    def parse(self, batch: pa.RecordBatch, bindings: Mapping[str, Binding]) -> Parsed:
        parsed = Parsed(batch.num_rows, labels={name: binding.label for name, binding in bindings.items()})
        cells = {name: _cells(batch, binding) for name, binding in bindings.items()}
        numbers = {
            name: arrays.to_floats_if_plain(cells[name])
            for name, binding in bindings.items()
            if binding.column.kind == "number"
        }
        if self._marks.decimal.total() or any(values is None for values in numbers.values()):
            for name in numbers:
                if cells[name].type == pa.string() and bindings[name].headers:
                    self._marks.observe(name, pc.utf8_trim(cells[name][:_OBSERVED_ROWS], _SPACE))
        for name, binding in bindings.items():
            if binding.column.kind == "number":
                values, faults = self._numbers(cells[name], numbers[name], binding)
            elif binding.column.kind == "date":
                values, faults = self._dates(cells[name], name)
            else:
                values, faults = clean_text(cells[name]), {}
            parsed.values[name] = values
            if faults and binding.column.extra and binding.headers != (name,):
                row = min(faults)
                parsed.passed_over[name] = row, parsed.clause(name, cells[name][row].as_py(), faults[row])
            else:
                parsed.blame(name, cells[name], faults)
            if binding.column.required:
                empty = np.isnan(values) if isinstance(values, np.ndarray) else arrays.to_mask(values.is_null())
                for row in set(np.flatnonzero(empty).tolist()) - set(faults):
                    parsed.add_fault(row, f"{binding.label} is empty")
        return parsed

    def _numbers(self, cells: pa.Array, cast: Floats | None, binding: Binding) -> tuple[Floats, Faults]:
        name = binding.column.name
        target = split_name(name)[1]
        low, high = LIMITS.get(name, (-np.inf, np.inf))
        small = target not in ("mhz", "khz", "m", "km", "k", "") and binding.unit not in (None, "w", "mw", "kw")
        # An angle or a level in decibels has no thousands.
        meanings = dict.fromkeys(".,", "decimal") if small or not binding.headers else self._marks.meanings(name)
        convert = conversion(binding.unit, target) if binding.unit is not None else None
        faults: Faults = {}
        with np.errstate(over="ignore", invalid="ignore"):
            if convert and cast is not None and (meanings["."] == "decimal" or cells.type != pa.string()):
                values = convert(cast * binding.scale)
            else:
                cells = as_text(cells)
                simple = _simple_numbers(cells, meanings) if convert else np.full(len(cells), np.nan)
                others = pc.utf8_trim(arrays.without(cells, ~np.isnan(simple)), _SPACE)
                values, faults = arrays.map_floats(others, lambda text: _number(text, binding, meanings))
                if convert:
                    values = np.where(np.isnan(simple), values, convert(simple * binding.scale))
        if name == "azimuth_deg":
            values[np.isin(values, _AZIMUTH_PLACEHOLDERS)] = np.nan
        impossible = np.isinf(values) | (values < low) | (values > high)
        if name == "count":
            impossible |= values > np.floor(values)
        if impossible.any():
            whole = "a whole number " if name == "count" else ""
            why = f"is impossible: {name} must be {whole}from {low:g} to {high:g}" if name in LIMITS else "is infinite"
            faults |= dict.fromkeys(np.flatnonzero(impossible).tolist(), why)
            values[impossible] = np.nan
        return values, faults

    def _dates(self, cells: pa.Array, name: str) -> tuple[pa.Array, Faults]:
        if pa.types.is_date(cells.type) or pa.types.is_timestamp(cells.type):
            return cells.cast(pa.date32(), safe=False), {}
        cells = clean_text(cells)
        orders = {self._date_order} if self._date_order else self._orders.get(name, set(ORDERS))
        if not self._date_order:
            orders = self._orders[name] = possible_orders(arrays.distinct(cells)[0][:-1], orders)

        def days(text: str) -> float | None:
            if is_missing(text) or text.lower() in _NO_DATE:
                return None
            return (read_date(text, orders) - date(1970, 1, 1)).days

        values, faults = arrays.map_floats(cells, days)
        return arrays.from_floats(values).cast(pa.int32()).cast(pa.date32()), faults


def as_text(cells: pa.Array) -> pa.Array:
    """Cells of any type as text. A whole number has no decimals, so that an id read as 7.0 is 7."""
    if cells.type == pa.string():
        return cells
    if not pa.types.is_floating(cells.type):
        try:
            return cells.cast(pa.string())
        except pa.ArrowException:
            return arrays.from_texts([cell_text(value) for value in cells.to_pylist()])
    return arrays.map_texts(cells.cast(pa.float64()), cell_text)[0]


def cell_text(value: Any) -> str | None:
    """A Python value as a user would have typed it."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        return None if value != value else str(int(value)) if value.is_integer() and abs(value) < 1e22 else str(value)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, list | tuple):
        return ";".join(filter(None, map(cell_text, value)))
    return str(value)


def clean_text(cells: pa.Array) -> pa.Array:
    """Trimmed text, with null for an empty cell."""
    text = pc.utf8_trim(as_text(cells), _SPACE)
    if (data := text.buffers()[2]) and b"\xc2\xa0" in data.to_pybytes():
        text = pc.replace_substring(text, "\u00a0", " ")
    if arrays.to_mask(pc.starts_with(text, "'")).any():  # the apostrophe that keeps a spreadsheet from running it
        text = pc.replace_substring_regex(text, r"^'('*[=+\-@\t\r])", r"\1", max_replacements=1)
    return arrays.without(text, arrays.to_floats(pc.binary_length(text)) == 0)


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


def _simple_numbers(cells: pa.Array, meanings: dict[str, str]) -> Floats:
    """The cells that hold only digits and a decimal mark, without a step in Python. NaN for the rest."""
    marks = "".join(mark for mark, meaning in meanings.items() if meaning == "decimal")
    others = [mark for mark in meanings if mark not in marks]
    if not any(arrays.to_mask(pc.match_substring(cells, mark)).any() for mark in others):
        values = arrays.to_floats_if_plain(pc.replace_substring(cells, ",", "."))
        if values is not None:
            return values
    fraction = rf"([{marks}]\d+)?" if marks else ""
    cells = pc.utf8_trim(cells, _SPACE)
    simple = arrays.to_mask(pc.match_substring_regex(cells, rf"^-?\d+{fraction}$"))
    return arrays.to_floats(pc.replace_substring(arrays.without(cells, ~simple), ",", "."))


def _number(text: str, binding: Binding, meanings: dict[str, str]) -> float | None:
    name = binding.column.name
    if is_missing(text):
        return None
    if name in COORDINATES and binding.unit == "deg" and not re.fullmatch(r" *[+-]?[\d.,]+([eE][+-]?\d+)? *", text):
        degrees = parse_coordinate(text, COORDINATES[name])
        return degrees if re.search("[NSEWnew]", text) else degrees * binding.scale
    value, stated = parse_number(text, meanings)
    unit = unit_key(stated) if stated else binding.unit
    if unit == "db" and binding.unit in ("dbi", "dbd"):
        unit = binding.unit
    if unit is None:
        raise ValueError(f"has no unit ({suggested_units(name)})")
    convert = conversion(unit, split_name(name)[1])
    if not convert:
        raise ValueError(f"is not a number in a known unit ({suggested_units(name)})")
    return float(convert(value * binding.scale))

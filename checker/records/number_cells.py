"""A column of cells as numbers in the canonical unit."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats
from checker.records import arrays
from checker.records.arrays import Faults
from checker.records.columns import LIMITS
from checker.records.coordinates import EAST_INSIDE, parse_coordinate
from checker.records.headers import COORDINATES, Binding
from checker.records.numbers import is_missing, parse_number, western
from checker.records.text import SPACE, as_text, clean_text, holds, is_ascii, matches
from checker.records.units import cell_unit, conversion, split_name, suggested_units

_AZIMUTH_PLACEHOLDERS = (999, 999.9, 9999, -999)
_NOT_WESTERN = r"[^\P{Nd}0-9]|[\p{Cf}\x{2010}-\x{2015}\x{2212}]"
_DOUBLE_NEGATIVE = "is ambiguous: it has a minus sign, and its header says south or west (set `scale` in a mapping)"


def plain_numbers(cells: pa.Array, name: str) -> Floats | None:
    """The numbers, if every cell is one as a program writes it."""
    return None if _has_east_inside(cells, name) else arrays.to_floats_if_plain(cells)


def tidied(cells: pa.Array) -> pa.Array:
    """Text with the digits 0 to 9, and without the ="..." that some exports put around a value."""
    if cells.type != pa.string():
        return cells
    if holds(cells, b"="):
        cells = clean_text(cells)
    if not is_ascii(cells) and (foreign := matches(cells, _NOT_WESTERN)).any():
        cells = pc.coalesce(arrays.map_texts(arrays.without(cells, ~foreign), western)[0], cells)
    return cells


def number_cells(
    cells: pa.Array, plain: Floats | None, binding: Binding, meanings: dict[str, str], wraps: bool
) -> tuple[Floats, Faults]:
    """`plain` is what `plain_numbers` gave. With `wraps`, longitudes may run from 0 to 360."""
    name = binding.column.name
    convert = conversion(binding.unit, split_name(name)[1]) if binding.unit is not None else None
    faults: Faults = {}
    with np.errstate(over="ignore", invalid="ignore"):
        if convert and plain is not None and (meanings["."] == "decimal" or cells.type != pa.string()):
            values = convert(plain * binding.scale if binding.scale != 1 else plain)
        else:
            cells = as_text(cells)
            quick = convert and not _has_east_inside(cells, name)
            simple = _simple_numbers(cells, meanings) if quick else np.full(len(cells), np.nan)
            others = pc.utf8_trim(arrays.without(cells, ~np.isnan(simple)), SPACE)
            values, faults = arrays.map_floats(others, lambda text: _number(text, binding, meanings))
            if convert:
                values = np.where(np.isnan(simple), values, convert(simple * binding.scale))
    if binding.southward:
        signed = matches(as_text(cells), r"^\s*-[^NSEWnsew]*(\d[eE][+-]\d+)?$") & (values != 0)
        faults |= dict.fromkeys(np.flatnonzero(signed).tolist(), _DOUBLE_NEGATIVE)
        values[signed] = np.nan
    if name == "azimuth_deg":
        values[np.isin(values, _AZIMUTH_PLACEHOLDERS)] = np.nan
    # Beside negative longitudes, one above 180 is more likely to be a slip.
    if wraps and name in ("longitude_deg", "rx_longitude_deg") and not (values < 0).any():
        beyond = (values > 180) & (values <= 360)
        values[beyond] = np.round(values[beyond] - 360, 9)
    return values, faults | _impossible(values, name)


def _impossible(values: Floats, name: str) -> Faults:
    """Find the values that are out of range, and make them NaN."""
    low, high = LIMITS.get(name, (-np.finfo(float).max, np.finfo(float).max))
    impossible = (values < low) | (values > high)
    if name == "count":
        impossible |= values > np.floor(values)
    if not impossible.any():
        return {}
    values[impossible] = np.nan
    whole = "a whole number " if name == "count" else ""
    why = f"is impossible: {name} must be {whole}from {low:g} to {high:g}" if name in LIMITS else "is infinite"
    return dict.fromkeys(np.flatnonzero(impossible).tolist(), why)


def _has_east_inside(cells: pa.Array, name: str) -> bool:
    is_longitude = COORDINATES.get(name) == "EW" and cells.type == pa.string()
    return is_longitude and holds(cells, b"E", b"e") and bool(matches(cells, EAST_INSIDE).any())


def _simple_numbers(cells: pa.Array, meanings: dict[str, str]) -> Floats:
    """The cells that hold only digits and a decimal mark, without a step in Python. NaN for the rest."""
    marks = "".join(mark for mark, meaning in meanings.items() if meaning == "decimal")
    if not holds(cells, *(mark.encode() for mark in meanings if mark not in marks)):
        values = arrays.to_floats_if_plain(_with_points(cells))
        if values is not None:
            return values
    fraction = rf"([{marks}]\d+)?" if marks else ""
    cells = pc.utf8_trim(cells, SPACE)
    return arrays.to_floats(_with_points(arrays.without(cells, ~matches(cells, rf"^-?\d+{fraction}$"))))


def _with_points(cells: pa.Array) -> pa.Array:
    """Points in place of commas. No cell changes its length, so only the bytes are replaced."""
    valid, offsets, data = cells.buffers()
    data = data and pa.py_buffer(data.to_pybytes().replace(b",", b"."))
    return pa.Array.from_buffers(pa.string(), len(cells), [valid, offsets, data], offset=cells.offset)


def _number(text: str, binding: Binding, meanings: dict[str, str]) -> float | None:
    name = binding.column.name
    target = split_name(name)[1]
    if is_missing(text):
        return None
    is_decimal = re.fullmatch(r" *[+-]?[\d.,]+([eE][+-]?\d+)? *", text) and not re.match(EAST_INSIDE, text)
    if name in COORDINATES and binding.unit == "deg" and not is_decimal:
        degrees = parse_coordinate(text, COORDINATES[name])
        has_letter = re.search(
            r"(?i)(?<![a-z])[nsew](?![a-z])|north|south|east|west", re.sub(r"m ?[\d.]+ ?s", "", text)
        )
        return degrees if has_letter else degrees * binding.scale
    value, stated = parse_number(text, meanings)
    unit = cell_unit(stated, target) if stated else binding.unit
    if unit == "db" and binding.unit in ("dbi", "dbd"):
        unit = binding.unit
    if unit is None:
        raise ValueError(f"has no unit ({suggested_units(name)})")
    convert = conversion(unit, target)
    if not convert:
        raise ValueError(f"is not a number in a known unit ({suggested_units(name)})")
    return float(convert(value * binding.scale))

"""Numbers that read two ways. Such a row is invalid if either reading puts it in a protected band."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Mask
from checker.records.text import holds, matches

Bands = Callable[[], Sequence[tuple[float, float]]]  # gives the protected bands, in MHz

LIST = "is ambiguous: it may be one number or a list of frequencies (give each frequency its own row)"
HIGHEST_USUAL_MHZ = 100_000  # a reading above this is not credible if there is another


@dataclass(frozen=True)
class Doubt:
    row: int
    clause: str  # names the column and the value
    other_mhz: tuple[tuple[float, float], ...] = ()  # the row's frequency ranges in the other reading
    other_width_khz: float = 0.0


def three_decimals(cells: pa.Array) -> Mask:
    """The cells such as 8.200."""
    return matches(cells, r"(^|[^\d.,])[1-9]\d{0,2}\.\d{3}($|[^\d.,])")


def possible_lists(cells: pa.Array, mhz: Floats, commas_are_decimal: bool) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Each row whose frequency in MHz may be a list such as 401,403 or 1675,1680, and that list."""
    suspect = mhz >= HIGHEST_USUAL_MHZ
    if not commas_are_decimal and holds(cells, b","):
        suspect |= matches(cells, r"^\s*[1-9]\d{3,4},[1-9]\d{3,4}\s*$") & ~np.isnan(mhz)
    for row in np.flatnonzero(suspect).tolist():
        parts = tuple(map(float, re.findall(r"\d+(?:\.\d+)?", cells[row].as_py())))
        if len(parts) > 1:
            yield row, parts


def rows_in_bands(doubts: Sequence[Doubt], values: Mapping[str, Any], bands: Sequence[tuple[float, float]]) -> set[int]:
    """The rows that reach a protected band in some reading. `values` are the columns, as first read."""
    widths_khz = np.nan_to_num(values["bandwidth_khz"])
    for doubt in doubts:
        widths_khz[doubt.row] = np.fmax(widths_khz[doubt.row], doubt.other_width_khz)
    centre = values["frequency_mhz"]
    first_low, first_high = np.fmin(values["frequency_low_mhz"], centre), np.fmax(values["frequency_high_mhz"], centre)
    readings = [(d.row, *ends) for d in doubts for ends in ((first_low[d.row], first_high[d.row]), *d.other_mhz)]
    numbers, low, high = np.array(readings).T
    rows = numbers.astype(np.intp)
    reaches = np.zeros(len(rows), bool)
    for bottom, top in bands:
        reaches |= (low - widths_khz[rows] / 2000 <= top) & (high + widths_khz[rows] / 2000 >= bottom)
    return set(rows[reaches].tolist())

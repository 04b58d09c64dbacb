"""Cells of any type as clean text."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker.arrays import Mask
from checker.records import arrays

# Text that a spreadsheet would run gets one more apostrophe in CSV. Counting those already there makes it reversible.
FORMULA = r"'*[=+\-@\t\r]"
SPACE = "\0 \t\r\n\u00a0\u202f\u200b\ufeff\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def _bytes(cells: pa.Array) -> NDArray[np.uint8]:
    """The bytes of all cells of text, without a copy."""
    _, offsets, data = cells.buffers()
    if not data or not len(cells):
        return np.empty(0, np.uint8)
    ends = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return np.frombuffer(data, np.uint8)[ends[0] : ends[-1]]


def holds(cells: pa.Array, *pieces: bytes) -> bool:
    """A quick test of whether any cell of text may hold one of these."""
    content = _bytes(cells).tobytes()
    return any(piece in content for piece in pieces)


def has_letters(cells: pa.Array) -> bool:
    """A quick test of whether any cell of text may hold more than digits and punctuation."""
    return bool(_bytes(cells).max(initial=0) >= ord("A"))


def is_ascii(cells: pa.Array) -> bool:
    return bool(_bytes(cells).max(initial=0) < 0x80)


def matches(cells: pa.Array, pattern: str) -> Mask:
    return arrays.to_mask(pc.match_substring_regex(cells, pattern))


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
    text = as_text(cells)
    if text.null_count == len(text):
        return text
    data = _bytes(text)
    if len(data) and (data.min() <= ord(" ") or data.max() > ord("~")):
        text = pc.utf8_trim(text, SPACE)
        if holds(text, b"\xc2\xa0"):
            text = pc.replace_substring(text, "\u00a0", " ")
    if holds(text, b"'", b"="):  # the two ways to keep a spreadsheet from changing a cell
        text = pc.replace_substring_regex(text, r'^="([^"]*)"$', r"\1", max_replacements=1)
        text = pc.replace_substring_regex(text, f"^'({FORMULA})", r"\1", max_replacements=1)
    return arrays.without(text, ~arrays.to_mask(pc.binary_length(text).cast(pa.bool_())))

"""A latitude and a longitude in one cell."""

import re

import pyarrow as pa

from checker.records import arrays
from checker.records.numbers import plain
from checker.records.spellings import header_key, words_for
from checker.records.text import clean_text

_LATITUDE_FIRST = re.compile(r"lat(itude)?(and)?(lon|long|lng|longitude)$")
_LONGITUDE_FIRST = re.compile(r"(lon|long|lng|longitude)(and)?lat(itude)?$|geometrycoordinates$")
_DEGREES = r"([+-]?\d{1,3}(?:\.\d+)?)°?"
_PAIR = re.compile(rf"[(\[]?{_DEGREES} ?([,;/ ]) ?{_DEGREES}[)\]]?")
_COMMA_PAIR = re.compile(r"([+-]?\d{1,3},\d+)°? ?[;/ ] ?([+-]?\d{1,3},\d+)°?")
_POINT = re.compile(rf"(?:SRID=4326;)?POINT ?Z? ?\( ?{_DEGREES} {_DEGREES}(?: \S+)? ?\)", re.IGNORECASE)
_ANGLE = r"""\d[\d.,°º'′"″: -]*"""
_LETTERED = [
    re.compile(rf"({_ANGLE}[{one}]\d*)[ ,;/]*({_ANGLE}[{other}]\d*)|([{one}] ?{_ANGLE}?)[ ,;/]*([{other}] ?{_ANGLE})")
    for one, other in (("NS", "EW"), ("EW", "NS"))
]


def is_position(header: str) -> bool:
    key = re.sub(r"wgs84|deg(rees)?$|^(tx|site|station)", "", header_key(header))
    return key in words_for("position") or bool(_LATITUDE_FIRST.fullmatch(key) or _LONGITUDE_FIRST.fullmatch(key))


def split_positions(header: str, cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The latitudes and the longitudes as text. Both are null where a cell is no position, or its order is unclear."""
    found, index, _ = arrays.parse_distinct(clean_text(cells), lambda text: _split(text, header_key(header)))
    rows = arrays.from_integers(index)
    latitudes, longitudes = (arrays.from_texts([pair and pair[part] for pair in found]).take(rows) for part in (0, 1))
    return latitudes, longitudes


def _split(text: str, key: str) -> tuple[str, str] | None:
    """Two bare numbers have the latitude first (ISO 6709), unless the header says otherwise."""
    if len(text) > 100:
        return None
    for swapped, pattern in enumerate(_LETTERED):
        if match := pattern.fullmatch(text):
            first, second = (part.strip(" ,") for part in match.groups() if part)
            return (second, first) if swapped else (first, second)
    text = " ".join(plain(text).split())
    if match := _POINT.fullmatch(text):
        return match[2], match[1]
    if match := _COMMA_PAIR.fullmatch(text):
        first, second = match.groups()
    elif (match := _PAIR.fullmatch(text)) and "." in text:
        first, second = match[1], match[3]
        # A list in JSON or Parquet arrives as "a;b". GeoJSON has the longitude first, and other programs do not.
        if f"{first};{second}" == text and not _LATITUDE_FIRST.search(key) and not _LONGITUDE_FIRST.search(key):
            return None
    else:
        return None
    return (second, first) if _LONGITUDE_FIRST.search(key) else (first, second)

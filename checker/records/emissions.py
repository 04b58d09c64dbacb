"""Emission designators (Radio Regulations, Appendix 1)."""

import re

import numpy as np
import pyarrow as pa

from checker.arrays import Mask
from checker.records.arrays import map_floats

_KHZ = {"H": 1e-3, "K": 1.0, "M": 1e3, "G": 1e6}
_CLASS = r"[NAHRJBCFGDPKLMQVWX](?:[0-9X][A-Z]?[A-Z-]{0,2})?-*"
# Three digits and a letter by the book; registers also hold 6M0 and 12K50.
_DESIGNATOR = re.compile(rf"(?:(?=.{{0,4}}\d)(\d{{0,4}})([HKMG])(\d{{0,4}}))({_CLASS})?", re.ASCII)
_CLASS_ALONE = re.compile(r"[NAHRJBCFGDPKLMQVWX][0-9X][A-Z][A-Z-]{0,2}")
_PULSED = frozenset("PKLMQV")


def parse_designators(text: str) -> list[tuple[float | None, str]]:
    """The width in kHz (None if not given) and the class of each designator in a cell."""
    found: list[tuple[float | None, str]] = []
    for word in re.findall(r"[^\s;,/|+]+", text.upper()):
        if word[1:] in ("ON", "XX") or _CLASS_ALONE.fullmatch(word):
            if found and not found[-1][1]:  # 16K0 F3E
                found[-1] = (found[-1][0], word)
            else:
                found.append((None, word))
        elif match := _DESIGNATOR.fullmatch(re.sub(r"(?<=[NP])ON", "0N", word)):  # PON is a common slip for P0N
            whole, letter, fraction, kind = match.groups("")
            if not whole and (letter != "H" or not fraction):
                raise ValueError("is not an emission designator such as 16K0F3E")
            found.append((round(float(f"0{whole}.{fraction}") * _KHZ[letter], 9) or None, kind))
        else:
            raise ValueError("is not an emission designator such as 16K0F3E")
    return found


def widths_khz(text: str) -> tuple[float, float]:
    """The narrowest and the widest width in a cell, or NaN."""
    widths = [width for width, _ in parse_designators(text) if width] or [np.nan]
    return min(widths), max(widths)


def is_pulsed(emissions: pa.Array) -> Mask:
    """True where every designator of a cell is of a pulsed class."""

    def pulsed(text: str) -> float:
        return {kind[:1] in _PULSED for _, kind in parse_designators(text)} == {True}

    if isinstance(emissions, pa.ChunkedArray):
        emissions = emissions.combine_chunks()
    return np.asarray(map_floats(emissions, pulsed)[0] == 1)

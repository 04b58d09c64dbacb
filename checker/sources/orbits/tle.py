"""Two-line element sets, also as pasted from a web page: indented, or with their runs of spaces changed."""

import re
from collections.abc import Iterable, Iterator
from datetime import date

from checker.radio.space.orbits import Elements
from checker.records.numbers import plain

_START = re.compile(r"([12]) ([A-Z]?\d{1,9})(?:[A-Z]? |[A-Z]?$)", re.ASCII)
_POWER = r"[+-]?\d{1,5}[+-]\d"  # 27207-3 is 0.27207e-3
_FIRST = re.compile(
    rf"1 \w+ (?:\S+ ){{0,2}}?(\d\d) ?(\d{{1,3}}\.\d+) ?[+-]?\d?\.\d+ ?(?:{_POWER}|0+) ?({_POWER}|0+)\b.*", re.ASCII
)
_ANGLE = r"(\d{1,3}\.\d+)"
# The mean motion has eight decimals, and may run into the count of revolutions.
_SECOND = re.compile(rf"2 \w+ {_ANGLE} {_ANGLE} (\d{{7}}) {_ANGLE} {_ANGLE} (\d{{1,2}}\.\d{{8}})[\d ]*", re.ASCII)


def read(lines: Iterable[str]) -> Iterator[tuple[int, str, Elements | str]]:
    """For each set: the number of its first line, its catalogue number, and its elements or what is wrong."""
    first: tuple[int, str, str] | None = None
    for place, raw in enumerate(lines, 1):
        line = " ".join(plain(raw[:400]).split())
        start = _START.match(line)
        if not start:
            continue
        number = start[2]
        if first and (start[1] == "1" or first[1].lstrip("0") != number.lstrip("0")):
            yield first[0], first[1], "its second line is missing"
            first = None
        if start[1] == "1":
            first = place, number, line
        elif first:
            yield first[0], number, _elements(first[2], line, len(raw.strip()) == 68)
            first = None
        else:
            yield place, number, "its first line is missing"
    if first:
        yield first[0], first[1], "its second line is missing"


def _elements(first: str, second: str, lacks_checksums: bool) -> Elements | str:
    one, two = _FIRST.fullmatch(first), _SECOND.fullmatch(second)
    for which, line, match in (("first", first, one), ("second", second, two)):
        if not match:
            return f"its {which} line cannot be read"
        total = sum(int(c) if c in "0123456789" else c == "-" for c in line[:-1])
        if str(total % 10) != line[-1] and not lacks_checksums:
            return f"the checksum of its {which} line is wrong"
    assert one and two
    year = int(one[1]) + (2000 if int(one[1]) < 57 else 1900)
    epoch_jd = date(year, 1, 1).toordinal() + 1721424.5 + float(one[2]) - 1
    inclination, node, eccentricity, perigee, anomaly, motion = map(float, two.groups())
    return Elements(motion, eccentricity / 1e7, inclination, node, perigee, anomaly, epoch_jd, _power(one[3]))


def _power(text: str) -> float:
    return float(text[:-2]) * 10.0 ** (int(text[-2:]) - 5) if text.strip("0") else 0.0

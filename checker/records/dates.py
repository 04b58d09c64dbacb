"""Dates in their usual spellings. The order of day and month is never guessed."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date

from checker.errors import CheckerError
from checker.records.numbers import plain

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt)? ?(?:[+-]\d\d(?::?\d\d)?)?$"
)
_DECORATION = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |(?<=\d)(?:st|nd|rd|th|z)\b")


def parse_date(text: str, what: str) -> date:
    """One date, such as an option's. `what` names it in the error."""
    try:
        return DateOrder().read(text)
    except ValueError as error:
        raise CheckerError(f"{what}: {text!r} {error}.") from None


def read_date(text: str, orders: Collection[str]) -> date:
    """The date, if the orders that its column allows agree on it."""
    readings = _readings(text)
    if len(set(readings.values())) > 1:
        readings = {order: day for order, day in readings.items() if order in orders} or readings
    days = sorted(set(readings.values()))
    if not days and re.fullmatch(r"\d{5}([.,]\d+)?", text):
        raise ValueError("looks like a spreadsheet's day number: format the cell as a date")
    if not days:
        raise ValueError("is not a date such as 2030-01-31")
    if len(days) > 1:
        raise ValueError(f"is ambiguous: write {' or '.join(map(str, days))}")
    return days[0]


class DateOrder:
    """The order of day, month and year in one column. One cell such as 31/01/2030 settles it."""

    def __init__(self, declared: str | None = None) -> None:
        self._declared = declared
        self._dotted, self._others = set(ORDERS), set(ORDERS)  # the orders that fit every cell of each style
        self._taken: set[str] = set()  # the orders in which earlier ambiguous cells were read

    def observe(self, texts: Iterable[str]) -> None:
        """A ValueError says that these cells contradict the order in which earlier ones were read."""
        for text in () if self._declared else texts:
            orders = set(_readings(text))
            if orders and not re.search(r"^\d{4}|[a-z]{3}", _without_time(text)):
                (self._dotted if _is_dotted(text) else self._others).intersection_update(orders)
                if self._taken and not self._taken & orders:
                    raise ValueError(f"{text!r} has another order of day and month than the dates above it")

    def read(self, text: str) -> date:
        orders, readings = self._orders(_is_dotted(text)), _readings(text)
        if self._declared and self._declared not in readings and _is_dotted(text):
            orders = {"dmy"}
        day = read_date(text, orders)
        if len(set(readings.values())) > 1 and orders & set(readings):
            self._taken |= orders
        return day

    def _orders(self, dotted: bool) -> set[str]:
        if self._declared:
            return {self._declared}
        both = self._dotted & self._others
        if not dotted:
            return self._others if both else set()
        # With dots the day comes first, unless the column shows otherwise.
        return {"dmy"} if "dmy" in both else self._dotted if both else set()


def utc_hours(text: str) -> float | None:
    """The time of day of a date that is given in UTC."""
    match = re.search(r"(\d\d):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?(?:z|utc|gmt|[+-]00(?::?00)?)$", text.lower())
    return int(match[1]) + int(match[2]) / 60 if match else None


def _is_dotted(text: str) -> bool:
    return bool(re.match(r"\d+\.", plain(text)))


def _without_time(text: str) -> str:
    return _DECORATION.sub("", _TIME.sub("", " ".join(plain(text[:80]).lower().split())))


def _readings(text: str) -> dict[str, date]:
    text = _without_time(text)
    if re.fullmatch(r"[12]\d{7}|9999\d{4}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[a-z]+|[0-9]+", text)
    if len(parts) != 3 or re.search(r"[^a-z0-9 ,./-]", text):
        return {}
    orders = ("ymd",) if len(parts[0]) == 4 and parts[0].isdigit() else ORDERS
    if orders == ORDERS and not "".join(parts).isdigit():
        orders = ("dmy",) if parts[0].isdigit() else ("mdy",)
    readings = {}
    for order in orders:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError, OverflowError):
            if len(year) in (2, 4):
                # A short year is taken in this century, so that 99 never makes a licence lapse.
                readings[order] = date(int(year) + (2000 if len(year) == 2 else 0), _month(month), int(day))
    return readings


def _month(text: str) -> int:
    named = [number for number, name in enumerate(_MONTHS, 1) if len(text) >= 3 and name.startswith(text)]
    return named[0] if named else int(text)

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
        return read_date(text, ORDERS)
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


def possible_orders(texts: Iterable[str], orders: Collection[str]) -> set[str]:
    """Those orders that fit every cell: one 31/01/2030 settles a column. A year in front says nothing of the rest."""
    left = set(orders)
    for text in texts:
        readings = _readings(text)
        if readings and set(readings) != {"ymd"} and not re.search(r"[A-Za-z]{3}|^\d+\.", text):
            left &= set(readings)
    return left


def _readings(text: str) -> dict[str, date]:
    text = _DECORATION.sub("", _TIME.sub("", " ".join(plain(text[:80]).lower().split())))
    if re.fullmatch(r"[12]\d{7}|9999\d{4}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[a-z]+|[0-9]+", text)
    if len(parts) != 3 or re.search(r"[^a-z0-9 ,./-]", text):
        return {}
    named_or_dotted = not "".join(parts).isdigit() or "." in text
    orders = ("ymd",) if len(parts[0]) == 4 and parts[0].isdigit() else ORDERS
    if named_or_dotted and orders == ORDERS:
        orders = ("dmy",) if parts[0].isdigit() else ("mdy",)
    if "." in text and parts[1].isdigit() and int(parts[1]) > 12:
        orders = ("mdy",)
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

"""Numbers as people type them: either decimal mark, grouped digits, a unit behind."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from checker.records.arrays import to_mask

MISSING = frozenset(("", "-", "--", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n"))

_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "\u200b": None, "\ufeff": None})
_NUMBER = re.compile(r"([+-]?) ?([\d.,' ]*\d[.,]?)([eE][+-]?\d{1,3})? ?((?:[^\W\d_]|°)[^\d]*)?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,680: a thousand and more, or less than two
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_ONLY_DECIMAL = r"^\D?(\d*[M](\d{1,2}|\d{4,})|(0?|\d{4,})[M]\d+|\d{1,3}([G ]\d{3})+[M]\d+)([^\d.,].*)?$"
_ONLY_GROUPING = r"^\D?\d{1,3}([M]\d{3})+([M]\d{3}|[G]\d+)([^\d.,].*)?$"
_OTHER = {".": ",", ",": "."}


def plain(text: str) -> str:
    """Without a word processor's minus signs, special spaces and wide digits."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_PLAIN))).strip()


def is_missing(text: str) -> bool:
    return plain(text).lower() in MISSING


@dataclass
class Marks:
    """What a table's unambiguous cells show about its points and commas."""

    declared: str | None = None  # the decimal mark, if a mapping gives it
    decimal: Counter[tuple[str, str]] = field(default_factory=Counter)  # cells, by column and mark
    grouping: set[str] = field(default_factory=set)

    def observe(self, column: str, cells: pa.Array) -> None:
        for mark, other in _OTHER.items():
            decimal, grouping = (p.replace("M", mark).replace("G", other) for p in (_ONLY_DECIMAL, _ONLY_GROUPING))
            self.decimal[column, mark] += int(to_mask(pc.match_substring_regex(cells, decimal)).sum())
            if to_mask(pc.match_substring_regex(cells, grouping)).any():
                self.grouping.add(mark)

    def meanings(self, column: str) -> dict[str, str]:
        """For each mark, what it is in a cell such as 1,680: `decimal`, `grouping` or `unknown`."""
        if self.declared:
            return {self.declared: "decimal", _OTHER[self.declared]: "grouping"}
        return {mark: self._meaning(column, mark) for mark in _OTHER}

    def _meaning(self, column: str, mark: str) -> str:
        totals = {m: sum(n for (_, seen), n in self.decimal.items() if seen == m) for m in _OTHER}
        if mark in self.grouping:
            return "unknown" if totals[mark] else "grouping"
        here, other_here = self.decimal[column, mark], self.decimal[column, _OTHER[mark]]
        usual = "," if totals[","] > totals["."] else "."
        return "decimal" if here > other_here or (mark == usual and here == other_here) else "unknown"


def parse_number(text: str, meanings: dict[str, str]) -> tuple[float, str]:
    """The value, and the unit behind it if any. A ValueError completes a sentence about the cell."""
    text = plain(text).removeprefix("'")
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return float("inf"), ""
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if not match:
        raise ValueError("is not a number")
    sign, digits, exponent, unit = match.groups("")
    if not exponent and _EITHER.fullmatch(digits):
        meaning = meanings[digits[-4]]
        if meaning == "unknown":
            raise ValueError(
                f"is ambiguous: '{digits[-4]}' may mark decimals or thousands (retype, or set a mapping's `decimal`)"
            )
        digits = digits.replace(digits[-4], "." if meaning == "decimal" else "")
    elif re.fullmatch(r"\d*[.,]?\d*", digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise ValueError("is not a number")
    return float(sign + digits + exponent), unit

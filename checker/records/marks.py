"""What a table's points and commas mean: whether 8.200 is 8.2 or 8200."""

from collections import Counter

import pyarrow as pa
import pyarrow.compute as pc

from checker.records.headers import COORDINATES, Binding
from checker.records.text import SPACE, holds, matches
from checker.records.units import split_name

# In these patterns M is the mark, and G is the other one.
_ONLY_DECIMAL = r"^\D?(\d*[M](\d{1,2}|\d{4,})|(0?|\d{4,})[M]\d+|\d{1,3}([G ]\d{3})+[M]\d+)([^\d.,].*)?$"
_ONLY_GROUPING = r"^\D?\d{1,3}([M]\d{3})+([M]\d{3}|[G]\d+)([^\d.,].*)?$"
_ANY_DECIMAL = r"^[^.,]*\d[M]\d+[^.,]*$"
_OTHER = {".": ",", ",": "."}
_SAMPLE_ROWS = 1024


def has_no_thousands(binding: Binding) -> bool:
    """An angle or a level in decibels is never 1000 or more, so any mark in it is decimal."""
    is_size = split_name(binding.column.name)[1] in ("mhz", "khz", "m", "km", "k", "")
    return not is_size and binding.unit not in (None, "w", "mw", "kw")


class Marks:
    """Collects what the unambiguous cells of a table show."""

    def __init__(self, declared: str | None = None) -> None:
        self.declared = declared  # the decimal mark, if a mapping gives it
        self.delimiter = ""  # of a text file
        self.decimal: Counter[tuple[str, str]] = Counter()  # cells, by column and mark
        self._grouping: set[str] = set()

    @property
    def suspects_commas(self) -> bool:
        """Whether the file may come from a place where the point marks thousands."""
        return self.delimiter not in ("", ",") or (not self.delimiter and self._total(",") > 0)

    @property
    def usual(self) -> str:
        return self.declared or ("," if self._total(",") > self._total(".") else ".")

    def observe(self, column: str, cells: pa.Array, binding: Binding | None = None) -> None:
        """Count the evidence in a column's first rows, and in the other rows if those have none."""
        for mark, other in _OTHER.items():
            for part in (cells[:_SAMPLE_ROWS], cells[_SAMPLE_ROWS:]) if holds(cells, mark.encode()) else ():
                marked = pc.utf8_trim(part.filter(pc.match_substring(part, mark)), SPACE)
                decimal, grouping = (
                    matches(marked, pattern.replace("M", mark).replace("G", other))
                    for pattern in (_decimal_pattern(binding, mark), _ONLY_GROUPING)
                )
                self.decimal[column, mark] += min(int(decimal.sum()), _SAMPLE_ROWS)
                if grouping.any():
                    self._grouping.add(mark)
                if self.decimal[column, mark]:
                    break

    def meanings(self, column: str) -> dict[str, str]:
        """For each mark, what it is in a cell such as 1,680: `decimal`, `grouping` or `unknown`."""
        if self.declared:
            return {self.declared: "decimal", _OTHER[self.declared]: "grouping"}
        return {mark: self._meaning(column, mark) for mark in _OTHER}

    def doubts_points(self, column: str) -> bool:
        """Whether a point that is read as decimal in this column could also mark thousands."""
        if self.declared or not self.suspects_commas or self._meaning(column, ".") != "decimal":
            return False
        if self.decimal[column, "."]:
            return self.decimal[column, ","] > 0
        # Coordinates often come from another program than frequencies do, so they do not vouch for those.
        ignored = COORDINATES if split_name(column)[1] in ("mhz", "khz") else ()
        points = sum(count for (name, mark), count in self.decimal.items() if mark == "." and name not in ignored)
        return self._total(",") > 0 or not points

    def _meaning(self, column: str, mark: str) -> str:
        if mark in self._grouping:
            return "unknown" if self._total(mark) else "grouping"
        here, other_here = self.decimal[column, mark], self.decimal[column, _OTHER[mark]]
        return "decimal" if here > other_here or (mark == self.usual and here == other_here) else "unknown"

    def _total(self, mark: str) -> int:
        return sum(count for (_, seen), count in self.decimal.items() if seen == mark)


def _decimal_pattern(binding: Binding | None, mark: str) -> str:
    if binding and (has_no_thousands(binding) or binding.unit == "ghz"):
        return _ANY_DECIMAL
    if binding and binding.unit == "mhz" and mark == ".":  # 403.125 MHz is not 403 GHz
        return rf"{_ONLY_DECIMAL}|^[1-9]\d\d\.\d\d\d$"
    return _ONLY_DECIMAL

"""Rows inside a table that are not data: a repeated header, the header of a second table, and a row of sums."""

import math

import numpy as np
import pyarrow as pa

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.cells import Parsed
from checker.records.columns import LINE, Column
from checker.records.spellings import header_key, words_for
from checker.records.text import cell_text, has_letters, matches
from checker.sources.formats.layout import FAULT, Layout
from checker.sources.origin import InputInfo

_CANDIDATES = 5000  # rows of each batch that are compared with the header. Any further ones are invalid rows


def without_repeated_headers(
    batch: pa.RecordBatch, frequency_header: str, columns: tuple[Column, ...], info: InputInfo
) -> pa.RecordBatch:
    """Joined exports repeat the header. Any other header starts a second table, which would be misread."""
    frequencies, names = batch[frequency_header], batch.schema.names
    if LINE not in names or frequencies.type != pa.string() or not has_letters(frequencies):
        return batch
    repeated = np.zeros(batch.num_rows, bool)
    places = [place for place, name in enumerate(names) if name not in (LINE, FAULT)]
    for row in np.flatnonzero(matches(frequencies, r"^\PN*\pL\PN*$"))[:_CANDIDATES].tolist():
        cells = [" ".join((cell_text(batch.column(place)[row].as_py()) or "").split()) for place in places]
        repeated[row] = cells == [names[place] for place in places]
        if not repeated[row] and Layout(columns).holds_table(cells):
            raise CheckerError(
                f"{info.name}, line {batch[LINE][row]}: a second table begins here, with another header. "
                "Give each table its own file."
            )
    if not repeated.any():
        return batch
    info.warn([f"{info.name}: lines that repeat the header were not read as rows."])
    return batch.filter(arrays.from_mask(~repeated))


class SumRow:
    """Finds a last row named Total whose frequency is the sum of those above it, as a spreadsheet writes it."""

    def __init__(self) -> None:
        self._sum_mhz, self._count = 0.0, 0

    def ends(self, parsed: Parsed) -> bool:
        """Give it each batch in turn."""
        if "frequency_mhz" not in parsed.values or not parsed.length:
            return False
        frequencies, last_id = parsed.values["frequency_mhz"], parsed.values["assignment_id"][-1].as_py()
        above_mhz = self._sum_mhz + float(np.nansum(frequencies[:-1]))
        self._sum_mhz = above_mhz + float(np.nansum(frequencies[-1:]))
        self._count += int(np.count_nonzero(~np.isnan(frequencies)))
        is_named = header_key(last_id or "") in words_for("total")
        return is_named and self._count > 2 and math.isclose(frequencies[-1], above_mhz, rel_tol=1e-6)

"""What the readers of plain tables share: their options, the search for the header, and notes on a batch."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import ASSIGNMENT_COLUMNS, Column
from checker.records.headers import bind, count_recognised
from checker.records.spellings import header_key
from checker.records.text import cell_text
from checker.sources.io import limits

FAULT = "__fault__"  # a reader's own column: why a record could not be split into cells
TITLE_ROWS = 100  # the header is looked for this far down
_WARNINGS = b"spectrum-checker warnings"
_INCOMPLETE = b"spectrum-checker incomplete"
_DELIMITER = b"spectrum-checker delimiter"


@dataclass(frozen=True)
class Layout:
    """The columns that are wanted, and what the user has said about the file."""

    columns: tuple[Column, ...] = ASSIGNMENT_COLUMNS
    headers: frozenset[str] = frozenset()  # the keys of those that a mapping names
    table: str = "assignments"  # the sheet or database table to prefer
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    query: str | None = None
    placing: frozenset[str] = frozenset()  # the keys of those that a mapping names for a frequency or a position

    @property
    def has_numbers(self) -> bool:
        return any(column.kind == "number" for column in self.columns)

    def holds_table(self, headers: Sequence[str]) -> bool:
        """Whether these headers are those of such a table, and not of a list of channels or sites."""
        found = set(bind([header for header in headers[: limits.COLUMNS] if header], self.columns)[0])
        if self.columns is not ASSIGNMENT_COLUMNS:
            return len(found) > 1 and {column.name for column in self.columns if column.required} <= found
        has_frequency = found & {"frequency_mhz", "frequency_low_mhz"}
        return bool(has_frequency and found & {"eirp_dbw", "erp_dbw", "power_dbw", "latitude_deg"})

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header."""
        cells = cells[: limits.COLUMNS]
        named = sum(header_key(cell) in self.headers for cell in cells) if self.headers else 0
        return named + count_recognised((cell for cell in cells if not cell[:1].isdigit()), self.columns)


def find_header(rows: Sequence[Sequence[str]], layout: Layout) -> tuple[int, int]:
    """The index of the header among a table's first rows, and its score. Failing a score, the first full row."""
    scores = [layout.score(row) for row in rows]
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    if max(scores) >= 2:
        return scores.index(max(scores)), max(scores)
    return next(place for place, count in enumerate(filled) if count >= 0.6 * max(filled)), 0


def check_width(count: int, where: str) -> None:
    if count > limits.COLUMNS:
        raise CheckerError(f"{where} has over {limits.COLUMNS:,} columns, which is the limit.")


def column_of(values: Sequence[Any]) -> pa.Array:
    """Python values as a column: numbers if all are floats, else text."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {float}:
        return arrays.from_floats(np.array(values, np.float64))
    texts = [cell_text(value) for value in values]
    if float in kinds and any(isinstance(value, str) and "," in value for value in values):
        # Beside cells typed with commas, a stored 402.125 must not look like thousands.
        pairs = zip(values, texts, strict=True)
        texts = [
            f"{text}0" if isinstance(value, float) and text and text[-4:-3] == "." else text for value, text in pairs
        ]
    return arrays.from_texts(texts)


def batch_of(records: Sequence[Mapping[str, Any]], names: Iterable[str] = ()) -> pa.RecordBatch:
    """Records as a batch, with a column for each name and for each key of any record."""
    keys = list(dict.fromkeys([*names, *(key for record in records for key in record)]))
    return pa.record_batch([column_of([record.get(key) for record in records]) for key in keys], keys)


def with_warnings(batch: pa.RecordBatch, warnings: Sequence[str]) -> pa.RecordBatch:
    return _noted(batch, _WARNINGS, "\n".join(warnings)) if warnings else batch


def warnings_of(batch: pa.RecordBatch) -> list[str]:
    return _note(batch, _WARNINGS).splitlines()


def marked_incomplete(batch: pa.RecordBatch) -> pa.RecordBatch:
    """Says that the input is only a part of its register, so that a scan of it never gives status 0."""
    return _noted(batch, _INCOMPLETE, "yes")


def is_incomplete(batch: pa.RecordBatch) -> bool:
    return bool(_note(batch, _INCOMPLETE))


def with_delimiter(batch: pa.RecordBatch, delimiter: str) -> pa.RecordBatch:
    """The separator of a text file is evidence of its decimal mark."""
    return _noted(batch, _DELIMITER, delimiter)


def delimiter_of(batch: pa.RecordBatch) -> str:
    return _note(batch, _DELIMITER)


def _noted(batch: pa.RecordBatch, key: bytes, text: str) -> pa.RecordBatch:
    return batch.replace_schema_metadata((batch.schema.metadata or {}) | {key: text.encode(errors="replace")})


def _note(batch: pa.RecordBatch, key: bytes) -> str:
    return str((batch.schema.metadata or {}).get(key, b"").decode())

"""What a scan returns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from checker.api.options import PathLike
from checker.errors import CheckerError
from checker.hookspecs import Writer
from checker.output.folder import write_output, writing_output
from checker.records.arrays import empty_batch
from checker.reports.text.terminal import summary_text
from checker.reports.writers.csv_tables import flat_columns

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_FORMATS = ("csv", "html")


@dataclass
class Output:
    """A scan's tables and summary, as writers are given them."""

    summary: dict[str, Any]
    tables: dict[str, Iterable[pa.RecordBatch]]

    @property
    def table_names(self) -> Sequence[str]:
        return tuple(self.tables)

    def batches(self, name: str) -> Iterator[pa.RecordBatch]:
        return iter(self.tables[name])

    def put(self, name: str, table: pa.Table) -> None:
        self.tables[name] = table.to_batches() or [empty_batch(table.schema)]


class Result:
    """The tables of a scan, as DataFrames with the columns of the CSV files. Only `checker` makes one."""

    def __init__(self, output: Output, writers: Mapping[str, Writer], replay: Writer, inputs: Sequence[Path]) -> None:
        self._output, self._writers, self._replay, self._inputs = output, writers, replay, inputs

    @cached_property
    def assignments(self) -> pd.DataFrame:
        """One row for each input row."""
        return self._frame("assignments")

    @cached_property
    def findings(self) -> pd.DataFrame:
        """One row for each assignment, station and criterion that is near its limit or does not pass."""
        return self._frame("findings")

    @cached_property
    def stations(self) -> pd.DataFrame:
        """One row for each station and aggregate criterion."""
        return self._frame("stations")

    @cached_property
    def changes(self) -> pd.DataFrame | None:
        """The findings that differ from the baseline's, if one was given."""
        return self._frame_if_any("changes")

    @cached_property
    def station_changes(self) -> pd.DataFrame | None:
        """The stations' sums that differ from the baseline's, if one was given."""
        return self._frame_if_any("station_changes")

    @cached_property
    def events(self) -> pd.DataFrame | None:
        """The times at which a satellite exceeds a station's short-term limit, if any station gives `tracks`."""
        return self._frame_if_any("events")

    @property
    def summary(self) -> Mapping[str, Any]:
        """The content of summary.json."""
        return self._output.summary

    @property
    def exit_status(self) -> int:
        """The status with which the command would end: 0, 1 or 3."""
        return int(self._output.summary["exit_status"])

    def write(self, folder: PathLike, formats: str | Iterable[str] = DEFAULT_FORMATS) -> None:
        """Write the output folder, in place of an earlier scan's."""
        write_output(self._output, Path(folder), self._chosen(formats), self._inputs)

    def _chosen(self, formats: str | Iterable[str]) -> list[Writer]:
        return [*chosen_writers(self._writers, formats), self._replay]

    def _frame_if_any(self, name: str) -> pd.DataFrame | None:
        return self._frame(name) if name in self._output.tables else None

    def _frame(self, name: str) -> pd.DataFrame:
        table = pa.Table.from_batches(list(self._output.batches(name)))
        table = table.select(flat_columns(table.schema))
        plain = [
            (field.name, pa.string() if pa.types.is_dictionary(field.type) else field.type) for field in table.schema
        ]
        return table.cast(pa.schema(plain)).to_pandas()


def deliver(
    result: Result, folder: Path, formats: str | Iterable[str] = DEFAULT_FORMATS, url: str | None = None
) -> str:
    """Write a result as the command does, and return its summary for the terminal.

    The folder and the database both change, or neither does. The commit comes last, since it cannot be undone.
    """
    output, writers = result._output, result._chosen(formats)
    with ExitStack() as stack:
        commit = None
        if url:
            from checker.reports.writers.database import writing_to

            commit = stack.enter_context(writing_to(output, url))
        with writing_output(output, folder, writers, result._inputs):
            text = summary_text(output, folder)
            if commit:
                commit()
    return text


def chosen_writers(writers: Mapping[str, Writer], formats: str | Iterable[str]) -> list[Writer]:
    """With csv added if no format holds the tables, since a baseline and `explain` read them."""
    given = [formats] if isinstance(formats, str) else formats
    names = [name.strip().lower() for text in given for name in text.split(",") if name.strip()]
    if unknown := [name for name in names if name not in writers]:
        raise CheckerError(f"--write {unknown[0]!r} is not one of: {', '.join(writers)}.")
    return [writers[name] for name in dict.fromkeys(names if "parquet" in names else ["csv", *names])]

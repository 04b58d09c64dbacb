"""Any source of assignments as the canonical table."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa

from checker.hookspecs import Reader
from checker.records.arrays import sparse_texts
from checker.records.assignments import complete, parse_assumed
from checker.records.columns import ASSIGNMENT_COLUMNS, PROBLEM
from checker.records.schema import ASSIGNMENTS
from checker.sources.builtin import register_readers
from checker.sources.formats.detection import TABLE_READERS
from checker.sources.formats.layout import Layout
from checker.sources.mapping import load_mapping
from checker.sources.origin import InputInfo, name_of, raw_batches
from checker.sources.parsing import TableParser

__all__ = ["AssignmentSource", "InputInfo"]

_REGISTERS = {reader.name for reader in register_readers() if reader not in TABLE_READERS}


class AssignmentSource:
    """Iterates over batches of `records.schema.ASSIGNMENTS`, one row for each input row; none if there are no rows.

    `info` is complete once the last batch has been taken.
    """

    def __init__(
        self,
        source: Any,
        *,
        readers: Mapping[str, Reader],
        format: str | None = None,
        mapping: str | os.PathLike[str] | None = None,
        query: str | None = None,
        assume: Mapping[str, Any] | None = None,
    ) -> None:
        self._source, self._readers, self._format = source, readers, format
        self._mapping = load_mapping(mapping)
        self._assumed = parse_assumed(assume or {})
        options = self._mapping.options
        self._layout = Layout(
            headers=self._mapping.header_keys,
            sheet=options.get("sheet"),
            encoding=options.get("encoding"),
            delimiter=options.get("delimiter"),
            query=query,
        )
        self.info = InputInfo(name_of(source))

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        info = self.info = InputInfo(name_of(self._source))
        parser = TableParser(ASSIGNMENT_COLUMNS, info, self._mapping)
        for batch in raw_batches(self._source, self._layout, info, self._readers, self._format):
            rows = parser.parse(batch)
            if batch.num_rows:
                complete(rows.parsed, self._assumed, info.format in _REGISTERS)
                problems = rows.problems() | dict(rows.cells(PROBLEM))
                rows.parsed.values[PROBLEM] = sparse_texts(problems, batch.num_rows)
                yield rows.parsed.to_batch(ASSIGNMENTS)
        if self._mapping.path:
            info.add_side_file(self._mapping.path)

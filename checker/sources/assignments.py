"""Any source of assignments as the canonical table."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import pyarrow as pa

from checker.hookspecs import Reader
from checker.records.arrays import sparse_texts
from checker.records.assignments import complete, parse_assumed
from checker.records.columns import ASSIGNMENT_COLUMNS, PROBLEM
from checker.records.defaults import Default
from checker.records.doubts import Bands, rows_in_bands
from checker.records.schema import ASSIGNMENTS
from checker.sources.builtin import register_readers
from checker.sources.formats.detection import TABLE_READERS
from checker.sources.formats.layout import Layout
from checker.sources.mapping import load_mapping
from checker.sources.origin import InputInfo, name_of, raw_batches
from checker.sources.parsing import Rows, TableParser

__all__ = ["AssignmentSource", "InputInfo"]

_REGISTERS = {reader.name for reader in register_readers() if reader not in TABLE_READERS}
_HARMLESS = "Such cells were accepted in rows that are outside the protected bands in every reading."


class AssignmentSource:
    """Iterates over batches of `records.schema.ASSIGNMENTS`, one row for each input row; none if there are no rows.

    `info` is complete once the last batch has been taken. `protected` gives the bands in which a number that reads two
    ways makes its row invalid. By default they are those of the built-in rules.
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
        defaults: Sequence[Default] = (),
        protected: Bands | None = None,
    ) -> None:
        self._defaults, self._protected = defaults, protected or _built_in_bands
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
            placing=self._mapping.placing_keys,
        )
        self.info = InputInfo(name_of(source))

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        info = self.info = InputInfo(name_of(self._source))
        parser = TableParser(ASSIGNMENT_COLUMNS, info, self._mapping)
        for batch in raw_batches(self._source, self._layout, info, self._readers, self._format):
            if self._mapping.path:
                info.add_side_file(self._mapping.path)
            rows = parser.parse(batch, from_register=info.format in _REGISTERS)
            if rows.parsed.length:
                complete(rows.parsed, self._assumed, self._defaults, info.format in _REGISTERS)
                self._settle_doubts(rows)
                problems = rows.problems() | dict(rows.cells(PROBLEM))
                rows.parsed.values[PROBLEM] = sparse_texts(problems, rows.parsed.length)
                yield rows.parsed.to_batch(ASSIGNMENTS)

    def _settle_doubts(self, rows: Rows) -> None:
        doubts = rows.parsed.doubts
        invalid = rows_in_bands(doubts, rows.parsed.values, self._protected()) if doubts else set()
        for doubt in doubts:
            if doubt.row in invalid:
                rows.parsed.add_fault(doubt.row, doubt.clause)
        harmless = next((doubt for doubt in doubts if doubt.row not in invalid), None)
        if harmless:
            self.info.warn_once(f"{rows.origin(harmless.row)}: {harmless.clause}.", _HARMLESS)


@cache
def _built_in_bands() -> list[tuple[float, float]]:
    from checker.criteria.builtin import register_rule_packs
    from checker.criteria.loader import load_rules

    return [(rule.band_low_mhz, rule.band_high_mhz) for rule in load_rules(register_rule_packs()).rules]

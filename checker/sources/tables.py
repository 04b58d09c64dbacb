"""The smaller inputs, such as stations, waivers and measurements. In these, a bad cell stops the job."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.codes import Code, read_codes
from checker.records.columns import Column
from checker.sources.formats.layout import Layout
from checker.sources.origin import InputInfo, name_of, raw_batches
from checker.sources.parsing import Rows, TableParser

_TYPES = {"text": pa.string(), "number": pa.float64(), "date": pa.date32()}
_SHOWN = 20


def read_table(source: Any, columns: Sequence[Column], name: str = "table") -> tuple[pa.Table, InputInfo]:
    """The columns asked for, null where absent. `name` is the sheet or database table to prefer."""
    info = InputInfo(name_of(source))
    schema = pa.schema({column.name: _TYPES[column.kind] for column in columns})
    batches = [
        rows.parsed.to_batch(schema) for rows in checked_rows(source, Layout(tuple(columns), table=name), info, {})
    ]
    return pa.Table.from_batches(batches, schema), info


def checked_rows(source: Any, layout: Layout, info: InputInfo, codes: Mapping[str, Code]) -> Iterator[Rows]:
    parser = TableParser(layout.columns, info)
    for batch in raw_batches(source, layout, info):
        rows = parser.parse(batch)
        read_codes(rows.parsed, codes)
        if problems := [problem for _, problem in sorted(rows.problems().items())]:
            more = [f"... and {len(problems) - _SHOWN} more rows"] if len(problems) > _SHOWN else []
            raise CheckerError(".\n".join(problems[:_SHOWN] + more) + ".")
        yield rows

"""Tables as sheets of one workbook. Text is always stored as text, never as a formula, a number or a link."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from checker.hookspecs import ScanOutput
from checker.reports.text import wording
from checker.reports.writers.csv_tables import flat_columns

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_WIDE = {"assignment_id": 24, "licensee": 30, "reason": 60, "rule_id": 24, "criterion": 22, "assumptions": 36}


def write(output: ScanOutput, folder: Path) -> None:
    with TemporaryDirectory(dir=folder) as scratch:
        book = xlsxwriter.Workbook(
            folder / "results.xlsx", {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        )
        book.set_properties({"created": datetime.fromisoformat(output.summary["as_of"])})  # not the clock's time
        bold = book.add_format({"bold": True})
        sheet = book.add_worksheet("summary")
        sheet.set_column(0, 1, 18)
        for index, cells in enumerate(_summary_rows(output.summary)):
            _write_row(sheet, index, cells)
        for name in output.table_names:
            _write_table(book, name, output.batches(name), bold)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which the caller explains


def _summary_rows(summary: Mapping[str, Any]) -> Iterator[tuple[object, ...]]:
    yield from ((wording.headline(summary),), ("as of", summary["as_of"]), ())
    yield from ((verdict, summary["verdicts"].get(verdict, 0), text) for verdict, text in wording.MEANINGS.items())
    yield ()
    remarks = (*wording.premises(summary), *wording.notices(summary), wording.terrain_notice(summary))
    yield from ((remark,) for remark in remarks if remark)


def _write_table(book: Any, name: str, batches: Iterable[pa.RecordBatch], bold: Any) -> None:
    """A table that is too long for one sheet goes on in `name 2`, `name 3` and so on."""
    sheet, sheets, used = None, 1, 0
    for batch in batches:
        header = flat_columns(batch.schema)
        sheet = sheet or _add_sheet(book, name, header, bold)
        for cells in zip(*(batch[column].to_pylist() for column in header), strict=True):
            if used == SHEET_ROWS:
                sheets, used = sheets + 1, 0
                sheet = _add_sheet(book, f"{name} {sheets}", header, bold)
            used += 1
            _write_row(sheet, used, cells)


def _add_sheet(book: Any, name: str, header: list[str], bold: Any) -> Any:
    sheet = book.add_worksheet(name)
    for index, column in enumerate(header):
        sheet.set_column(index, index, _WIDE.get(column, max(len(column) + 4, 14)))
        sheet.write_string(0, index, column, bold)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, SHEET_ROWS, len(header) - 1)
    return sheet


def _write_row(sheet: Any, row: int, cells: Iterable[Any]) -> None:
    for column, cell in enumerate(cells):
        if not isinstance(cell, str):
            if cell is not None:
                sheet.write_number(row, column, cell)
        elif cell.startswith("<r>"):  # XlsxWriter would take it for its own markup, and not escape it
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:4000])
        else:
            sheet.write_string(row, column, cell)

"""XLSX, XLS and ODS workbooks."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.cells import cell_text
from checker.records.columns import LINE
from checker.records.headers import bind
from checker.sources.formats.layout import TITLE_ROWS, Layout, column_of, find_header, header_names, with_warnings
from checker.sources.io import limits
from checker.sources.io.files import ZIP, Member, explained, only_member, zip_entries

XLS = b"\xd0\xcf\x11\xe0"
_CELL = re.compile(rb"""<(?:\w+:)?c [^>]{0,80}?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>/]{0,200}>""")


def read(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    member = only_member(path)
    with _workbook(member) as book:
        sheets = {name: book.get_sheet_by_name(name) for name in _sheet_names(book, layout, member.name)}
        tops = {name: _top(sheet) for name, sheet in sheets.items() if sheet.height}
        if not tops:
            raise CheckerError(f"{member.name} is empty.")
        name = _chosen(tops, layout, member.name)
        others = [other for other in tops if other != name]
        warnings = [f"{member.name}: the sheet '{name}' was read, and not {', '.join(map(repr, others))}."] * bool(
            others
        )
        for batch in _batches(sheets[name], tops[name], layout, member.name):
            yield with_warnings(batch, warnings)


@contextmanager
def _workbook(member: Member) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    with member.on_disk() as local, explained(member.name), open(local, "rb") as stream:
        if member.head(4) == ZIP:
            _check_size(local, member.name)
        try:
            yield CalamineWorkbook.from_filelike(stream)
        except (CheckerError, GeneratorExit, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust library is not an Exception
            raise CheckerError(f"{member.name} is corrupt, encrypted or not a workbook: {error}") from error


def _check_size(path: Path, name: str) -> None:
    """A sheet is held as a full rectangle, so one far cell could exhaust the memory."""
    entries = zip_entries(path)
    if not any(entry.startswith("xl/") or entry == "content.xml" for entry in entries):
        raise CheckerError(f"{name} is not a workbook. If it is an archive inside an archive, unpack it first.")
    with zipfile.ZipFile(path) as archive:
        for entry in (entry for entry in entries if entry.startswith("xl/worksheets/")):
            rows, columns, tail = 0, 0, b""
            with archive.open(entry) as stream:
                while block := stream.read(1 << 22):
                    cells, tail = _CELL.findall(tail + block), block[-400:]
                    rows = max(rows, *map(int, {row for _, row in cells}), 0)
                    columns = max(columns, *map(_column_number, {letters for letters, _ in cells}), 0)
            if rows * columns > limits.SHEET_CELLS:
                raise CheckerError(
                    f"{name} has a sheet of {rows:,} rows by {columns:,} columns, and the limit is "
                    f"{limits.SHEET_CELLS:,} cells. Clear any stray cells, or save it as CSV."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet_names(book: Any, layout: Layout, where: str) -> list[str]:
    from python_calamine import SheetTypeEnum

    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if layout.sheet and layout.sheet not in names:
        raise CheckerError(f"{where} has no sheet '{layout.sheet}'. It has {', '.join(map(repr, names))}.")
    return [layout.sheet] if layout.sheet else names


def _top(sheet: Any) -> list[list[str]]:
    return [[cell_text(cell) or "" for cell in row] for row in islice(sheet.iter_rows(), sheet.start[0] + TITLE_ROWS)]


def _chosen(tops: dict[str, list[list[str]]], layout: Layout, where: str) -> str:
    """The one sheet that holds such a table. Reading one of two would lose rows, so that is refused."""
    required = {column.name for column in layout.columns if column.required}
    scores, complete = {}, []
    for name, rows in tops.items():
        place, scores[name] = find_header(rows, layout)
        if scores[name] and (layout.headers or required <= set(bind(rows[place], layout.columns)[0])):
            complete.append(name)
    named = [name for name in complete if name.strip().lower() == layout.table]
    rivals = named or [name for name in complete if scores[name] * 2 > max(map(scores.__getitem__, complete))]
    if len(rivals) > 1:
        raise CheckerError(
            f"{where} has several sheets that could be read: {', '.join(map(repr, rivals))}. "
            f"Name one '{layout.table}', save it alone, or set `sheet` in a mapping."
        )
    return rivals[0] if rivals else max(scores, key=scores.__getitem__)


def _batches(sheet: Any, top: list[list[str]], layout: Layout, where: str) -> Iterator[pa.RecordBatch]:
    place, _ = find_header(top, layout)
    names, has_units = header_names(top[place], top[place + 1] if place + 1 < len(top) else [], where)
    body = islice(enumerate(sheet.iter_rows(), 1), place + 1 + has_units, None)
    filled = ((line, row) for line, row in body if any(not isinstance(cell, str) or cell.strip() for cell in row))
    first = True
    while (rows := list(islice(filled, limits.BATCH_ROWS))) or first:
        columns = [column_of([None if row[at] == "" else row[at] for _, row in rows]) for at in range(len(names))]
        yield pa.record_batch([*columns, arrays.from_integers([line for line, _ in rows])], [*names, LINE])
        first = False

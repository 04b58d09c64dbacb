"""XLSX, XLS and ODS workbooks."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.records.headers import bind
from checker.records.text import cell_text
from checker.sources.formats.layout import TITLE_ROWS, Layout, column_of, find_header, with_warnings
from checker.sources.formats.sheet_size import check_size
from checker.sources.formats.surroundings import FOOTER_ROWS, check_titles, column_names, footer_warning, is_footer
from checker.sources.io import limits
from checker.sources.io.files import ZIP, Member, explained, only_member

XLS = b"\xd0\xcf\x11\xe0"


def read(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    member = only_member(path)
    with _workbook(member) as book:
        sheets = {name: book.get_sheet_by_name(name) for name in _sheet_names(book, layout, member.name)}
        tops = {name: _top(sheet) for name, sheet in sheets.items() if sheet.height}
        if not tops:
            raise CheckerError(f"{member.name} is empty.")
        name = _chosen(tops, _hidden(book), layout, member.name)
        others = ", ".join(repr(other) for other in tops if other != name)
        warnings = [f"{member.name}: the sheet '{name}' was read, and not {others}."] if others else []
        for batch, footer in _batches(sheets[name], tops[name], layout, member.name):
            yield with_warnings(batch, warnings + footer)


@contextmanager
def _workbook(member: Member) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    with member.on_disk() as local, explained(member.name), open(local, "rb") as stream:
        if member.head(4) == ZIP:
            check_size(local, member.name)
        try:
            yield CalamineWorkbook.from_filelike(stream)
        except (CheckerError, GeneratorExit, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust library is not an Exception
            raise CheckerError(f"{member.name} is corrupt, encrypted or not a workbook: {error}") from error


def _sheet_names(book: Any, layout: Layout, where: str) -> list[str]:
    from python_calamine import SheetTypeEnum

    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if layout.sheet and layout.sheet not in names:
        raise CheckerError(f"{where} has no sheet '{layout.sheet}'. It has {', '.join(map(repr, names))}.")
    return [layout.sheet] if layout.sheet else names


def _top(sheet: Any) -> list[list[str]]:
    return [_texts(row) for row in islice(sheet.iter_rows(), sheet.start[0] + TITLE_ROWS)]


def _hidden(book: Any) -> set[str]:
    from python_calamine import SheetVisibleEnum

    return {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}


def _chosen(tops: dict[str, list[list[str]]], hidden: set[str], layout: Layout, where: str) -> str:
    """The one sheet that holds such a table. Reading one of two would lose rows, so that is refused."""
    required = {column.name for column in layout.columns if column.required}
    scores, headers, complete = {}, {}, []
    for name, rows in tops.items():
        place, scores[name] = find_header(rows, layout)
        headers[name] = rows[place]
        if scores[name] and (layout.headers or required <= set(bind(rows[place], layout.columns)[0])):
            complete.append(name)
    best = max(map(scores.__getitem__, complete), default=0)
    rivals = [name for name in complete if scores[name] * 2 > best or layout.holds_table(headers[name])]
    named = [name for name in complete if name.strip().lower() == layout.table]
    visible = [name for name in rivals if name not in hidden]
    # A hidden sheet gives way to a visible one. If it has the preferred name, either may be the one that is meant.
    rivals = [name for name in named if name not in hidden] or [*named, *visible] or rivals
    if len(rivals) > 1:
        listed = ", ".join(repr(name) + " (hidden)" * (name in hidden) for name in rivals)
        raise CheckerError(
            f"{where} has several sheets that could be read: {listed}. "
            f"Name a visible one '{layout.table}', save it alone, or set `sheet` in a mapping."
        )
    return rivals[0] if rivals else max(scores, key=scores.__getitem__)


def _batches(
    sheet: Any, top: list[list[str]], layout: Layout, where: str
) -> Iterator[tuple[pa.RecordBatch, list[str]]]:
    """Each batch, and the warning about a footer that was taken off it."""
    names, first, after = column_names(top, find_header(top, layout)[0], layout, where)
    check_titles(list(enumerate(top[:first], 1)), names, layout, where)
    body = _unmerged(sheet, after)
    filled = ((line, row) for line, row in body if any(not isinstance(cell, str) or cell.strip() for cell in row))
    rows: list[tuple[int, list[Any]]] = []
    while True:
        rows += islice(filled, limits.BATCH_ROWS + FOOTER_ROWS + 1 - len(rows))
        is_last, footer = len(rows) <= limits.BATCH_ROWS + FOOTER_ROWS, list[tuple[int, list[str]]]()
        while is_last and rows and len(footer) < FOOTER_ROWS and is_footer(_texts(rows[-1][1]), names, layout):
            line, row = rows.pop()
            footer.insert(0, (line, _texts(row)))
        part, rows = (rows, []) if is_last else (rows[: limits.BATCH_ROWS], rows[limits.BATCH_ROWS :])
        columns = [column_of([None if row[at] == "" else row[at] for _, row in part]) for at in range(len(names))]
        lines = arrays.from_integers([line for line, _ in part])
        yield pa.record_batch([*columns, lines], [*names, LINE]), footer_warning(footer, where)
        if is_last:
            return


def _unmerged(sheet: Any, start: int) -> Iterator[tuple[int, list[Any]]]:
    """The rows from `start` on, with their numbers. A cell that is merged over several rows counts in each."""
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if start <= top < bottom and 0 <= left - sheet.start[1] < sheet.width:
            merges.setdefault(top, []).append((left - sheet.start[1], bottom))
    carried: list[tuple[int, int, Any]] = []
    for place, row in islice(enumerate(sheet.iter_rows()), start, None):
        if carried := [merge for merge in carried if merge[1] >= place]:
            is_blank = all(cell == "" for cell in row)
            for column, _, value in () if is_blank else carried:
                row[column] = value
        carried += [(column, bottom, row[column]) for column, bottom in merges.get(place, ())]
        yield place + 1, row


def _texts(row: list[Any]) -> list[str]:
    return [cell_text(cell) or "" for cell in row]

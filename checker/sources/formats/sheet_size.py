"""The size of a workbook's sheets. A sheet is held as a full rectangle, so one far cell could exhaust the memory."""

import re
import zipfile
from pathlib import Path
from typing import IO
from xml.parsers import expat

from checker.errors import CheckerError
from checker.sources.io import limits
from checker.sources.io.files import zip_entries

_CELL = re.compile(rb"""<(?:\w+:)?c [^>]{0,80}?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>/]{0,200}>""")


def check_size(path: Path, name: str) -> None:
    """Of an XLSX or ODS file, before it is loaded."""
    entries = zip_entries(path)
    if not any(entry.startswith("xl/") or entry == "content.xml" for entry in entries):
        raise CheckerError(f"{name} is not a workbook. If it is an archive inside an archive, unpack it first.")
    with zipfile.ZipFile(path) as archive:
        for entry in entries:
            if entry.startswith("xl/worksheets/") or entry == "content.xml":
                with archive.open(entry) as stream:
                    (_check_ods if entry == "content.xml" else _check_xlsx)(stream, name)


def _check(rows: int, columns: int, name: str) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise CheckerError(
            f"{name} has a sheet of {rows:,} rows by {columns:,} columns, and the limit is "
            f"{limits.SHEET_CELLS:,} cells. Clear any stray cells, or save it as CSV."
        )


def _check_xlsx(stream: IO[bytes], name: str) -> None:
    rows, columns, tail = 0, 0, b""
    while block := stream.read(1 << 22):
        cells, tail = _CELL.findall(tail + block), block[-400:]
        rows = max(rows, *map(int, {row for _, row in cells}), 0)
        columns = max(columns, *map(_column_number, {letters for letters, _ in cells}), 0)
        _check(rows, columns, name)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _check_ods(stream: IO[bytes], name: str) -> None:
    """ODS gives no cell its address. It counts repeated rows and cells instead."""
    row = column = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, widest
        if tag == "table:table":
            row = widest = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes or "table:formula" in attributes:
                widest = max(widest, column)
                _check(row, widest, name)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    try:
        parser.ParseFile(stream)
    except (expat.ExpatError, ValueError) as error:
        raise CheckerError(f"{name} is cut short or corrupt: {error}.") from None

"""CSV and its relatives. Arrow parses each block in which every line is a whole record; Python parses the rest."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.records.text import clean_text
from checker.sources.formats.layout import FAULT, TITLE_ROWS, Layout, find_header, with_delimiter, with_warnings
from checker.sources.formats.surroundings import FOOTER_ROWS, check_titles, column_names, footer_warning, is_footer
from checker.sources.io import limits
from checker.sources.io.files import Member, only_member
from checker.sources.io.text import Text

_DELIMITERS = (",", ";", "\t", "|")


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    names: Sequence[str]  # one for each cell of a full row; empty for a column with no header
    skipped_lines: int = 0
    padded: bool = False  # a space stands before opening quotes, which Arrow would take as text

    @property
    def least_cells(self) -> int:
        return max((place + 1 for place, name in enumerate(self.names) if name), default=0)


def read(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    return read_member(only_member(path), layout)


def read_member(member: Member, layout: Layout, dialect: Dialect | None = None) -> Iterator[pa.RecordBatch]:
    """Batches of text cells, at least one, with LINE and FAULT."""
    text = Text(member, layout.encoding)
    blocks = text.line_blocks()
    start = next(blocks, b"")
    start += next(blocks, b"") if len(start) < limits.RECORD_BYTES else b""
    is_plain_table, dialect = dialect is None, dialect or _sniff(start, layout, member.name)
    start = b"".join(start.split(b"\n", dialect.skipped_lines)[dialect.skipped_lines :])
    line, held = dialect.skipped_lines + 1, b""
    for block, is_last in _marking_last(chain([start], blocks)):
        block, warnings = held + block, []
        if is_last and is_plain_table:
            block, footer = _without_footer(block, dialect, layout)
            first = line + block.count(b"\n") if footer else line
            warnings = footer_warning(list(enumerate(footer, first)), member.name)
        batch, held = _whole_lines(block, dialect, line), b""
        if batch is None:
            batch, held = _record_by_record(block, dialect, line, is_last, member.name)
            line += block.count(b"\n") - held.count(b"\n")
        else:
            line += batch.num_rows
        yield with_warnings(with_delimiter(_without_blank_rows(batch), dialect.delimiter), text.warnings + warnings)


def split_line(line: str, delimiter: str) -> list[str] | None:
    """A record's cells, or None if it ends inside quotes."""
    if '"' not in line:
        return line.split(delimiter)
    if csv.field_size_limit() < 2 * limits.RECORD_BYTES:
        csv.field_size_limit(2 * limits.RECORD_BYTES)
    reader = csv.reader([line + "\n", ""], delimiter=delimiter, skipinitialspace=delimiter != " ")
    try:
        cells = next(reader)
    except csv.Error:
        return None
    return cells if reader.line_num == 1 else None


def _marking_last(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    blocks = iter(blocks)
    block = next(blocks)
    for following in blocks:
        yield block, False
        block = following
    yield block, True


def _sniff(start: bytes, layout: Layout, name: str) -> Dialect:
    lines = [line.decode() for line in start.split(b"\n", 2 * TITLE_ROWS)[: 2 * TITLE_ROWS]]
    if not any(line.strip() for line in lines):
        raise CheckerError(f"{name} is empty: it has no header in its first lines.")
    if lines[0].lstrip().startswith("<") and lines[0].rstrip().endswith(">"):
        raise CheckerError(f"{name} is a web page or XML, not a table. Export or download it again.")
    best = None
    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in lines)]
    for delimiter in [layout.delimiter] if layout.delimiter else present or ",":
        records = list(_records(lines, delimiter, None))[:TITLE_ROWS]
        rows = [cells for _, _, cells, _ in records]
        place, score = find_header(rows, layout)
        alike = sum(len(row) == len(rows[place]) for row in rows) if len(rows[place]) > 1 else 0
        if best is None or (score, alike, len(rows[place])) > best[0]:
            best = (score, alike, len(rows[place])), delimiter, records, place
    assert best
    _, delimiter, records, place = best
    rows = [cells for _, _, cells, _ in records]
    names, first, after = column_names(rows, place, layout, name)
    check_titles([(start + 1, cells) for start, _, cells, _ in records[:first]], names, layout, name)
    end = records[after - 1][1]
    rows = [cells for cells in rows[after:] if any(cells)]
    while rows and is_footer(rows[-1], names, layout):
        rows.pop()
    widths = Counter(map(len, rows))
    if len(widths) == 1 and not any(cell.strip() for row in rows for cell in row[len(names) :]):
        names += [""] * (len(rows[0]) - len(names))  # every row ends with a separator that the header lacks
    return Dialect(delimiter, names, end, any(f'{delimiter} "' in line for line in lines))


def _records(lines: list[str], delimiter: str, width: int | None) -> Iterator[tuple[int, int, list[str], bool]]:
    """Each record's first line, the line after it, its cells, and whether it has a quote that never closes."""
    start = 0
    while start < len(lines):
        cells, end = split_line(lines[start], delimiter), start + 1
        if cells is None:
            cells, end = _over_several_lines(lines, start, delimiter, width)
        yield start, end, lines[start].split(delimiter) if cells is None else cells, cells is None
        start = end


def _over_several_lines(
    lines: list[str], start: int, delimiter: str, width: int | None
) -> tuple[list[str] | None, int]:
    """A record with line breaks in quotes. A stray quote must not swallow the records below it."""
    size = len(lines[start].encode())
    for end in range(start + 1, min(start + limits.LINE_BREAKS + 1, len(lines))):
        size += len(lines[end].encode()) + 1
        if size > limits.RECORD_BYTES:
            break
        if width and all(_looks_whole(lines[at], delimiter, width) for at in (start, end)):
            break
        if '"' in lines[end] and (cells := split_line("\n".join(lines[start : end + 1]), delimiter)):
            return (cells, end + 1) if width in (None, len(cells)) else (None, start + 1)
    return None, start + 1


def _refuse_if_too_long(lines: list[str], start: int, dialect: Dialect, where: str) -> None:
    """A stray quote has whole records below it. An open quote that has mostly other lines is a record past a limit."""
    below, size = lines[start + 1 : start + limits.LINE_BREAKS + 2], len(lines[start].encode())
    records = 0
    for count, line in enumerate(below, 1):
        size += len(line.encode()) + 1
        records += line.count(dialect.delimiter) >= max(1, dialect.least_cells - 1)
        if (count > limits.LINE_BREAKS or size > limits.RECORD_BYTES) and records * 4 < count:
            raise CheckerError(
                f"{where}: a quoted cell has over {limits.LINE_BREAKS} line breaks or 1 MiB, which is the limit."
            )
        if records > 50:
            return


def _without_footer(block: bytes, dialect: Dialect, layout: Layout) -> tuple[bytes, list[list[str]]]:
    """The file's last block without its totals and notes, and the cells of those lines."""
    footer: list[list[str]] = []
    end = len(block)
    while end and len(footer) < FOOTER_ROWS:
        start = block.rfind(b"\n", 0, end - 1) + 1
        line = block[start:end].decode().removesuffix("\n")
        cells = None if line.count('"') % 2 else split_line(line, dialect.delimiter)
        if cells is None or not is_footer(cells, dialect.names, layout):
            break
        footer.insert(0, cells)
        end = start
    return block[:end], footer


def _looks_whole(line: str, delimiter: str, width: int) -> bool:
    cells = line.split(delimiter)
    return len(cells) >= width and any(re.fullmatch(r' *("?)\d[\d.,]*\1 *', cell) for cell in cells)


def _whole_lines(block: bytes, dialect: Dialect, line: int) -> pa.RecordBatch | None:
    last = block[block.rfind(b"\n", 0, -1) + 1 :].decode().removesuffix("\n")
    if dialect.padded or split_line(last, dialect.delimiter) is None:
        return None
    places = [str(place) for place in range(len(dialect.names))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(column_names=places, use_threads=False, block_size=len(block) + 1),
            pyarrow.csv.ParseOptions(delimiter=dialect.delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(places, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != np.count_nonzero(np.frombuffer(block, np.uint8)[:-1] == ord("\n")) + 1:
        return None
    columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
    return _batch(columns, dialect, np.arange(line, line + table.num_rows), {})


def _record_by_record(
    block: bytes, dialect: Dialect, line: int, is_last: bool, name: str
) -> tuple[pa.RecordBatch, bytes]:
    """The block's records, and the lines at its end that belong with the next block."""
    lines = block.decode().removesuffix("\n").split("\n")
    width, least = len(dialect.names), dialect.least_cells
    rows: list[list[str]] = []
    faults: dict[int, str] = {}
    starts, held = [], b""
    for start, end, cells, is_open in _records(lines, dialect.delimiter, width):
        if is_open and not is_last and len(lines) - start <= limits.LINE_BREAKS + 1:
            held = "\n".join([*lines[start:], ""]).encode()
            if len(held) <= limits.RECORD_BYTES:
                break
            held = b""
        if is_open:
            _refuse_if_too_long(lines, start, dialect, f"{name}, line {line + start}")
        if not "".join(cells).strip():
            continue
        if is_open or not least <= len(cells) <= width:
            if is_last and end == len(lines) and not block.endswith(b"\n") and (is_open or len(cells) < least):
                _refuse_if_cut(cells, len(faults) > max(1, len(rows) / 2), name, line + start)
            fault = "a quote is never closed" if is_open else f"it has {len(cells)} cells, and {width} are expected"
            faults[len(rows)] = f"{fault}: {lines[start][:60]!r}"
            cells = cells[:1]  # the others may have shifted
        rows.append(cells + [""] * (width - len(cells)))
        starts.append(line + start)
    columns = [arrays.from_texts([row[place] for row in rows]) for place in range(width)]
    return _batch(columns, dialect, starts, faults), held


def _refuse_if_cut(cells: list[str], is_usual: bool, name: str, line: int) -> None:
    """A short last line with no line end is a cut, unless it is a remark or most lines are like it."""
    if not is_usual and not (len(cells) == 1 and re.search(r"^#|\w \w+ \w", cells[0])):
        raise CheckerError(
            f"{name} is cut short: it ends in the middle of line {line}. Export it again, or complete that line."
        )


def _batch(
    columns: list[pa.Array], dialect: Dialect, lines: Sequence[int] | np.ndarray, faults: dict[int, str]
) -> pa.RecordBatch:
    extra = [arrays.from_integers(lines), arrays.sparse_texts(faults, len(lines))]
    return pa.record_batch([*columns, *extra], [*dialect.names, LINE, FAULT])


def _without_blank_rows(batch: pa.RecordBatch) -> pa.RecordBatch:
    blank = np.ones(batch.num_rows, bool)
    for column in [*batch.columns[:-2], batch.columns[-1]]:
        blank &= arrays.to_mask(clean_text(column).is_null())
        if not blank.any():
            return batch
    return batch.filter(arrays.from_mask(~blank))

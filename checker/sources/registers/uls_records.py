"""The records of one ULS table. Fields are separated by bars and never quoted, but may hold bars and line breaks."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.sources.formats.layout import FAULT
from checker.sources.io import limits
from checker.sources.io.files import Member
from checker.sources.io.text import Text
from checker.sources.registers.cells import picked

_START = re.compile(r"[A-Z][A-Z0-9]\|\d+\|")


@dataclass(frozen=True)
class Table:
    width: int  # fields in the FCC's list; a later release may have more
    fields: Mapping[str, int]  # those that are used, counted from 1
    text_follows: bool = False  # no free text comes before them, so a stray bar shifts nothing that matters


def batches(file: Member, table: Table, counted_lines: int = 0) -> Iterator[pa.RecordBatch]:
    """The used fields as text, with LINE and FAULT, in at least one batch."""
    found = records(_whole_lines(file, counted_lines), table.width, file.name)
    sample = list(islice(found, 1000))
    widths = Counter(text.count("|") + 1 for _, text in sample)
    last = max(table.fields.values())
    width = max((w for w in widths if w >= last), key=lambda w: (widths[w], w == table.width, -w), default=table.width)
    if len(sample) < 3 and width < table.width:
        width = table.width
    found = chain(sample, found)
    yield _split(list(islice(found, limits.BATCH_ROWS)), file, table, width)
    while part := list(islice(found, limits.BATCH_ROWS)):
        yield _split(part, file, table, width)


def _split(part: list[tuple[int, str]], file: Member, table: Table, width: int) -> pa.RecordBatch:
    texts, kind = pa.array([text for _, text in part], pa.string()), file.key[:2].upper()
    lists = pc.split_pattern(texts, "|")
    offsets = lists.offsets.to_numpy()
    counts = np.diff(offsets)
    fits = (counts == width) | (table.text_follows & (counts > max(table.fields.values())))
    starts = arrays.to_mask(pc.match_substring_regex(texts, rf"^{kind}\|\d+\|"))
    faults = {}
    for row in np.flatnonzero(~(fits & starts)).tolist():
        fault = f"it has {counts[row]} fields, and {width} are expected" if starts[row] else f"it is no {kind} record"
        faults[row] = f"{fault}: {part[row][1][:60]!r}"
    cells = {
        name: lists.values.take(pa.array(offsets[:-1] + at - 1, mask=counts < at)) for name, at in table.fields.items()
    }
    cells |= {LINE: arrays.from_integers([line for line, _ in part]), FAULT: arrays.sparse_texts(faults, len(part))}
    return picked(pa.record_batch(cells), {name: name for name in table.fields}, file.name)


def records(lines: Iterable[str], width: int, name: str) -> Iterator[tuple[int, str]]:
    """Each record and its first line's number. A line that starts no record continues the one before."""
    start, size, bars = 0, 0, 0
    parts: list[str] = []
    for number, line in enumerate(lines, 1):
        more = line.count("|")
        if not more and not line.strip():
            continue
        # After a whole record, a line full of bars is a damaged record of its own.
        if not parts or _START.match(line) or (bars >= width - 1 and more > 4):
            if parts:
                yield start, " ".join(parts)
            start, size, bars, parts = number, 0, 0, []
        parts.append(line)
        size, bars = size + len(line), bars + more
        if size > limits.RECORD_BYTES:
            raise CheckerError(f"{name}, line {start}: a record is over 1 MiB, which is the limit.")
    if parts:
        yield start, " ".join(parts)


def _whole_lines(file: Member, counted_lines: int) -> Iterator[str]:
    count, most_bars = 0, 0
    for block in Text(file).line_blocks():
        lines = block.decode().removesuffix("\n").split("\n")
        count += len(lines)
        if not block.endswith(b"\n") and lines[-1].strip() and lines[-1].count("|") < most_bars:
            raise CheckerError(f"{file.name} is cut short in line {count}. Download it again.")
        most_bars = Counter(line.count("|") for line in lines[-20:]).most_common(1)[0][0]
        yield from lines
    if count < counted_lines:
        raise CheckerError(
            f"{file.name} is cut short: it has {count:,} lines, and the file `counts` gives {counted_lines:,}. "
            "Download it again or, if you shortened it yourself, delete `counts`."
        )

"""The rows around a table: titles above it, a header of two rows, and totals and notes below it."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from checker.errors import CheckerError
from checker.listing import first_few
from checker.records.headers import COORDINATES, FAR_END, SEA_LEVEL, hemisphere, recognise
from checker.records.numbers import plain
from checker.records.spellings import header_key, words, words_for
from checker.records.units import is_unit, unit_key
from checker.sources.formats.layout import Layout, check_width

Row = Sequence[str]
FOOTER_ROWS = 50  # totals and notes are looked for this far up
_NUMBER = re.compile(r"[+-]?[\d.,]*\d( ?[A-Za-z]{1,3})?|\d+°.*")
_PAGE = re.compile(r"\b(?:page|seite|p[aá]gina|стр\w*\.?) *(\d{1,6}) *(?:of|/|von|de|sur|из) *(\d{1,6})\b", re.I)
_MARKER = re.compile(r"[*#†‡©¹²³]|--|//|\(\w{1,2}\) |\d\) |\[\d\] |\(?\d+ (rows?|records?)\b", re.I)
_FENCE = "```"  # it ends a table that was copied from Markdown
_SYMBOLS = {"'": "min", "′": "min", '"': "sec", "″": "sec", "''": "sec", "°": "deg"}
_PLACING = ("frequency_mhz", "frequency_low_mhz", "frequency_high_mhz", "station_type", *COORDINATES)


def column_names(rows: Sequence[Row], place: int, layout: Layout, where: str) -> tuple[list[str], int, int]:
    """The names of the columns whose header is `rows[place]`, the header's first row, and the row after its last."""
    check_width(len(rows[place]), where)
    names = [" ".join(cell.split()) for cell in rows[place]]
    below = rows[place + 1] if place + 1 < len(rows) else ()
    if any(map(str.strip, below)) and not "".join(below).strip("-=+ "):  # a rule under the header
        return names, place, place + 2
    if not layout.has_numbers:
        return names, place, place + 1
    score = layout.score(names)
    if not any(character.isdigit() for cell in below for character in cell):  # a row of data has digits
        merged = _merged(names, below, layout)
        under_merged = [cell for name, cell in zip(names, below, strict=False) if not name]
        if layout.score(merged) > score or (layout.score(merged) == score and any(map(_is_part, under_merged))):
            return merged, place, place + 2
        if (with_units := _with_units(names, below, layout)) != names and not _is_data(names, below, layout):
            return with_units, place, place + 2
    if place and not layout.headers and not _numbers(rows[place - 1]) and sum(map(bool, rows[place - 1])) > 1:
        merged = _merged([cell.strip() for cell in rows[place - 1]], names, layout)[: len(names)]
        if layout.score(merged) > score:
            return merged, place - 1, place + 1
    return names, place, place + 1


def check_titles(titles: Sequence[tuple[int, Row]], names: Row, layout: Layout, where: str) -> None:
    """Stop if a line above the header, given with its number, is more than a title."""
    under_header = False
    for line, row in titles:
        filled = [cell.strip() for cell in row if cell.strip()]
        if not filled:
            continue
        text = " ".join(filled)
        check_page(text, line, where)
        if len(filled) == 1 and re.search(r"[;|\t]", text):  # a table with another separator
            filled = [cell.strip() for cell in re.split(r"[;|\t]", text) if cell.strip()]
        numbers = _numbers(filled)
        counts_columns = filled == [str(place + 1) for place in range(len(filled))]
        is_full = len(filled) >= sum(map(bool, names)) and any(
            _numbers([cell]) for cell in _placing(row, names, layout)
        )
        is_numeric = numbers >= 3 and (2 * numbers > len(filled) or len(filled) >= sum(map(bool, names)))
        if (is_numeric or (numbers and (under_header or is_full))) and not counts_columns and text[0] != "#":
            raise CheckerError(
                f"{where}, line {line}: {text[:60]!r} looks like a row of data, but it is above the table's header. "
                "Give each table its own file, or delete the line."
            )
        if _puts_heights_above_sea(text, names, layout):
            raise CheckerError(
                f"{where}, line {line}: {text[:80]!r} may mean that the antennas' heights are above sea level. "
                "They must be above the ground. If they are, add AGL to their header."
            )
        under_header = not numbers and layout.holds_table(filled)


def check_page(text: str, line: int, where: str) -> None:
    if (page := _PAGE.search(text)) and int(page[1]) <= int(page[2]) > 1:
        raise CheckerError(
            f"{where}, line {line}: {page[0]!r} shows that this is only a part of the table. "
            "Export all pages. If they are all here, delete the line."
        )


def is_footer(row: Row, names: Row, layout: Layout) -> bool:
    """Whether one of a table's last rows is a total or a note. A damaged row of data is neither."""
    filled = [cell.strip() for cell in row if cell.strip()]
    if not filled or filled == [_FENCE]:
        return True
    if not layout.has_numbers:
        return False
    text, first = " ".join(filled), [word.lower() for word in words(filled[0])]
    starts = {"".join(first[:count]) for count in (1, 2)}
    placing = [cell for cell in _placing(row, names, layout) if cell.strip() and cell.strip() != filled[0]]
    if starts & set(words_for("total")) and len(filled) > 1:
        return not placing and sum(not word.isdigit() for word in first) <= 2
    if _numbers(filled) or _numbers(re.split(r"[\s;|]+", text)) >= 3 or _changes_units(text, names):
        return False
    is_sentence = len(filled) == 1 and len(first) >= 4 and bool(re.search(r"[.:]( |$)", text))
    is_note = _MARKER.match(text) or _PAGE.search(text) or (len(first) > 1 and starts & _note_words()) or is_sentence
    return bool(is_note) and not _puts_heights_above_sea(text, names, layout)


def footer_warning(footer: Sequence[tuple[int, Row]], where: str) -> list[str]:
    """Names the lines that were passed over, and stops if one shows that pages are missing."""
    texts = [(line, " ".join(filter(None, map(str.strip, row)))) for line, row in footer]
    texts = [(line, text) for line, text in texts if text]
    for line, text in texts:
        check_page(text, line, where)
    listed = first_few([f"line {line} {text[:60]!r}" for line, text in texts], 5)
    return [f"{where}: totals or notes under the table were not read: {listed}."] if texts else []


def _note_words() -> set[str]:
    return {*words_for("note"), *words_for("total")}


def _numbers(cells: Row) -> int:
    return sum(bool(_NUMBER.fullmatch(plain(cell))) for cell in cells if len(cell) < 40)


def _column(name: str, layout: Layout) -> str:
    offer = recognise(name, layout.columns) if name else None
    return offer[1].column.name if offer else ""


def _placing(row: Row, names: Row, layout: Layout) -> list[str]:
    """The row's cells that would give a frequency or a position."""
    pairs = zip(row, names, strict=False)
    return [cell for cell, name in pairs if header_key(name) in layout.placing or _column(name, layout) in _PLACING]


def _changes_units(text: str, names: Row) -> bool:
    stated = {unit_key(word) for word in re.findall(r"\b(?:in|en) +(\w+)", text) if is_unit(word)}
    return bool(stated - {unit_key(word) for name in names for word in words(name)})


def _puts_heights_above_sea(text: str, names: Row, layout: Layout) -> bool:
    heights = [name for name in names if _column(name, layout) == "height_m"]
    if not heights or re.search(r"(?i)agl|ground", " ".join([text, *heights])):
        return False
    return bool(re.search(r"(?i)\bheights?\b", text) and re.search(SEA_LEVEL, text))


def _is_part(cell: str) -> bool:
    key = header_key(_SYMBOLS.get(cell.strip(), cell))
    return key in (*words_for("minutes"), *words_for("seconds"), *words_for("hemisphere")) or bool(hemisphere(key))


def _merged(upper: Row, lower: Row, layout: Layout) -> list[str]:
    """One name for each column of a header in two rows. A merged upper cell is empty in all but its first column."""
    names, group = [], ""
    for top, cell in zip_longest(upper, lower, fillvalue=""):
        group, cell = top or group, _SYMBOLS.get(cell.strip(), " ".join(cell.split()).strip("-"))
        if not cell or not group:
            names.append(top or cell)
            group = ""
            continue
        is_far_end = re.search(FAR_END, group)
        choices = [f"{group} {cell}", *([] if is_far_end else [f"{cell} {group}", cell, top])]
        offers = [(offer[1].doubt, name) for name in choices if name and (offer := recognise(name, layout.columns))]
        names.append(min(offers, key=lambda offer: bool(offer[0]))[1] if offers else choices[0])
    return names


def _is_data(names: Row, row: Row, layout: Layout) -> bool:
    """Whether a row that holds a word such as W or m is a record: it has an id, and no unit under a known number."""
    known = {column.name: column for column in layout.columns}
    cells = [(known.get(_column(name, layout)), cell.strip(" ()[]-")) for name, cell in zip(names, row, strict=False)]
    if any(column and column.kind == "number" and is_unit(cell) for column, cell in cells):
        return False
    return any(column and column.required and cell for column, cell in cells)


def _with_units(names: Row, below: Row, layout: Layout) -> list[str]:
    """Other words in a row of units, such as "text" or "yyyy-mm-dd", are passed over."""
    kinds = {column.name: column.kind for column in layout.columns}
    units = (cell.strip(" ()[]") for cell in below)
    return [
        f"{name} ({unit})" if is_unit(unit) and kinds.get(_column(name or "", layout), "number") == "number" else name
        for name, unit in list(zip_longest(names, units, fillvalue=""))[: len(names)]
    ]

"""Plain text for a terminal."""

import textwrap
from collections.abc import Collection, Sequence

_WIDTH = 110


def columns(rows: Sequence[Sequence[object]], right: Collection[int] = ()) -> list[str]:
    """Rows as indented, aligned lines. `right` holds the columns of numbers."""
    cells = [[printable("" if cell is None else str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligned = [
        [cell.rjust(widths[index]) if index in right else cell.ljust(widths[index]) for index, cell in enumerate(row)]
        for row in cells
    ]
    return [f"  {'  '.join(row)}".rstrip() for row in aligned]


def wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text), _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def printable(text: str) -> str:
    """Keep a register's line breaks and escape codes out of the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def bandwidth(khz: float) -> str:
    return f"{khz / 1e3:g} MHz" if khz >= 1e3 else f"{khz:g} kHz" if khz >= 1 else f"{khz * 1e3:g} Hz"

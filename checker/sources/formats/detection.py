"""The formats of plain tables, told by their content and not by their names."""

from collections.abc import Callable
from pathlib import Path

from checker.hookspecs import Reader
from checker.sources.formats import columnar, databases, delimited, json_tables, spreadsheets
from checker.sources.io.files import ZIP, only_member
from checker.sources.io.json_stream import looks_like_json
from checker.sources.io.text import Text


def _starts_with(*magic: bytes) -> Callable[[Path], bool]:
    return lambda path: only_member(path).head(16).startswith(magic)


def _is_json(path: Path) -> bool:
    member = only_member(path)
    head = Text(member).head()
    return looks_like_json(head) or (member.key.endswith(("json", ".jsonl")) and "{" in head)


# In the order in which they are tried. Their `read` also takes a Layout.
TABLE_READERS = (
    Reader("parquet", "Parquet or Feather", _starts_with(columnar.PARQUET, columnar.ARROW), columnar.read),
    Reader("spreadsheet", "XLSX, XLS or ODS", _starts_with(ZIP, spreadsheets.XLS), spreadsheets.read),
    Reader("sqlite", "A SQLite database", _starts_with(databases.SQLITE), databases.read_sqlite),
    Reader("json", "JSON, JSON Lines or GeoJSON", _is_json, json_tables.read),
    Reader("csv", "Text with commas, semicolons, tabs or bars between its cells", lambda path: True, delimited.read),
)
OTHER_NAMES = {
    **dict.fromkeys(("xlsx", "xls", "ods"), "spreadsheet"),
    **dict.fromkeys(("jsonl", "geojson"), "json"),
    "tsv": "csv",
}

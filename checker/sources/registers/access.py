"""Tables of a Microsoft Access file."""

import logging
from collections.abc import Iterable
from typing import Any

from checker.errors import CheckerError
from checker.sources.io.files import Member

Record = dict[str, Any]
_PAGE_BYTES = 2048  # or twice that


def is_access(member: Member) -> bool:
    return member.head(19)[4:] in (b"Standard Jet DB", b"Standard ACE DB")


def read_tables(member: Member, names: Iterable[str]) -> dict[str, list[Record]]:
    """Those of the named tables that exist. The parser skips what it cannot read, so its rows are counted."""
    from access_parser import AccessParser

    logger, quiet = logging.getLogger("access_parser"), logging.NullHandler()
    logger.addHandler(quiet)
    try:
        with member.on_disk() as path:
            if path.stat().st_size % _PAGE_BYTES:
                raise ValueError("it ends in the middle of a page")
            database = AccessParser(str(path))
        return {name: _records(database.get_table(name), name) for name in names if name in database.catalog}
    except CheckerError:
        raise
    except Exception as error:  # the parser has no error class of its own
        raise CheckerError(f"{member.name} is cut short or corrupt: {error}.") from error
    finally:
        logger.removeHandler(quiet)


def _records(table: Any, name: str) -> list[Record]:
    if table is None:
        raise ValueError(f"its table {name} cannot be found")
    columns = table.parse()
    records = [dict(zip(columns, map(_value, row), strict=True)) for row in zip(*columns.values(), strict=True)]
    if len(records) != table.table_header.number_of_rows:
        raise ValueError(f"{len(records)} of the {table.table_header.number_of_rows} rows of {name} can be read")
    return records


def _value(value: Any) -> Any:
    return value.strip() or None if isinstance(value, str) else value

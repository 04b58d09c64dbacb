"""The `--mapping` file: a user's column names, units, codes and constants."""

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from checker.records.assignments import parse_value
from checker.records.columns import ASSIGNMENT_COLUMNS
from checker.records.headers import COORDINATES, Binding, recognise
from checker.records.spellings import header_key, words
from checker.records.units import conversion, split_name, suggested_units, unit_key
from checker.sources.mapping_document import MappingDocument

_COLUMNS = {column.name: column for column in ASSIGNMENT_COLUMNS}


@dataclass(frozen=True)
class ColumnMapping:
    name: str = ""
    bindings: Mapping[str, Binding] = field(default_factory=dict)
    ignored: frozenset[str] = frozenset()  # keys of headers
    options: Mapping[str, str] = field(default_factory=dict)  # sheet, encoding, delimiter, decimal, date_order
    path: Path | None = None

    @property
    def placing_keys(self) -> frozenset[str]:
        """Of the headers that give a frequency or a position."""
        placing = (b for name, b in self.bindings.items() if name.startswith("frequency") or name in COORDINATES)
        return frozenset(header_key(header) for binding in placing for header in binding.headers)

    @property
    def header_keys(self) -> frozenset[str]:
        headers = (header for b in self.bindings.values() for header in (*b.headers, b.unit_header))
        return frozenset(header_key(header) for header in headers if header)


def load_mapping(source: str | os.PathLike[str] | None) -> ColumnMapping:
    if source is None:
        return ColumnMapping()
    path = Path(source)
    document = MappingDocument(path)
    content = document.content
    bindings = {name: _binding(name, entry, document) for name, entry in content.get("columns", {}).items()}
    for name, value in content.get("constants", {}).items():
        if name in bindings:
            raise document.error(("constants", name), "is under `columns` too")
        bindings[name] = Binding(_COLUMNS[name], (), split_name(name)[1], constant=value)
        try:
            parse_value(value, replace(bindings[name], headers=(name,)))
        except ValueError as error:
            raise document.error(("constants", name), str(error)) from None
    options = {key: value for key, value in content.items() if isinstance(value, str)}
    try:
        "a".encode(options.get("encoding", "ascii"))
        codecs.getincrementaldecoder(options.get("encoding", "ascii"))
    except (LookupError, ValueError):
        raise document.error(("encoding",), f"{options['encoding']!r} is not an encoding such as cp1250") from None
    ignored = frozenset(map(header_key, content.get("ignore", ())))
    return ColumnMapping(path.name, bindings, ignored, options, path)


def _binding(name: str, entry: Any, document: MappingDocument) -> Binding:
    column, target = _COLUMNS[name], split_name(name)[1]
    entry = entry if isinstance(entry, dict) else {"column": entry}
    headers = tuple([entry["column"]] if isinstance(entry["column"], str) else entry["column"])
    if len(headers) > 1 and column.kind != "text" and name not in COORDINATES:
        raise document.error(("columns", name), "takes one column; only text and coordinates can have several")
    _, own = recognise(headers[0], (column,)) or (0, None)
    own = own if own and not own.doubt else None
    unit = unit_key(entry["unit"]) if "unit" in entry else own.unit if own else implied_unit(headers[0], name)
    if "unit" in entry and not (unit and conversion(unit, target)):
        raise document.error(("columns", name, "unit"), f"{entry['unit']!r} is not one of: {suggested_units(name)}")
    if unit is None and "unit_column" not in entry:
        raise document.error(("columns", name), f"needs `unit` ({suggested_units(name)}): '{headers[0]}' does not say")
    values = {code.strip().casefold(): meaning or None for code, meaning in entry.get("values", {}).items()}
    unit = None if "unit_column" in entry and "unit" not in entry else unit
    scale = entry.get("scale", own.scale if own else 1)
    southward = bool(own and own.southward) and "scale" not in entry
    return Binding(column, headers, unit, entry.get("unit_column"), scale, values, southward=southward)


def implied_unit(header: str, name: str) -> str | None:
    """The unit that a header ends with, whatever its quantity is called."""
    target, parts = split_name(name)[1], words(header)
    for unit in ("".join(parts[-count:]) for count in (2, 1) if len(parts) >= count):
        if target and conversion(unit_key(unit), target) and not (unit == "MW" and header.isupper()):
            return unit_key(unit)
    return target if target in ("", "deg", "db") else None

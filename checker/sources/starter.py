"""The mapping that an error prints for the user to complete. It has a question mark for whatever is not certain."""

import json
from collections.abc import Iterator, Mapping, Sequence

from checker.records.headers import Binding
from checker.records.units import split_name, suggested_units
from checker.sources.mapping import implied_unit
from checker.sources.mapping_document import VERSION

_USUAL = ("bandwidth_khz", "eirp_dbw", "latitude_deg", "longitude_deg", "height_m")


def starter(
    headers: Sequence[str], bindings: Mapping[str, Binding], missing: Sequence[str], mapped: Sequence[str] | None = None
) -> str:
    """With `mapped`, the columns of a mapping that the user already has, only the lines to add to it."""
    lines = [f"version: {VERSION}", "columns:"] if mapped is None else []
    lines += [f"  {_blank(name)}" for name in missing]
    blanks = 0
    for name, binding in bindings.items():
        if binding.doubt and binding.may_be and binding.may_be != ("elevation_deg",):
            blanks += 1
            lines += _undecided(binding, "?" * blanks)
        elif name not in (*(mapped or ()), "assumptions") and not binding.column.extra:
            lines.append(f"  {name}: {_entry(binding)}")
    lines += [f"  # {_blank(name)}" for name in _USUAL if name not in bindings]
    used = {header for binding in bindings.values() for header in (*binding.headers, binding.unit_header)}
    others = _quoted([header for header in headers if header not in used][:60])
    return "\n".join([*lines, f"# The other columns: {others}", "# To leave a column unread: ignore: [its name]"])


def _blank(name: str) -> str:
    if split_name(name)[1] in ("", "deg", "db"):
        return f'{name}: "?"'
    return f'{name}: {{column: "?", unit: "?"}}  # {suggested_units(name)}'


def _entry(binding: Binding) -> str:
    column = _quoted(binding.headers[0] if len(binding.headers) == 1 else binding.headers)
    if binding.rivals:
        return f'"?"  # one of {_quoted([binding.headers[0], *binding.rivals])}'
    if binding.unit_header:
        return f"{{column: {column}, unit_column: {_quoted(binding.unit_header)}}}"
    if binding.may_be:
        return f'{{column: {column}, scale: "?"}}  # 1 if it is positive upward, -1 if downward'
    if binding.doubt:
        return f'{{column: {column}, unit: "?"}}  # {suggested_units(binding.column.name)}'
    return column


def _undecided(binding: Binding, key: str) -> Iterator[str]:
    header = binding.headers[0]
    yield f"  # Replace {key} with the column that this is: {' or '.join(binding.may_be)}. Or `ignore` it."
    if binding.column.name == "height_m":
        yield "  # If it is the antenna's height above sea level, subtract the ground's height in your table first."
    unit = "" if implied_unit(header, "height_m") else ', unit: "?"'
    yield f'  "{key}": {{column: {_quoted(header)}{unit}}}' + ("  # m, ft or deg" if unit else "")


def _quoted(value: str | Sequence[str]) -> str:
    return json.dumps(value, ensure_ascii=False)

"""Columns that are not read, but that change the meaning of one that is: a hemisphere, a unit, a height's datum."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from checker.arrays import Mask
from checker.records import arrays
from checker.records.cells import Parsed
from checker.records.columns import Column
from checker.records.headers import (
    COORDINATES,
    HEIGHT,
    KIND_WORDS,
    SEA_LEVEL,
    Binding,
    hemisphere,
    may_be_height,
    recognise,
)
from checker.records.numbers import is_missing, plain
from checker.records.spellings import header_key, words, words_for
from checker.records.text import clean_text
from checker.records.units import cell_unit, conversion, is_unit, split_name

_GROUND_LEVEL = r"(?i)\b(agl|ground|relative|sol|grund|suelo)\b"
_NO_HEADER = r"|unnamed\d*|(column|field|col)\d+"
_OLD_DATUM = r"(?i)\b(nad\W?27|ed\W?50|osgb\W?36|tokyo|pulkovo|sk\W?42|agd\W?(66|84)|dhdn|ntf)\b|nzgd\W?(19)?49"
_NOT_HEMISPHERE = r"pol|region|zone|sector|status|class|type|unit|code|state|area|district"
_SAMPLE_ROWS = 200
_PLACE = ("latitude_deg", "longitude_deg")
_PLACE_COLUMNS = tuple(Column(name, "number") for name in _PLACE)


@dataclass(frozen=True)
class Unused:
    """A filled column that no binding takes."""

    header: str  # empty if it has none
    label: str  # for messages
    cells: pa.Array
    after: Binding | None  # the number on its left, with only columns that have no header or are its parts between
    before: Binding | None  # the number directly on its right

    @property
    def key(self) -> str:
        return header_key(self.header)

    @property
    def last_word(self) -> str:
        parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.header))
        return parts[-1].lower() if parts else ""

    def where(self, test: Callable[[str], object]) -> Mask:
        """The cells that have a value and pass the test."""
        passed, _ = arrays.map_floats(clean_text(self.cells), lambda text: not is_missing(text) and bool(test(text)))
        return passed > 0

    def sample(self) -> set[str]:
        cells = clean_text(self.cells.drop_null()[:_SAMPLE_ROWS]).to_pylist()
        return {text for text in cells if text and not is_missing(text)}


def unused_columns(batch: pa.RecordBatch, bindings: Mapping[str, Binding], skipped: set[str]) -> list[Unused]:
    """The filled columns that are neither bound nor `skipped`."""
    owners = {h: b for b in bindings.values() for h in (*b.headers, b.unit_header) if h}
    names, found = batch.schema.names, []
    after, previous = None, ""
    for place, header in enumerate(names):
        if header in owners or header in skipped:
            after, previous = _number(owners.get(header)), header
            continue
        cells = batch.column(place)
        if not _has_header(header):
            side = f"after '{previous}'" if previous else "at the left"
            label = f"the column with no header {side}" if not header else f"the column '{header}'"
        else:
            label, previous = f"the column '{header}'", header
        column = Unused(
            header, label, cells, after, _number(owners.get(names[place + 1]) if names[place + 1 :] else None)
        )
        if cells.null_count < len(cells) and not pa.types.is_nested(cells.type) and not _is_binary(cells.type):
            found.append(column)
        if _has_header(header) and not _is_angle_part(column) and not _axis(column):
            after = None
    return found


def qualify(parsed: Parsed, bindings: Mapping[str, Binding], unused: Sequence[Unused]) -> set[str]:
    """Apply each qualifier that is clear, and make the row invalid for any other. Gives the labels of those applied."""
    applied = set()
    keys, has_both_axes = {column.key for column in unused}, {"NS", "EW"} <= set(map(_axis, unused))
    for column in unused:
        if _hemispheres(parsed, bindings, column, has_both_axes) or _height_datum(parsed, bindings, column):
            applied.add(column.label)
        if column.key.removesuffix("min") + "max" not in keys:  # beside a maximum, "min" is a minimum
            _parts(parsed, bindings, column)
        _height_above_sea(parsed, bindings, column)
        _units(parsed, bindings, column)
        _references(parsed, bindings, column)
    return applied


def _hemispheres(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused, has_both_axes: bool) -> bool:
    neighbours = {binding.column.name for binding in (column.after, column.before) if binding}
    axis, is_beside = _axis(column), bool(neighbours & set(_PLACE))
    if _has_header(column.header):
        # S/N may also be a serial number, so its cells must show that it is a hemisphere.
        is_short = column.key in ("ns", "sn", "ew", "we")
        is_clear = bool(axis if is_short else re.search(r"hemisph|hemisf|^hemi?\d?$|полушар|半球", column.key))
        is_placed = is_beside or has_both_axes or _is_of_coordinate(column.key)
        is_likely = bool(axis) and is_placed and not re.search(_NOT_HEMISPHERE, column.key)
    else:
        is_power_unit = column.after is not None and column.after.column.name.endswith("_dbw")
        is_clear, is_likely = is_beside and bool(axis) and not is_power_unit, not is_power_unit
    if not is_clear and not is_likely:
        return False
    for name in (name for name in _PLACE if name in bindings):
        values, plus, minus = parsed.values[name], COORDINATES[name][0], COORDINATES[name][1]
        says_plus, says_minus = _says(column, plus), _says(column, minus)
        if is_clear:
            _refuse(parsed, column, says_plus & (values < 0), f"contradicts the sign of {name}")
            values[says_minus] = -np.abs(values[says_minus])
        else:
            advice = f"may be the hemisphere of {name} (name it {plus}/{minus}, or `ignore` it in a mapping)"
            _refuse(parsed, column, says_minus & (values > 0), advice)
    if is_clear and (placed := [parsed.values[name] for name in _PLACE if name in bindings]):
        _refuse(parsed, column, column.where(lambda text: not _sides(text)) & (placed[0] > 0), "is not N, S, E or W")
    return is_clear


def _height_datum(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused) -> bool:
    if "height_m" not in bindings or re.search(r"ground|site|terrain", column.key):
        return False
    height, of_height = parsed.values["height_m"], bool(re.search(HEIGHT, column.key))
    if of_height and column.last_word in KIND_WORDS:
        above_sea = column.where(lambda text: re.search(SEA_LEVEL, text)) & ~np.isnan(height)
        above_ground = height - parsed.values.get("ground_elevation_m", np.nan)
        converted = above_sea & (above_ground >= 0) & ~column.where(lambda text: re.search(r"(?i)hae|ellips", text))
        other = column.where(lambda text: not re.search(_GROUND_LEVEL, text)) & ~np.isnan(height) & ~converted
        height[converted] = np.round(above_ground[converted], 6)
        _refuse(parsed, column, other, "does not say that height_m is above the ground (AGL), as it must be")
        return True
    says_agl = re.search(r"agl|ground", header_key("".join(bindings["height_m"].headers)))
    of_ground = "ground_elevation_m" in bindings and (re.search(r"elev|alt", column.key) or _is(column.after, "ground"))
    is_datum = re.compile(rf"{SEA_LEVEL}|{_GROUND_LEVEL[4:]}|above|m\b|\W")
    if not says_agl and not of_ground and all(not is_datum.sub("", text) for text in column.sample()):
        above_sea = column.where(lambda text: re.search(r"(?i)\b(a?msl|asl|sea[ _-]?level)\b", text))
        _refuse(parsed, column, above_sea & ~np.isnan(height), "may mean that height_m is not above the ground")
    return False


def _height_above_sea(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused) -> None:
    """A row that gives its height only above sea level must not get the default height."""
    text = " ".join(words(column.header)).lower()
    is_above_sea = re.search(HEIGHT, text) and re.search(SEA_LEVEL, text)
    if "height_m" in bindings and is_above_sea and may_be_height(text, "station_type" in bindings):
        only_there = column.where(lambda cell: re.search("[1-9]", plain(cell))) & np.isnan(parsed.values["height_m"])
        _refuse(parsed, column, only_there, "is above sea level, and height_m (above the ground) is empty")


def _parts(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused) -> None:
    """Minutes and seconds, or the decimals of a number that was split at its comma."""
    owner = column.after
    if _has_header(column.header):
        named = [b for name, b in bindings.items() if name in _PLACE and column.key[:3] == header_key(b.label)[:3]]
        owner = named[0] if named else owner
        if not owner or owner.column.name not in _PLACE or not _is_angle_part(column):
            return
    if not owner:
        return
    values = parsed.values[owner.column.name]
    is_part = column.where(lambda text: re.fullmatch(r"[+-]?[\d.,]*[1-9][\d.,]*\W{0,2}", plain(text)))
    if _has_header(column.header):
        is_part &= np.abs(values * 60 - np.round(values * 60)) < 1e-6  # with finer decimals it is complete
    advice = "give it a header" if not _has_header(column.header) else "list the parts in a mapping"
    _refuse(parsed, column, is_part & ~np.isnan(values), f"may be a part of {owner.label} ({advice})")


def _units(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused) -> None:
    if _has_header(column.header) and column.last_word not in (*words_for("unit"), *KIND_WORDS):
        return
    owner = _named_owner(column, bindings)
    if not owner or not owner.unit or not (target := split_name(owner.column.name)[1]):
        return

    def differs(text: str) -> bool:
        unit = cell_unit(text, target)
        return is_unit(unit) and unit != owner.unit and bool(conversion(unit, target))

    stated = column.where(differs) & ~np.isnan(parsed.values[owner.column.name])
    _refuse(parsed, column, stated, f"is not the unit in which {owner.label} was read (set `unit_column` in a mapping)")


def _references(parsed: Parsed, bindings: Mapping[str, Binding], column: Unused) -> None:
    """The kind of a power, the north of an azimuth and the datum of a position."""
    if _has_header(column.header) and column.last_word not in (*KIND_WORDS, "crs", "srs", "system"):
        return

    def refuse(name: str, pattern: str, why: str, unless: str = "") -> None:
        if name in bindings:
            used = ~np.isnan(parsed.values[name]) & np.isnan(parsed.values.get(unless, np.nan))
            _refuse(parsed, column, column.where(lambda text: re.search(pattern, text)) & used, why)

    refuse("eirp_dbw", r"(?i)^e\.?r\.?p\.?$", "says that eirp_dbw is an ERP")
    refuse("power_dbw", r"(?i)^e\.?(i\.?)?r\.?p\.?$", "says that power_dbw is a radiated power", unless="eirp_dbw")
    refuse("azimuth_deg", r"(?i)^magnetic", "says that azimuth_deg is not from true north")
    refuse("latitude_deg", _OLD_DATUM, "is a datum that may be hundreds of metres from WGS84")


def _named_owner(column: Unused, bindings: Mapping[str, Binding]) -> Binding | None:
    """The column that a header such as "Height unit" speaks of. For a bare "Unit", the one on its left."""
    stem = column.key.removesuffix(column.last_word)
    if not stem or not _has_header(column.header):
        return column.after
    numbers = [binding for binding in bindings.values() if _number(binding) and binding.headers]
    offer = recognise(stem, tuple(binding.column for binding in numbers))
    own = [binding for binding in numbers if header_key(binding.headers[0]) == stem]
    return own[0] if own else bindings[offer[1].column.name] if offer else None


def _refuse(parsed: Parsed, column: Unused, rows: Mask, why: str) -> None:
    cells = clean_text(column.cells) if rows.any() else column.cells
    for row in np.flatnonzero(rows).tolist():
        parsed.add_fault(row, f"{str(cells[row].as_py())[:60]!r} in {column.label} {why}")


def _axis(column: Unused) -> str:
    """NS or EW, if the column holds nothing but such hemispheres."""
    if pa.types.is_nested(column.cells.type) or _is_binary(column.cells.type):
        return ""
    sides = set()
    for text in column.sample():
        sides.add(hemisphere(text) or "?")
        if "?" in sides:
            return ""
    return next((axis for axis in ("NS", "EW") if sides and sides <= set(axis)), "")


def _says(column: Unused, side: str) -> Mask:
    return column.where(lambda text: side in _sides(text))


def _sides(text: str) -> str:
    letters = header_key(text).upper()
    return hemisphere(text) or (letters if re.fullmatch("[NS][EW]", letters) else "")


def _is_angle_part(column: Unused) -> bool:
    """Min, Sec, or a name such as "Lat minutes". "Mast (m)" and "Duration (min)" are other things."""
    if column.header.strip()[-1:] in ("'", '"', "′", "″"):
        return not column.key or _is_of_coordinate(column.key)
    key = column.key.rstrip("0123456789")
    parts = (*words_for("minutes"), *words_for("seconds"))
    return any(key == part or (key.endswith(part) and _is_coordinate(key.removesuffix(part))) for part in parts)


def _is_coordinate(key: str) -> bool:
    return recognise(key, _PLACE_COLUMNS) is not None


def _is_of_coordinate(key: str) -> bool:
    return key.startswith(("lat", "lon")) or _is_coordinate(key)


def _has_header(header: str) -> bool:
    return bool(header.strip()) and not re.fullmatch(_NO_HEADER, header_key(header) or header)


def _number(binding: Binding | None) -> Binding | None:
    return binding if binding and binding.column.kind == "number" else None


def _is(binding: Binding | None, start: str) -> bool:
    return bool(binding and binding.column.name.startswith(start))


def _is_binary(kind: pa.DataType) -> bool:
    return bool(pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or isinstance(kind, pa.BaseExtensionType))

"""Which header holds which column, and in what unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from checker.records import names
from checker.records.columns import Column
from checker.records.units import conversion, split_name, suggested_units, unit_key

COORDINATES = {
    **dict.fromkeys(("latitude_deg", "rx_latitude_deg"), "NS"),
    **dict.fromkeys(("longitude_deg", "rx_longitude_deg", "gso_longitude_deg"), "EW"),
}
_OBVIOUS_UNITS = ("", "deg", "db", "k")  # a header need not state these
_OTHER_DATUM = {"height_m": ("asl", "amsl"), "ground_elevation_m": ("agl",)}
_BARE_ELEVATION = ("elevation", "elev", "antennaelevation")
_COORDINATE_PARTS = (
    ("m", "min", "mins", "minutes"),
    ("s", "sec", "secs", "seconds"),
    ("dir", "direction", "hem", "hemi", "hemisphere", "ns", "ew", "ref"),
)


@dataclass(frozen=True)
class Binding:
    """Where a column's values come from."""

    column: Column
    headers: tuple[str, ...]  # several are the parts of an id or of a coordinate; none, for a constant
    unit: str | None  # None: each cell must state its own, or `unit_header` does
    unit_header: str | None = None
    scale: float = 1.0
    values: Mapping[str, str | None] = field(default_factory=dict)  # codes, and what they stand for
    constant: str | None = None
    doubt: str = ""  # why the header cannot be used without more to go on

    @property
    def label(self) -> str:
        """The column's name, and the user's if that differs."""
        given = " + ".join(self.headers)
        return self.column.name if given in ("", self.column.name) else f"{self.column.name} (column '{given}')"


def words(header: str) -> list[str]:
    """A header's words, without accents, brackets and the dots of e.i.r.p."""
    text = unicodedata.normalize("NFKD", header[:200].replace("°", " deg ").replace("º", " deg "))
    text = re.sub(r"[\u0300-\u036f]|(?<=\b\w)\.(?=\w\b)", "", text)
    return re.findall(r"[^\W_]+", text)


@lru_cache(4096)
def header_key(header: str) -> str:
    return "".join(words(header)).lower()


def bind(headers: Sequence[str], columns: tuple[Column, ...]) -> tuple[dict[str, Binding], dict[str, str]]:
    """The best header for each column, and the clashes between equally good ones."""
    offers: dict[str, list[tuple[int, Binding]]] = {}
    columns = main_columns(columns)
    for header in headers:
        if offer := recognise(header, columns):
            offers.setdefault(offer[1].column.name, []).append(offer)
    angle = next((column for column in columns if column.name == "elevation_deg"), None)
    if angle and angle.name not in offers and any(not b.doubt for _, b in offers.get("ground_elevation_m", ())):
        # The ground has a column of its own, so a bare "Elevation" is the angle.
        for header in (header for header in headers if header_key(header) in _BARE_ELEVATION):
            offers.setdefault(angle.name, []).append((0, Binding(angle, (header,), "deg")))
    bindings, clashes = {}, {}
    for name, found in offers.items():
        found.sort(key=lambda offer: (bool(offer[1].doubt), offer[0]))
        (rank, best), others = found[0], found[1:]
        # Two names for a label are a matter of preference; two for a quantity may be two quantities.
        rivals = [b for r, b in others if not b.doubt and (r == rank or (rank >= 0 and b.column.kind == "number"))]
        if rivals:
            clashes[name] = f"the columns '{best.headers[0]}' and '{rivals[0].headers[0]}' could both be {name}"
        bindings[name] = _with_companions(best, headers)
    return bindings, clashes


def bind_extras(headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, Binding]:
    """The extra columns that have one clear header."""
    single = [header for header in headers if headers.count(header) == 1]
    bindings = {}
    for column in (column for column in columns if column.extra):
        found, clashes = bind(single, (replace(column, extra=False),))
        binding = found.get(column.name)
        if binding and not binding.doubt and (column.kind == "text" or not clashes):
            bindings[column.name] = replace(binding, column=column)
    return bindings


@cache
def main_columns(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    return tuple(column for column in columns if not column.extra)


@lru_cache(4096)
def recognise(header: str, columns: tuple[Column, ...]) -> tuple[int, Binding] | None:
    """The column that a header names, and how well: -1 for its own name, then by preference."""
    known, key = _known_names(columns), header_key(header)
    for column in columns:
        if key == header_key(column.name):
            return -1, Binding(column, (header,), split_name(column.name)[1])
    doubted = None
    for stem, unit in _splits(header):
        for rank, column in known.get(stem, ()):
            if column.kind != "number" and stem != key:
                continue  # "Antenna pattern" and "Site status" are other things
            binding = _bound(header, column, unit)
            if binding and not binding.doubt and not _is_ambiguous(stem, unit, columns):
                return rank, binding
            doubted = doubted or (binding and (rank, binding))
        if _is_ambiguous(stem, unit, columns):
            name, doubt = names.AMBIGUOUS[stem]
            column = next(column for column in columns if column.name == name)
            return 0, Binding(column, (header,), "", doubt=f"the column '{header}' {doubt}")
        if stem == "downtilt" and unit in ("", "deg") and (found := known.get("elevationangle")):
            return 0, Binding(found[0][1], (header,), "deg", scale=-1)
    return doubted or _with_brackets(header, columns)


def count_recognised(cells: Iterable[str], columns: tuple[Column, ...]) -> int:
    """How many different columns a row names, if it is taken as the header."""
    columns = main_columns(columns)
    return len({offer[1].column.name for cell in cells if 0 < len(cell) < 200 and (offer := recognise(cell, columns))})


@cache
def _known_names(columns: tuple[Column, ...]) -> dict[str, list[tuple[int, Column]]]:
    known: dict[str, list[tuple[int, Column]]] = {}
    for column in columns:
        spellings = [split_name(column.name)[0], *filter(None, names.OTHER_NAMES.get(column.name, "").split("|"))]
        for rank, spelling in enumerate(spellings):
            known.setdefault(header_key(spelling), []).append((rank, column))
    return known


def _splits(header: str) -> Iterable[tuple[str, str]]:
    """Each way to read a header as a name and a unit, the most literal first."""
    parts = words(header)
    if len(parts) == 1:  # frequencyMHz, txPowerW
        parts = re.split(r"(?<=[a-z]{2})(?=[A-Z])", parts[0])
    parts = [part for place, part in enumerate(parts) if not place or part.lower() not in ("in", "en", *names.SUFFIXES)]
    for start in range(min(3, len(parts))):
        if start and parts[start - 1].lower() not in names.PREFIXES:
            break
        for cut in range(len(parts), start, -1):
            unit = "".join(parts[cut:])
            yield "".join(parts[start:cut]).lower(), "MW?" if unit == "MW" and header.isupper() else unit_key(unit)
    yield header_key(header), ""


def _is_ambiguous(stem: str, unit: str, columns: tuple[Column, ...]) -> bool:
    present = {column.name for column in columns}
    if stem not in names.AMBIGUOUS or "ground_elevation_m" not in present:
        return False
    return unit in {"elevation": ("",), "elev": ("",), "tilt": ("", "deg")}.get(stem, ("", "m", "ft"))


def _bound(header: str, column: Column, unit: str) -> Binding | None:
    target = split_name(column.name)[1]
    if column.kind != "number" or not target:
        return None if unit else Binding(column, (header,), "")
    if header_key(header).endswith(_OTHER_DATUM.get(column.name, ())):
        return Binding(
            column, (header,), "", doubt=f"the column '{header}' is not measured from where {column.name} is"
        )
    if column.name in COORDINATES and (side := re.fullmatch(r"(?:deg(?:rees)?)?(n|e|w|north|east|south|west)", unit)):
        return Binding(column, (header,), "deg", scale=-1 if side[1][0] in "sw" else 1)
    if column.name in COORDINATES and unit in ("d", "degs"):
        return Binding(column, (header,), "deg")
    if conversion(unit, target) or (not unit and target in _OBVIOUS_UNITS):
        return Binding(column, (header,), unit or target)
    if not unit or (unit == "db" and target in ("dbi", "dbw")) or (unit == "MW?" and target == "dbw"):
        return _without_unit(header, column)
    return None


def _without_unit(header: str, column: Column) -> Binding:
    doubt = f"the unit of the column '{header}' cannot be told (it may be {suggested_units(column.name)})"
    return Binding(column, (header,), None, doubt=doubt)


def _with_brackets(header: str, columns: tuple[Column, ...]) -> tuple[int, Binding] | None:
    """A known name with something more in brackets, such as `height_m (m)` or `Height (AMSL)`, is not passed over."""
    match = re.fullmatch(r"(.+)[(\[](.*)", header[:200], re.DOTALL)
    if (
        not match
        or header[:200].count("(") + header[:200].count("[") > 3
        or not (offer := recognise(match[1], columns))
    ):
        return None
    rank, binding = offer
    if binding.column.kind != "number":
        return rank + 100, replace(binding, headers=(header,))
    if not binding.doubt and unit_key(match[2]) in (binding.unit, ""):
        return max(rank, 0), replace(binding, headers=(header,))
    return max(rank, 0), _without_unit(header, binding.column)


def _with_companions(binding: Binding, headers: Sequence[str]) -> Binding:
    """Add the column that holds a quantity's unit, or those with a coordinate's minutes, seconds and hemisphere."""
    by_key = {header_key(header): header for header in headers}
    key = header_key(binding.headers[0])
    if binding.unit is None:
        unit_header = by_key.get(f"{key}unit") or by_key.get(f"{key}units")
        return replace(binding, unit_header=unit_header, doubt="") if unit_header else binding
    if binding.column.name not in COORDINATES:
        return binding
    stem = re.sub(r"(degrees|degs?|(?<=lat|lon|ong|ude)d)$", "", key)
    hemisphere = COORDINATES[binding.column.name].lower()
    parts = [next((by_key[stem + end] for end in ends if stem + end in by_key), None) for ends in _COORDINATE_PARTS]
    if stem + "max" in by_key:  # then "min" is a minimum
        parts[:2] = None, None
    if binding.column.name in ("latitude_deg", "longitude_deg"):
        parts[2] = parts[2] or by_key.get(hemisphere)
    return replace(binding, headers=(*binding.headers, *filter(None, parts)))

"""Which header holds which column, and in what unit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from checker.records.columns import Column
from checker.records.spellings import english_headers, header_key, translated_headers, words, words_for
from checker.records.units import conversion, split_name, suggested_units, unit_key

COORDINATES = {
    **dict.fromkeys(("latitude_deg", "rx_latitude_deg"), "NS"),
    **dict.fromkeys(("longitude_deg", "rx_longitude_deg", "gso_longitude_deg"), "EW"),
}
_OBVIOUS_UNITS = ("", "deg", "db", "k")  # a header need not state these
_OTHER_DATUM = {"height_m": ("asl", "amsl"), "ground_elevation_m": ("agl",)}
SEA_LEVEL = r"(?i)\b(a?msl|asl|sea[ _-]?level|hae|ellipsoid\w*|absolute|n[hü]?n|ngf|s\.?n\.?m)\b"
HEIGHT = r"h(ei|ie|i|e)g(ht|th)|hgt|hauteur|altura|altezza|hohe|hoehe|высот|高度|ارتفاع"
KIND_WORDS = ("type", "ref", "reference", "datum", "basis", "mode", "kind")  # "Height type" describes another column
FAR_END = r"(?i)\b(rx|receiv\w+|far|remote)\b"
_ALSO_HEIGHT = r"\b(ht|haat|alt|altitude?|a?msl|asl|agl|sea level)\b|海拔"
_OTHER_HEIGHT = r"^(ground|site|terrain|gelande|standort)(?!.*\bant)|orbit|apog|perig|satel|\bsat\b|freq"
_BARE_ELEVATION = ("elevation", "elev", "antennaelevation")
_TRANSLATED = 50  # the first rank of a header in another language
_LAST_RESORT = 200
# Names that mean different things in different registers: the columns that each could be, and why it is refused.
_GROUND_OR_ANGLE = ("ground_elevation_m", "elevation_deg"), "may be the ground's height or the antenna's angle"
_AMBIGUOUS = {
    "elevation": _GROUND_OR_ANGLE,
    "elev": _GROUND_OR_ANGLE,
    "antennaelevation": (
        ("ground_elevation_m", "height_m", "elevation_deg"),
        "may be the ground's height, or the antenna's height or angle",
    ),
    "altitude": (
        ("ground_elevation_m", "height_m", "altitude_km"),
        "may be that of the ground, of an aircraft or of an orbit",
    ),
    "tilt": (("elevation_deg",), "may be positive upward or downward"),
}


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
    may_be: tuple[str, ...] = ()  # the columns that an ambiguous header could hold
    rivals: tuple[str, ...] = ()  # other headers that could hold this column just as well
    southward: bool = False  # the header says south or west, so a minus sign in a cell reads two ways

    @property
    def label(self) -> str:
        """The column's name, and the user's if that differs."""
        given = " + ".join(self.headers)
        return self.column.name if given in ("", self.column.name) else f"{self.column.name} (column '{given}')"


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
    height = next((column for column in columns if column.name == "height_m"), None)
    if height and height.name not in offers:  # the default height must not stand in for one that the table gives
        of_station = any(column.name == "station_type" for column in columns)
        for header in headers:
            if may_be_height(header, of_station) and not recognise(header, columns):
                offers.setdefault(height.name, []).append((0, _unclear_height(header, height)))
    bindings, clashes = {}, {}
    for name, found in offers.items():
        found.sort(key=lambda offer: (bool(offer[1].doubt), offer[0]))
        (rank, best), others = found[0], found[1:]
        # Two names for a label are a matter of preference; two for a quantity may be two quantities.
        alike = [(r, b) for r, b in others if not b.doubt and r // _TRANSLATED == rank // _TRANSLATED]
        rivals = [b for r, b in alike if r == rank or b.column.kind == "number"]
        if rivals:
            clashes[name] = f"the columns '{best.headers[0]}' and '{rivals[0].headers[0]}' could both be {name}"
            best = replace(best, rivals=tuple(rival.headers[0] for rival in rivals))
        bindings[name] = _with_companions(best, headers)
    return bindings, clashes


def may_be_height(header: str, of_station: bool) -> bool:
    """Whether a header may give the antenna's height, from whichever level. A link's far end is not that antenna."""
    text = " ".join(words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))).lower()
    if not of_station and re.search(FAR_END, text):
        return False
    is_label = text.rpartition(" ")[2] in (*words_for("unit"), *KIND_WORDS)
    return bool(re.search(f"{HEIGHT}|{_ALSO_HEIGHT}", text)) and not is_label and not re.search(_OTHER_HEIGHT, text)


def _unclear_height(header: str, height: Column) -> Binding:
    doubt = f"the column '{header}' may be the antenna's height, and no column gives height_m (above the ground)"
    return Binding(height, (header,), "", doubt=doubt, may_be=(height.name, "ground_elevation_m"))


def bind_extras(headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, Binding]:
    """The extra columns that have one clear header."""
    single = [header for header in headers if headers.count(header) == 1]
    bindings = {}
    for column in (column for column in columns if column.extra):
        found, clashes = bind(single, (column._replace(extra=False),))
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
                # In lat_s the S may stand for seconds, so any other header for the latitude comes first.
                return (_LAST_RESORT if unit == "s" else rank), binding
            doubted = doubted or (binding and (rank, binding))
        if _is_ambiguous(stem, unit, columns):
            may_be, doubt = _AMBIGUOUS[stem]
            column = next(column for column in columns if column.name == may_be[0])
            return 0, Binding(column, (header,), "", doubt=f"the column '{header}' {doubt}", may_be=may_be)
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
        english = enumerate([split_name(column.name)[0], *english_headers(column.name)])
        for rank, spelling in (*english, *enumerate(translated_headers(column.name), _TRANSLATED)):
            known.setdefault(header_key(spelling), []).append((rank, column))
    return known


def _splits(header: str) -> Iterable[tuple[str, str]]:
    """Each way to read a header as a name and a unit, the most literal first."""
    parts = words(header)
    if len(parts) == 1:  # frequencyMHz, txPowerW
        parts = re.split(r"(?<=[a-z]{2})(?=[A-Z])", parts[0])
    parts = [part for place, part in enumerate(parts) if not place or part.lower() not in words_for("suffixes")]
    for start in range(min(3, len(parts))):
        if start and parts[start - 1].lower() not in words_for("prefixes"):
            break
        for cut in range(len(parts), start, -1):
            unit = "".join(parts[cut:])
            if len(parts) - cut > 1 and parts[-1] in ("S", "s"):
                unit = f"{unit}outh"  # "deg S" is not "degs"
            yield "".join(parts[start:cut]).lower(), "MW?" if unit == "MW" and header.isupper() else unit_key(unit)
    yield header_key(header), ""


def _is_ambiguous(stem: str, unit: str, columns: tuple[Column, ...]) -> bool:
    present = {column.name for column in columns}
    if stem not in _AMBIGUOUS or "ground_elevation_m" not in present:
        return False
    return unit in {"elevation": ("",), "elev": ("",), "tilt": ("", "deg")}.get(stem, ("", "m", "ft"))


def _bound(header: str, column: Column, unit: str) -> Binding | None:
    target = split_name(column.name)[1]
    if column.kind != "number" or not target:
        return None if unit else Binding(column, (header,), "")
    if header_key(header).endswith(_OTHER_DATUM.get(column.name, ())):
        doubt = f"the column '{header}' is measured from another level than {column.name}"
        other = tuple(name for name in _OTHER_DATUM if name != column.name)
        return Binding(column, (header,), "", doubt=doubt, may_be=other)
    if column.name in COORDINATES and (side := hemisphere(re.sub(r"^deg(rees?)?", "", unit))):
        return Binding(column, (header,), "deg", scale=-1 if side in "SW" else 1, southward=side in "SW")
    if column.name in COORDINATES and unit in ("d", "degs"):
        return Binding(column, (header,), "deg")
    if conversion(unit, target) or (not unit and target in _OBVIOUS_UNITS):
        return Binding(column, (header,), unit or target)
    if not unit or (unit == "db" and target in ("dbi", "dbw")) or (unit == "MW?" and target == "dbw"):
        return _without_unit(header, column)
    return None


def hemisphere(text: str) -> str:
    """N, S, E or W for a word that names one. Otherwise empty."""
    key = header_key(text)
    return next((side[0].upper() for side in ("north", "south", "east", "west") if key in words_for(side)), "")


def _without_unit(header: str, column: Column) -> Binding:
    doubt = f"the unit of the column '{header}' is not stated (it may be {suggested_units(column.name)})"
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
    if binding.may_be and binding.column.name in _OTHER_DATUM:  # a unit in the brackets does not settle it
        doubt = binding.doubt.replace(f"'{match[1]}'", f"'{header}'")
        return rank, replace(binding, headers=(header,), doubt=doubt)
    if not binding.doubt and unit_key(match[2]) in (binding.unit, ""):
        return max(rank, 0), replace(binding, headers=(header,))
    return max(rank, 0), _without_unit(header, binding.column)


def _with_companions(binding: Binding, headers: Sequence[str]) -> Binding:
    """Add the column that holds a quantity's unit, or those with a coordinate's minutes, seconds and hemisphere."""
    by_key = {header_key(header): header for header in headers}
    key = header_key(binding.headers[0])
    if binding.unit is None:
        following = headers[headers.index(binding.headers[0]) + 1 :][:1]
        beside = [header for header in following if header_key(header) in words_for("unit")]
        named = [by_key[key + word] for word in words_for("unit") if key + word in by_key]
        unit_header = next((header for header in (*named, *beside) if headers.count(header) == 1), None)
        return replace(binding, unit_header=unit_header, doubt="") if unit_header else binding
    if binding.column.name not in COORDINATES:
        return binding
    stem = re.sub(r"(degrees|degres|grados|grad|degs?|(?<=lat|lon|ong|ude)d)$", "", key)
    endings = map(words_for, ("minutes", "seconds", "hemisphere"))
    parts = [next((by_key[stem + end] for end in ends if stem + end in by_key), None) for ends in endings]
    if stem + "max" in by_key:  # then "min" is a minimum
        parts[:2] = None, None
    if binding.column.name in ("latitude_deg", "longitude_deg"):
        parts[2] = parts[2] or by_key.get(COORDINATES[binding.column.name].lower())
    return replace(binding, headers=(*binding.headers, *filter(None, parts)))

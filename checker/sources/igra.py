"""NOAA's list of radiosonde sites, from the Integrated Global Radiosonde Archive (IGRA). Its columns are fixed."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from checker.errors import CheckerError
from checker.sources.io.files import Member, members
from checker.sources.io.text import Text

_LINE = re.compile(
    r"(?P<id>[A-Z0-9]{11}) (?P<lat>[ -]{0,3}\d{1,2}\.\d{4}) (?P<lon>[ -]{0,4}\d{1,3}\.\d{4}) "
    r"(?P<ground>[ -]{0,4}\d{1,4}\.\d) .. (?P<name>.{30}) \d{4} (?P<last_year>\d{4}) +\d+\s*",
    re.ASCII,
)
_NAMELESS = re.compile(r" {72}[\d ]+\s*")  # soundings that belong to no site
_NO_ELEVATION_M = -998.0  # and below


def find_list(source: str) -> Member | None:
    """The file at that path, if it is such a list."""
    found = members(Path(source)) if _is_file(source) else []
    if len(found) == 1:
        head = found[0].head(4096).decode("utf-8-sig", errors="replace")
        if any(_LINE.fullmatch(line) for line in head.splitlines()):
            return found[0]
    return None


def _is_file(source: str) -> bool:
    try:
        return Path(source).is_file()
    except OSError:  # a database URL can be too long for a path
        return False


def read_sites(file: Member, left_out: Counter[str]) -> list[dict[str, Any]]:
    """The sites that have a position and still report: their last year is within one of the list's newest."""
    entries = []
    for number, line in enumerate(Text(file).lines(), 1):
        if match := _LINE.fullmatch(line):
            entries.append(match)
        elif line.strip() and not _NAMELESS.fullmatch(line):
            raise CheckerError(f"{file.name}, line {number}: {line[:88]!r} is not a line of the IGRA station list.")
    newest = max(int(entry["last_year"]) for entry in entries)
    sites = []
    for entry in entries:
        latitude, longitude, ground_m = (float(entry[name]) for name in ("lat", "lon", "ground"))
        if int(entry["last_year"]) < newest - 1:
            left_out[f"last report before {newest - 1}"] += 1
        elif abs(latitude) > 90 or abs(longitude) > 180 or latitude == longitude == 0:
            left_out["no fixed position"] += 1
        else:
            sites.append(
                {
                    "station_id": entry["id"],
                    "name": entry["name"].strip(),
                    "latitude_deg": latitude,
                    "longitude_deg": longitude,
                    "ground_elevation_m": ground_m if ground_m > _NO_ELEVATION_M else None,
                }
            )
    return sites

"""Element sets: TLE, and OMM as JSON, CSV, XML or key-value text."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from checker.errors import CheckerError
from checker.radio.space.orbits import EARTH_RADIUS_KM, Elements
from checker.records.codes import catalogue_number
from checker.records.columns import Column
from checker.sources.formats.layout import Layout
from checker.sources.io import files
from checker.sources.io.text import Text
from checker.sources.orbits import tle
from checker.sources.origin import InputInfo, name_of, raw_batches

_MU_KM3_S2 = 398600.4418
_LOWEST_PERIGEE_KM = 80
_OMM_ELEMENTS = ("MEAN_MOTION", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_OMM_KEYS = (*_OMM_ELEMENTS, "NORAD_CAT_ID", "EPOCH", "BSTAR")
_OMM_VALUE = re.compile(rf"(?:^[ \t]*|<(?:\w+:)?)({'|'.join(_OMM_KEYS)})\b(?: *= *|[^<>]{{0,80}}>\s*)([^\s<\[]*)", re.M)
ElementSet = tuple[str, str, Elements | str]  # where it is, its number, and its elements or what is wrong


@dataclass
class Catalogue:
    """By catalogue number. Of several usable sets for one satellite, the latest is kept."""

    elements: dict[str, Elements] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why a satellite that is listed has no usable set
    files: list[InputInfo] = field(default_factory=list)


def read_orbits(paths: Iterable[str | os.PathLike[str]]) -> Catalogue:
    catalogue = Catalogue()
    for source in paths:
        info = InputInfo(name_of(source))
        with files.local_path(source) as path:
            info.sha256, info.paths = files.digest(path)
            for member in files.members(path):
                for where, number, found in _sets(member, info):
                    info.rows += 1
                    _add(catalogue, info, where, number, found)
        if not info.rows:
            raise CheckerError(f"{info.name} holds no element sets. --orbits takes TLE or OMM.")
        catalogue.files.append(info)
    catalogue.faults = {number: why for number, why in catalogue.faults.items() if number not in catalogue.elements}
    return catalogue


def _add(catalogue: Catalogue, info: InputInfo, where: str, number: str, found: Elements | str) -> None:
    try:
        number = catalogue_number(number)
    except ValueError as error:
        if len(info.warnings) < 10:
            info.warn([f"{where}: {number[:20]!r} {error}, so its elements were left out."])
        return
    if fault := found if isinstance(found, str) else _impossible(found):
        catalogue.faults[number] = f"{where}: {fault}"
    elif isinstance(found, Elements) and found.epoch_jd >= catalogue.elements.get(number, found).epoch_jd:
        catalogue.elements[number] = found


def _impossible(elements: Elements) -> str | None:
    if not all(map(math.isfinite, vars(elements).values())):
        return "an element is not a finite number"
    if not 1e-3 < elements.mean_motion_rev_day < 1e3:
        return f"the mean motion {elements.mean_motion_rev_day:g} is impossible"
    if not 0 <= elements.eccentricity < 1:
        return f"the eccentricity {elements.eccentricity:g} is impossible"
    if not 0 <= elements.inclination_deg <= 180:
        return f"the inclination {elements.inclination_deg:g} is impossible"
    axis_km = (_MU_KM3_S2 / (elements.mean_motion_rev_day * 2 * math.pi / 86400) ** 2) ** (1 / 3)
    perigee_km = axis_km * (1 - elements.eccentricity) - EARTH_RADIUS_KM
    if perigee_km < _LOWEST_PERIGEE_KM:
        return f"the perigee is at {perigee_km:.0f} km, inside the Earth or its atmosphere"
    return None


def _sets(member: files.Member, info: InputInfo) -> Iterator[ElementSet]:
    text = Text(member)
    head = text.head()
    if head and "MEAN_MOTION" not in head.upper():
        info.format = "tle"
        yield from ((f"{member.name}, line {line}", number, found) for line, number, found in tle.read(text.lines()))
        return
    info.format = "omm"
    records = _tagged_records(text) if _OMM_VALUE.search(head) else _table_records(member)
    for place, record in enumerate(records, 1):
        yield f"{member.name}, set {place}", str(record.get("NORAD_CAT_ID") or ""), _omm(record)


def _table_records(member: files.Member) -> Iterator[dict[str, Any]]:
    layout = Layout(tuple(Column(key, "text") for key in _OMM_KEYS), table="orbits")
    with member.on_disk() as path:
        for batch in raw_batches(Path(path), layout, InputInfo(member.name)):
            yield from ({key.upper(): value for key, value in row.items()} for row in batch.to_pylist())


def _tagged_records(text: Text) -> Iterator[dict[str, str]]:
    """XML and key-value text. In both, the epoch is the first of a set's keys that are read here."""
    record: dict[str, str] = {}
    content = b"".join(text.blocks()).decode()
    if content.lstrip().startswith("<") and not re.search(r"</(\w+:)?(ndm|omm)>\s*$", content[-200:]):
        raise CheckerError(f"{text.member.name} is cut short. Download it again.")
    for match in _OMM_VALUE.finditer(content):
        if match[1] in record or (match[1] == "EPOCH" and "MEAN_MOTION" in record):
            yield record
            record = {}
        record[match[1]] = match[2]
    if record:
        yield record


def _omm(record: Mapping[str, Any]) -> Elements | str:
    values = []
    for key in (*_OMM_ELEMENTS, "EPOCH", "BSTAR"):
        value = record.get(key)
        text = ("0" if key == "BSTAR" else "") if value is None else str(value).strip()
        try:
            values.append(_julian_day(text) if key == "EPOCH" else float(text.replace(",", ".")))
        except (ValueError, OverflowError):
            return f"{key} {text[:40]!r} cannot be read" if text else f"{key} is missing"
    return Elements(*values)


def _julian_day(text: str) -> float:
    if ordinal := re.fullmatch(r"(\d{4})-(\d{3})(T.*)", text):  # CCSDS allows the day of the year
        text = f"{datetime(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1):%Y-%m-%d}{ordinal[3]}"
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / 86400 + 2440587.5

"""The protected receivers. Any fault stops the job, since a station would otherwise go unprotected."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from checker.errors import CheckerError
from checker.records.codes import STATION_CODES, catalogue_number, read_codes
from checker.records.columns import STATION_COLUMNS
from checker.records.station import Station
from checker.sources import station_lists
from checker.sources.formats.layout import FAULT, Layout
from checker.sources.origin import InputInfo, name_of, raw_batches
from checker.sources.parsing import Rows, TableParser
from checker.sources.station_files import read_horizon, read_pattern


def read_stations(source: Any, *, keep_faults: bool = False) -> tuple[list[Station], InputInfo]:
    """The stations of a table, or of a built-in list such as `builtin:us88`.

    One error names the faults of all rows. With `keep_faults` they are left in each station's `faults`, and the
    caller must stop the job.
    """
    built_in = station_lists.find(os.fspath(source)) if isinstance(source, str | os.PathLike) else None
    info = InputInfo(built_in.name if built_in else name_of(source))
    stations = _read(built_in.path if built_in else source, info)
    if not stations:
        raise CheckerError(f"{info.name} lists no station, so nothing would be protected.")
    if not keep_faults and (faults := [fault for station in stations for fault in station.faults]):
        raise CheckerError("\n".join(faults))
    if built_in:
        stations = [replace(station, assumptions=built_in.assumptions) for station in stations]
        info.warn([built_in.warning])
    return stations, info


def _read(source: Any, info: InputInfo) -> list[Station]:
    stations: list[Station] = []
    origins: dict[str, str] = {}  # by id
    parser = TableParser(STATION_COLUMNS, info)
    for batch in raw_batches(source, Layout(STATION_COLUMNS, table="stations"), info):
        rows = parser.parse(batch)
        read_codes(rows.parsed, {**STATION_CODES, "station_type": _types, "tracks": _one_satellite})
        folder = Path(source).parent if isinstance(source, str | Path) and Path(source) in info.paths else Path()
        for station in _stations(rows, folder, info):
            first = origins.setdefault(station.station_id, station.origin)
            if station.station_id and first != station.origin:
                fault = f"station_id {station.station_id!r} is also in {first}. Give each receiver its own id."
                station = replace(station, faults=(*station.faults, f"{station.origin}: {fault}"))
            stations.append(station)
    return stations


def _stations(rows: Rows, folder: Path, info: InputInfo) -> list[Station]:
    columns = {name: _listed(values) for name, values in rows.parsed.values.items()}
    broken = dict(rows.cells(FAULT))
    stations = []
    for row in range(rows.parsed.length):
        origin = rows.origin(row)
        if row in broken:  # its cells mean nothing
            stations.append(Station("", "", origin, faults=(f"{origin}: {broken[row]}.",)))
        else:
            cells = {name: values[row] for name, values in columns.items() if values[row] is not None}
            stations.append(_station(cells, list(rows.parsed.faults.get(row, ())), origin, folder, info))
    return stations


def _listed(values: Any) -> list[Any]:
    return [None if v != v else v for v in values.tolist()] if isinstance(values, np.ndarray) else values.to_pylist()


def _types(cell: str) -> str:
    """Each type once, joined by `;`."""
    types = {name.strip().casefold(): name.strip() for name in cell.split(";") if name.strip()}
    if not types:
        raise ValueError("names no type")
    return ";".join(types.values())


def _one_satellite(cell: str) -> str:
    numbers = {catalogue_number(part) for part in cell.split(";") if part.strip()}
    if len(numbers) != 1:
        raise ValueError("must be one catalogue number. Give the station one row for each satellite")
    return numbers.pop()


def _station(cells: dict[str, Any], faults: list[str], origin: str, folder: Path, info: InputInfo) -> Station:
    """`faults` holds those of the row's cells so far."""
    for one, other in (("latitude_deg", "longitude_deg"), ("longitude_deg", "latitude_deg")):
        if one in cells and other not in cells and not any(other[:3] in fault.lower() for fault in faults):
            faults.append(f"{one} is {cells[one]:g}, but {other} is empty")
    if cells.get("latitude_deg") == cells.get("longitude_deg") == 0:
        placeholder = "the position 0, 0 is at sea, and is often a placeholder, so nothing can pass there. Check it"
        info.warn([f"{origin}, station {cells.get('station_id')!r}: {placeholder}."])
    if cells.get("gso_longitude_deg", 0) > 180:
        cells["gso_longitude_deg"] -= 360
    if cells.get("azimuth_deg", 0) < 0:
        cells["azimuth_deg"] += 360
    if cells.get("bandwidth_khz") == 0:
        faults.append("bandwidth_khz is 0, which would protect nothing. Leave it empty for the whole band")
        del cells["bandwidth_khz"]
    cells["systems"] = tuple(filter(None, (name.strip() for name in cells.pop("system", "").split(";"))))
    for column in ("pattern_file", "horizon_file"):
        if name := cells.pop(column, None):
            path = folder / name.replace("\\", "/")
            try:
                if column == "pattern_file":
                    cells["measured_pattern"] = read_pattern(path, cells.get("gain_dbi"), info)
                else:
                    cells["horizon"] = read_horizon(path, info)
            except CheckerError as error:
                faults.append(f"{column}: {str(error).removesuffix('.')}")
    cells = {"station_id": "", "station_type": "", **cells}
    where = f"Station {cells['station_id']!r} in {origin}" if cells["station_id"] else origin
    return Station(**cells, origin=origin, faults=tuple(f"{where}: {fault}." for fault in faults))

"""The protected receivers. Any fault stops the job, since a station would otherwise go unprotected."""

from pathlib import Path
from typing import Any

import numpy as np

from checker.errors import CheckerError
from checker.records.codes import STATION_CODES
from checker.records.columns import STATION_COLUMNS, Column
from checker.records.station import Station
from checker.sources.formats.layout import Layout
from checker.sources.origin import InputInfo, name_of
from checker.sources.tables import checked_rows, read_table

_PATTERN = (Column("off_axis_deg", "number", True), Column("gain_dbi", "number", True))
_HORIZON = (
    Column("azimuth_deg", "number", True),
    Column("elevation_deg", "number", True),
    Column("distance_km", "number", True),
)


def read_stations(source: Any) -> tuple[list[Station], InputInfo]:
    info = InputInfo(name_of(source))
    stations: dict[str, Station] = {}
    for rows in checked_rows(source, Layout(STATION_COLUMNS, table="stations"), info, STATION_CODES):
        folder = Path(source).parent if isinstance(source, str | Path) and Path(source) in info.paths else Path()
        columns = {name: _listed(values) for name, values in rows.parsed.values.items()}
        for row in range(rows.parsed.length):
            cells = {name: values[row] for name, values in columns.items() if values[row] is not None}
            station = _station(cells, rows.origin(row), folder, info)
            if (first := stations.setdefault(station.station_id, station)) is not station:
                raise CheckerError(
                    f"{station.origin}: station_id {station.station_id!r} is also in {first.origin}. "
                    "Give each receiver its own id."
                )
    if not stations:
        raise CheckerError(f"{info.name} lists no station, so nothing would be protected.")
    return list(stations.values()), info


def _listed(values: Any) -> list[Any]:
    return [None if v != v else v for v in values.tolist()] if isinstance(values, np.ndarray) else values.to_pylist()


def _station(cells: dict[str, Any], origin: str, folder: Path, info: InputInfo) -> Station:
    for one, other in (("latitude_deg", "longitude_deg"), ("longitude_deg", "latitude_deg")):
        if one in cells and other not in cells:
            raise CheckerError(f"{origin}: {one} is {cells[one]:g}, but {other} is empty.")
    if cells.get("latitude_deg") == cells.get("longitude_deg") == 0:
        info.warn([f"{origin}: the position 0, 0 is at sea, and is often a placeholder. Check it."])
    if cells.get("gso_longitude_deg", 0) > 180:
        cells["gso_longitude_deg"] -= 360
    if cells.get("azimuth_deg", 0) < 0:
        cells["azimuth_deg"] += 360
    if cells.get("bandwidth_khz") == 0:
        raise CheckerError(
            f"{origin}: bandwidth_khz is 0, which would protect nothing. Leave it empty for the whole band."
        )
    systems = tuple(filter(None, (name.strip() for name in cells.pop("system", "").split(";"))))
    pattern = _profile(cells, "pattern_file", _PATTERN, origin, folder, info)
    if pattern and (pattern[0][0], pattern[-1][0]) != (0, 180):
        raise CheckerError(f"{origin}: the off_axis_deg of its pattern_file must run from 0 to 180.")
    horizon = _profile(cells, "horizon_file", _HORIZON, origin, folder, info)
    return Station(**cells, origin=origin, systems=systems, measured_pattern=pattern, horizon=horizon)


def _profile(
    cells: dict[str, Any], name: str, columns: tuple[Column, ...], origin: str, folder: Path, info: InputInfo
) -> tuple[Any, ...]:
    """The rows of the file that a cell names, in order of their angle."""
    if not (file := cells.pop(name, None)):
        return ()
    try:
        table, read = read_table(folder / file.replace("\\", "/"), columns)
    except CheckerError as error:
        raise CheckerError(f"{origin}, {name}: {error}") from error
    for path in read.paths:
        info.add_side_file(path)
    info.warn(read.warnings)
    rows = zip(*table.to_pydict().values(), strict=True)
    points = sorted({(angle % 360, *rest) for angle, *rest in rows})
    if not points:
        raise CheckerError(f"{origin}, {name}: {read.name} has no rows.")
    for point, following in zip(points, points[1:], strict=False):  # noqa: RUF007
        if point[0] == following[0]:
            raise CheckerError(f"{origin}, {name}: {read.name} has two values at {columns[0].name} {point[0]:g}.")
    return tuple(points)

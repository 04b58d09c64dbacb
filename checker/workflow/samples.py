"""Reads the samples of interference that were measured at stations."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Texts
from checker.errors import CheckerError
from checker.records.chunks import one_of
from checker.records.columns import Column
from checker.sources.origin import InputInfo
from checker.sources.tables import read_table

_COLUMNS = (
    Column("station_id", "text", required=True),
    Column("level_dbw", "number", required=True),
    Column("bandwidth_khz", "number"),
    Column("rbw_khz", "number"),
    Column("frequency_mhz", "number"),
    Column("time", "text"),
    Column("elevation_deg", "number"),
    Column("flight_id", "text"),
)
_QUALIFIER = re.compile(r"freq|band ?width|bw(\b|_)", re.IGNORECASE)
_VIDEO = re.compile(r"vbw|video", re.IGNORECASE)  # it smooths the trace, and does not change the level's bandwidth


class Samples(NamedTuple):
    """One station's samples. A missing number is NaN, and a missing flight is empty."""

    level_dbw: Floats
    bandwidth_khz: Floats
    elevation_deg: Floats
    frequency_mhz: Floats
    flight_id: Texts

    @classmethod
    def none(cls) -> "Samples":
        return cls(np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty(0, object))


def read_measurements(source: Any, station_ids: Collection[str]) -> tuple[dict[str, Samples], list[str], InputInfo]:
    """The samples of each station, warnings about them, and the file's InputInfo."""
    table, info = read_table(source, _COLUMNS, "measurements")
    for header in info.unused_columns:
        needed = ["frequency_mhz"] if "freq" in header.lower() else ["bandwidth_khz", "rbw_khz"]
        is_lacking = all(table[name].null_count == table.num_rows for name in needed)
        if _QUALIFIER.search(header) and not _VIDEO.search(header) and is_lacking:
            raise CheckerError(
                f"{info.name}: the column {header!r} may change what the levels mean. "
                f"Rename it to {needed[0]} if that is what it holds, or delete it."
            )
    for name, wrong, fault in (
        ("station_id", pc.invert(one_of(table["station_id"], station_ids)), "is not in the stations file"),
        ("bandwidth_khz", pc.less_equal(table["bandwidth_khz"], 0), "is not above 0"),
        ("rbw_khz", pc.not_equal(table["rbw_khz"], table["bandwidth_khz"]), "differs from the row's bandwidth_khz"),
    ):
        if (row := pc.index(wrong, True).as_py()) >= 0:
            raise CheckerError(f"{info.name}, row {row + 1}: {name} {table[name][row].as_py()!r} {fault}.")
    numbers = {name: np.asarray(table[name]) for name in Samples._fields[:-1]}
    numbers["bandwidth_khz"] = np.fmax(numbers["bandwidth_khz"], np.asarray(table["rbw_khz"]))
    columns = list(numbers.values())
    columns.append(np.asarray(table["flight_id"].fill_null("")))
    samples = {
        name: Samples(*(column[rows] for column in columns)) for name, rows in rows_by_label(table["station_id"])
    }
    return samples, [*info.warnings, *_warnings(table, info)], info


def _warnings(table: pa.Table, info: InputInfo) -> Iterator[str]:
    if info.unused_columns:
        yield f"Columns of {info.name} that were not used: {', '.join(info.unused_columns)}."
    timed = table.select(["station_id", "flight_id", "time"]).filter(table["time"].is_valid())
    if repeats := timed.num_rows - timed.group_by(timed.column_names).aggregate([]).num_rows:
        yield f"Samples in {info.name} that repeat another's time: {repeats:,}. Each is counted as equally spaced."


def rows_by_label(labels: pa.Array | pa.ChunkedArray) -> Iterator[tuple[str, Indices]]:
    """Each label, in order of appearance, with the indices of its rows."""
    names = pc.unique(labels)
    codes = np.asarray(pc.index_in(labels, value_set=names), np.int64)
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    return zip(names.to_pylist(), rows[:-1], strict=True)

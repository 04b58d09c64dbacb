"""A column of cells as dates."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats
from checker.records import arrays
from checker.records.arrays import Faults
from checker.records.dates import DateOrder, utc_hours
from checker.records.numbers import is_missing
from checker.records.text import clean_text

_NO_DATE = ("never", "indefinite", "permanent", "perpetual", "infinity", "0000-00-00")
_EPOCH = date(1970, 1, 1)
_FIRST_DAY, _LAST_DAY = (date.min - _EPOCH).days, (date.max - _EPOCH).days
_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EARLIEST_MIDNIGHT_UTC_HOURS = 10  # in the time zone UTC+14


def date_cells(cells: pa.Array, order: DateOrder, latest: bool) -> tuple[pa.Array, Faults]:
    """A time in UTC has two possible dates, since its zone is unknown. With `latest`, the later one is taken."""
    faults: Faults = {}
    if pa.types.is_timestamp(cells.type):
        days = _days_of_times(cells, latest)
    elif pa.types.is_date(cells.type):
        days = arrays.to_floats(cells.cast(pa.date32(), safe=False).cast(pa.int32()))
    else:
        cells = clean_text(cells)
        order.observe(arrays.distinct(cells)[0][:-1])
        days, faults = arrays.map_floats(cells, lambda text: _days_of_text(text, order, latest))
    days[(days < _FIRST_DAY) | (days > _LAST_DAY)] = np.nan  # a database's "infinity"
    return arrays.from_floats(days).cast(pa.int32()).cast(pa.date32()), faults


def _days_of_times(cells: pa.Array, latest: bool) -> Floats:
    zone = cells.type.tz
    in_utc = zone is not None and zone.upper() in ("UTC", "Z", "GMT", "ETC/UTC", "+00:00")
    if zone and not in_utc:
        cells = pc.local_timestamp(cells)
    ticks = arrays.from_integers([_TICKS_A_SECOND[cells.type.unit]])[0]
    seconds = arrays.to_floats(pc.divide(cells.cast(pa.int64()), ticks))
    days = np.floor(seconds / 86_400)
    return days + _is_next_day((seconds / 86_400 - days) * 24) if in_utc and latest else days


def _days_of_text(text: str, order: DateOrder, latest: bool) -> float | None:
    if is_missing(text) or text.lower() in _NO_DATE:
        return None
    hours = utc_hours(text) if latest else None
    return min((order.read(text) - _EPOCH).days + (hours is not None and bool(_is_next_day(hours))), _LAST_DAY)


def _is_next_day(hours: Floats | float) -> Floats:
    """1 if the next day has begun somewhere. The last minute of the day in UTC is taken to mean that day's end."""
    return np.where((hours >= _EARLIEST_MIDNIGHT_UTC_HOURS - 1e-6) & (hours < 23.98), 1.0, 0.0)

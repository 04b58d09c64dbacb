"""What is wrong with the stations, gathered so that one run reports all of it."""

from collections.abc import Iterator
from contextlib import contextmanager

from checker.errors import CheckerError
from checker.records.station import Station

_MOST_SHOWN = 100


class StationFault(Exception):
    """The station cannot be protected as it is given. `column` is set if the cause is an empty cell."""

    def __init__(self, fault: str, column: str = "") -> None:
        super().__init__(fault)
        self.column = column


def needed(station: Station, column: str, why: str) -> float:
    if (value := getattr(station, column)) is None:
        raise StationFault(f"{column} is missing; {why}", column)
    return float(value)


class Faults:
    def __init__(self) -> None:
        self._messages: dict[str, None] = {}

    @contextmanager
    def of(self, station: Station) -> Iterator[None]:
        """Note the faults of the station's cells, and any fault that the block raises."""
        self._messages |= dict.fromkeys(station.faults)
        try:
            yield
        except StationFault as fault:
            if not (fault.column and any(fault.column in said for said in station.faults)):  # a bad cell is left empty
                self._messages[f"{station.origin}, station {station.station_id!r}: {fault}."] = None

    def raise_any(self) -> None:
        messages = list(self._messages)
        if len(messages) > 1:
            more = [f"The other {len(messages) - _MOST_SHOWN:,} are not shown."] * (len(messages) > _MOST_SHOWN)
            messages = [f"The stations have {len(messages):,} faults.", *messages[:_MOST_SHOWN], *more]
        if messages:
            raise CheckerError("\n".join(messages))

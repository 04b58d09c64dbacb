"""Checks notified stations, and the levels measured at them, against their rules."""

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from checker.criteria.document import suggestion
from checker.criteria.loader import RuleSet
from checker.criteria.model import Rule
from checker.errors import CheckerError
from checker.records.station import Station
from checker.workflow.measurements import measurement_checks
from checker.workflow.notices import notice_checks
from checker.workflow.samples import Samples
from checker.workflow.status import CLEAN, FOUND, INCOMPLETE, NAMED

AUDIT = pa.schema(
    {
        **dict.fromkeys(("station_id", "rule_id", "check", "verdict", "detail", "flight_id"), pa.string()),
        **dict.fromkeys(("exceeded_percent", "allowed_percent"), pa.float64()),
    }
)


def audit_stations(stations: Sequence[Station], rules: RuleSet, measured: dict[str, Samples] | None = None) -> pa.Table:
    """A row for each check of each station, under each of its rules."""
    rows: list[dict[str, Any]] = []
    for station in stations:
        for rule in _rules_of(station, rules):
            checks = list(notice_checks(station, rule))
            if measured is not None:
                checks += measurement_checks(station, rule, measured.get(station.station_id, Samples.none()))
            rows += [{"station_id": station.station_id, "rule_id": rule.id, **check._asdict()} for check in checks]
    return pa.Table.from_pylist(rows, AUDIT)


def _rules_of(station: Station, rules: RuleSet) -> Iterator[Rule]:
    for station_type in station.station_type.split(";"):
        if not (found := rules.for_station_type(station_type.casefold())):
            hint = suggestion(station_type, list(rules.station_types))
            raise CheckerError(f"{station.origin}: no rule has the station_type {station_type!r}; {hint}.")
        yield from found


def audit_status(table: pa.Table) -> int:
    verdicts = set(table["verdict"].to_pylist())
    if verdicts.intersection(NAMED):
        return FOUND
    return INCOMPLETE if "unassessed" in verdicts or not verdicts else CLEAN

"""The answer about one assignment: its findings and remedies, as text, as JSON and for the letter."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from checker.api.options import PathLike
from checker.api.path_profile import path_profile
from checker.api.setup import Setup
from checker.engine.results.doubts import NO_NOISE
from checker.errors import CheckerError
from checker.records.chunks import integers
from checker.records.columns import Column
from checker.reports.letter.content import Case
from checker.reports.text import budgets
from checker.reports.text.layout import wrapped
from checker.reports.text.remedies import remedy_text
from checker.sources.tables import read_table
from checker.studies.remedies import Remedies, Remedy
from checker.studies.trials import Trials
from checker.workflow.status import NAMED
from checker.workflow.sums import place_of

Row = dict[str, Any]

_MOST_CHANNELS = 20_000
_SUM_COLUMNS = ("station_id", "rule_id", "criterion", "level_db", "limit_db", "margin_db", "window_mhz", "percent")


def read_channels(path: PathLike | None) -> list[float] | None:
    """The frequencies of a channel plan, in MHz."""
    if path is None:
        return None
    table, info = read_table(path, [Column("frequency_mhz", "number", required=True)], "channels")
    if not 0 < table.num_rows <= _MOST_CHANNELS:
        raise CheckerError(f"{info.name} has {table.num_rows:,} channels. A plan must have 1 to {_MOST_CHANNELS:,}.")
    return list(table["frequency_mhz"].to_pylist())


@dataclass(kw_only=True)
class Answer:
    """The engine runs again only when remedies or sums are asked for."""

    row: Row  # of the assignments table
    findings: list[Row]  # worst first
    summary: Mapping[str, Any]
    scan: Callable[[], tuple[Setup, pa.Table]]  # its setup and the rows that it kept. May raise CheckerError
    channels_mhz: Sequence[float] | None = None
    with_remedies: bool = True
    own_sums: list[Row] | None = None  # rows of the stations table for its own windows, if they are known already
    given: Mapping[str, Any] = field(default_factory=dict)  # its values as they were sent, if they are known

    def paragraphs(self) -> Iterator[str]:
        """Budgets come at once. Remedies follow as the engine finds them."""
        yield budgets.heading(self.row, self.findings)
        for finding in self.findings:
            yield budgets.budget_text(finding, self.summary, self._sums if budgets.gives_way(finding) else ())
        if not self._needs_remedies:
            return
        searched: list[Remedy] = []
        try:
            for remedy in self._search():
                if not searched:
                    yield "Remedies. Each was checked by running the engine again with that one change:"
                searched.append(remedy)
                yield "\n".join(wrapped(self._text(remedy), "  "))
            self._searched = searched, self._caveats(searched)
        except CheckerError as error:
            self._searched = searched, [_not_checked(error)]
        yield from (line for note in self._searched[1] for line in wrapped(note))
        yield ""

    def as_json(self) -> Row:
        """See schemas/explanation.schema.json."""
        searched, notes = self._searched
        return {
            "assignment_id": self.row["assignment_id"],
            **{name: self.row[name] for name in ("row", "name", "licence", "licensee", "verdict", "reason")},
            "findings": [_plain(finding) for finding in self.findings],
            "sums": [{name: row[name] for name in _SUM_COLUMNS} for row in self._sums],
            "remedies": [self._as_json(remedy) for remedy in searched if remedy.value is not None],
            "notes": [*(self._text(remedy) for remedy in searched if remedy.value is None), *notes],
        }

    def as_case(self) -> Case:
        """What the letter needs."""
        try:
            setup, trials = self.scan()[0], self._trials
        except CheckerError:  # the scan keeps no values of a row that is far from every protected range
            return Case(self.as_json(), {**self.given, **self.row}, {})
        stations, profiles = {finding["station_id"] for finding in self.findings}, dict[str, Row]()
        for receiver in setup.receivers:
            if (station_id := receiver.station.station_id) in stations - set(profiles) and (
                profile := path_profile(trials.row, receiver, setup.options)
            ):
                profiles[station_id] = vars(profile)
        return Case(self.as_json(), trials.row, profiles)

    @property
    def _needs_remedies(self) -> bool:
        verdict = self.row["verdict"]
        fixable = verdict in NAMED or (verdict == "unassessed" and self.row["max_eirp_dbw"] is not None)
        return self.with_remedies and fixable

    @cached_property
    def _trials(self) -> Trials:
        setup, kept = self.scan()
        if not len(index := np.flatnonzero(integers(kept["row"]) == self.row["row"])):
            raise CheckerError("the replay folder does not belong to this scan.")
        return Trials(kept, int(index[0]), setup.receivers, setup.checks, setup.options, setup.rules.masks)

    @cached_property
    def _sums(self) -> list[Row]:
        """The aggregate interference in its own windows, wherever that is the cause of a finding."""
        places = {place_of(finding) for finding in self.findings if budgets.gives_way(finding)}
        sums = self.own_sums
        if places and sums is None:
            wanted = {place[:2] for place in places}
            try:
                receivers = [
                    each for each in self._trials.receivers if (each.station.station_id, each.rule.id) in wanted
                ]
                sums = self._trials.own_sums(receivers)
            except CheckerError:  # the remedies will say why
                return []
        return [row for row in sums or () if place_of(row) in places and row["level_db"] is not None]

    @cached_property
    def _searched(self) -> tuple[list[Remedy], list[str]]:
        """The result of each search, and notes on them all."""
        try:
            return (searched := list(self._search()), self._caveats(searched)) if self._needs_remedies else ([], [])
        except CheckerError as error:
            return [], [_not_checked(error)]

    def _search(self) -> Iterator[Remedy]:
        named = self.row["verdict"] in NAMED
        failing = [found for found in self.findings if found["verdict"] in (NAMED if named else ("unassessed",))]
        remedies, allowed_dbw = Remedies(self._trials, failing), self.row["max_eirp_dbw"]
        return remedies.of_every_kind(allowed_dbw, self.channels_mhz) if named else remedies.of_power(allowed_dbw)

    def _caveats(self, searched: Sequence[Remedy]) -> list[str]:
        notes = [
            f"A remedy may leave the verdict `unassessed`, because the noise temperature of {station_id} is missing."
            for station_id in dict.fromkeys(each["station_id"] for each in self.findings if each["reason"] == NO_NOISE)
        ]
        louder = {column: dbw + 1 for column, dbw in searched[0].values.items()}  # the first search is for the power
        if louder and not self.summary["options"].get("unwanted_emissions") and self._trials.passes_as_scanned(louder):
            notes.append("The power remedy is lower because of skirts or harmonics. The verdict does not include them.")
        if any("emission-mask" in (each["assumptions"] or "") for each in self.findings if each["verdict"] in NAMED):
            notes.append("Real equipment may be better than its emission mask. Give its own mask, and check again.")
        if self._trials.met_register_gap:
            notes.append(
                "Some smaller changes could not be confirmed, because an existing assignment on nearby frequencies "
                "lacks data. They may pass once the register is complete."
            )
        if (mask := self._trials.row["mask"]) and mask.lower() not in self.scan()[0].rules.masks:
            notes.append(f"The mask {mask!r} is not known, so the remedies were checked with the generic mask.")
        return notes

    def _text(self, remedy: Remedy) -> str:
        return remedy_text(remedy, self.row, from_plan=self.channels_mhz is not None)

    def _as_json(self, remedy: Remedy) -> Row:
        return {
            "change": remedy.change,
            "value": remedy.value,
            "also": dict(remedy.also),
            "station_id": remedy.station_id,
            "missing_tiles": list(remedy.missing_tiles),
            "text": self._text(remedy),
        }


def _not_checked(error: CheckerError) -> str:
    return f"Remedies cannot be checked: {error}"


def _plain(finding: Row) -> Row:
    """The columns of findings.csv. JSON has no infinity."""
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in finding.items()
        if name != "curve_db"
    }

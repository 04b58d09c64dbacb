"""The first pass over a register.

It applies the rules that need no station. It keeps the whole of each row that is on a station's frequencies or fails
one of those rules, and a few columns of every row.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Mask
from checker.criteria.model import Rule
from checker.engine.inputs.emitters import Spectrum, numbers, spectrum_of
from checker.engine.inputs.receivers import Receiver
from checker.engine.kinds.checks import StationlessChecks
from checker.engine.levels.pairing import reach_hz
from checker.engine.options import Options
from checker.engine.results import tables
from checker.records.arrays import concatenated, from_integers, from_mask, without
from checker.records.chunks import among, filled
from checker.records.force import not_in_force
from checker.records.schema import ASSIGNMENTS
from checker.records.spool import Spool

KEPT = ASSIGNMENTS.append(pa.field("row", pa.int64()))
_LISTED = pa.schema(
    [
        *(ASSIGNMENTS.field(name) for name in ("assignment_id", "licensee", "frequency_mhz", "problem")),
        *(ASSIGNMENTS.field(name) for name in ("name", "licence", "assumptions")),
        ("dormant", pa.string()),  # why the row is not a transmitter in force
        ("assessed", pa.bool_()),  # by a rule that needs no station
    ]
)


class Intake:
    def __init__(
        self, receivers: Sequence[Receiver], rules: Sequence[Rule], checks: StationlessChecks, options: Options
    ) -> None:
        self.rows = 0
        self.listed = Spool(_LISTED)  # what the assignments table needs of every row
        self.findings = Spool(tables.FINDINGS)  # of the rules that need no station: a batch for each one in `listed`
        self.unwatched: Counter[tuple[float, float]] = Counter()  # rows in each protected band that has no station
        self.any_near = False  # whether some row is in a protected range, in force or not
        self.unplaced = 0  # invalid rows in force, of no known frequency
        self._kept: list[pa.RecordBatch] = []
        self._as_of, self._patterns, self._checks = options.as_of, options.patterns, checks
        self._ranges_hz = {(receiver.low_hz, receiver.high_hz) for receiver in receivers}
        self._unwanted = any(receiver.rule.counts_unwanted_emissions for receiver in receivers)
        watched = {_band(receiver.rule, rules) for receiver in receivers if receiver.rule.station_type}
        self._bands = sorted({_band(rule, rules) for rule in rules if rule.station_type} - watched)

    def add(self, batch: pa.RecordBatch, existing: bool = False) -> None:
        """`existing` rows count in sums, and are not listed."""
        batch = self._with_known_patterns(batch)
        dormant = not_in_force(batch, self._as_of)
        live, spectrum = ~filled(dormant), spectrum_of(batch)
        near = within(batch, spectrum, self._ranges_hz, self._unwanted)
        checked = self._checks.check(batch, spectrum, live & ~filled(batch["problem"]) & (not existing), self.rows + 1)
        kept = np.flatnonzero((near & live) | checked.failing)
        rows = np.zeros_like(kept) if existing else kept + self.rows + 1
        self._kept.append(pa.record_batch([*batch.take(from_integers(kept)).columns, from_integers(rows)], KEPT))
        if existing:
            self.unplaced += int(np.count_nonzero(live & np.isnan(spectrum.low_hz)))
        else:
            self.any_near |= bool(near.any() or checked.assessed.any())
            self.rows += batch.num_rows
            copied = [batch[name] for name in _LISTED.names[:-2]]
            self.listed.append(pa.record_batch([*copied, dormant, from_mask(checked.assessed)], _LISTED))
            self.findings.append(checked.findings)
            self._count_unwatched(spectrum.low_hz[live], spectrum.high_hz[live])

    def take_kept(self) -> pa.Table:
        table, self._kept = pa.Table.from_batches(self._kept, KEPT), []
        return table

    def _count_unwatched(self, low_hz: Floats, high_hz: Floats) -> None:
        for band in self._bands:
            if count := int(np.count_nonzero((low_hz < round(band[1] * 1e6)) & (high_hz > round(band[0] * 1e6)))):
                self.unwatched[band] += count

    def _with_known_patterns(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        pattern = batch["pattern"]
        if pattern.null_count == len(pattern):
            return batch
        fault = concatenated("pattern '", pattern, f"' is not one of: {', '.join(self._patterns)}")
        problem = pc.coalesce(batch["problem"], without(fault, among(pattern, self._patterns)))
        return batch.set_column(batch.schema.get_field_index("problem"), "problem", problem)


def within(
    table: pa.Table | pa.RecordBatch,
    spectrum: Spectrum,
    ranges_hz: Iterable[tuple[float, float]],
    unwanted: bool = True,
) -> Mask:
    """The rows that may reach one of the ranges; with `unwanted`, also those that state unwanted emissions."""
    starts_hz, ends_hz = np.array(sorted(ranges_hz)).reshape(-1, 2).T
    low_hz, high_hz = reach_hz(spectrum, among(table["platform"], ["space"]))
    near = np.append(-np.inf, np.maximum.accumulate(ends_hz))[np.searchsorted(starts_hz, high_hz)] > low_hz
    return near | ~np.isnan(numbers(table, "unwanted_eirp_dbw_mhz")) if unwanted else near


def _band(rule: Rule, rules: Iterable[Rule]) -> tuple[float, float]:
    """The rule's band, or a wider one round it for the same service. A rule excludes the service that it protects."""
    same_service = [
        each for each in rules if each.excluded_services and each.excluded_services == rule.excluded_services
    ]
    around = [
        each
        for each in same_service
        if each.band_low_mhz <= rule.band_low_mhz < rule.band_high_mhz <= each.band_high_mhz
    ]
    widest = max([rule, *around], key=lambda each: each.band_high_mhz - each.band_low_mhz)
    return widest.band_low_mhz, widest.band_high_mhz

"""The first pass over a register.

It applies the rules that need no station. It keeps the whole of each row that is on a station's frequencies or fails
one of those rules, and a few columns of every row.
"""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Integers, Mask
from checker.criteria.loader import RuleSet
from checker.criteria.model import Rule
from checker.engine.inputs.emitters import EXISTING_ROW, Spectrum, numbers, spectrum_of
from checker.engine.inputs.ranges import Skirts, overlapping, reach_hz
from checker.engine.inputs.receivers import Receiver
from checker.engine.kinds.checks import StationlessChecks
from checker.engine.options import Options
from checker.engine.results import tables
from checker.radio.masks import HARMONICS, SKIRT_WIDTHS
from checker.records.arrays import concatenated, from_integers, from_mask, without
from checker.records.chunks import among, filled
from checker.records.in_force import not_in_force
from checker.records.schema import ASSIGNMENTS
from checker.records.spool import Spool

KEPT = ASSIGNMENTS.append(pa.field("row", pa.int64()))
_COPIED = ("assignment_id", "name", "licence", "licensee", "frequency_mhz", "assumptions", "problem")
_LISTED = pa.schema(
    [
        *(ASSIGNMENTS.field(name) for name in _COPIED),
        ("not_in_force", pa.string()),  # why the row is not a transmitter in force
        ("assessed", pa.bool_()),  # by a rule that needs no station
        ("skirts", pa.bool_()),  # they reach a protected range, and are not assessed
    ]
)


class Intake:
    def __init__(
        self, receivers: Sequence[Receiver], rules: RuleSet, checks: StationlessChecks, options: Options
    ) -> None:
        self.rows = 0
        self.listed = Spool(_LISTED)  # what the assignments table needs of every row
        self.findings = Spool(tables.FINDINGS)  # of the rules that need no station: a batch for each one in `listed`
        self.without_station: Counter[tuple[float, float]] = Counter()  # rows, by protected band
        self.any_protected = False  # whether some row is on protected frequencies, in force or not
        self.unplaced = 0  # existing assignments whose frequency is not known
        self.skirts_not_assessed = 0  # rows whose skirts reach a protected range, without --unwanted-emissions
        self._kept: list[pa.RecordBatch] = []
        self._options, self._masks, self._checks, self._skirts = options, rules.masks, checks, Skirts(receivers)
        self._ranges_hz = {(receiver.low_hz, receiver.high_hz) for receiver in receivers}
        self._unwanted = any(receiver.rule.counts_unwanted_emissions for receiver in receivers)
        bands = {rule.id: _band(rule, rules.rules) for rule in rules.rules if rule.station_type}
        self._bands = sorted(set(bands.values()) - {bands.get(receiver.rule.id, (0, 0)) for receiver in receivers})

    def add(self, batch: pa.RecordBatch, existing: bool = False) -> None:
        """`existing` rows count in sums, and are not listed."""
        out_of_band = self._options.unwanted_emissions
        batch = _with_known(batch, "pattern", self._options.patterns)
        batch = _with_known(batch, "mask", self._masks) if out_of_band else batch
        why_not_in_force = not_in_force(batch, self._options.as_of)
        in_force, spectrum = ~filled(why_not_in_force), spectrum_of(batch)
        near = within(batch, spectrum, self._ranges_hz, self._unwanted, out_of_band=out_of_band)
        if existing:
            self._keep(batch, near & in_force, np.full(batch.num_rows, EXISTING_ROW))
            self.unplaced += int(np.count_nonzero(in_force & np.isnan(spectrum.low_hz)))
            return
        usable = in_force & ~filled(batch["problem"])
        checked = self._checks.check(batch, spectrum, usable, self.rows + 1)
        skirts = np.zeros_like(usable) if out_of_band else usable & self._skirts.reaching(batch, spectrum)
        self._keep(batch, (near & in_force) | checked.failing, np.arange(batch.num_rows) + self.rows + 1)
        added = [why_not_in_force, from_mask(checked.assessed), from_mask(skirts)]
        self.listed.append(pa.record_batch([*(batch[name] for name in _COPIED), *added], _LISTED))
        self.findings.append(checked.findings)
        self.rows += batch.num_rows
        self.any_protected |= bool(near.any() or checked.assessed.any() or skirts.any())
        self.skirts_not_assessed += int(np.count_nonzero(skirts))
        self._count_without_station(spectrum.low_hz[in_force], spectrum.high_hz[in_force])

    def take_kept(self) -> pa.Table:
        table, self._kept = pa.Table.from_batches(self._kept, KEPT), []
        return table

    def _keep(self, batch: pa.RecordBatch, wanted: Mask, rows: Integers) -> None:
        index = np.flatnonzero(wanted)
        self._kept.append(
            pa.record_batch([*batch.take(from_integers(index)).columns, from_integers(rows[index])], KEPT)
        )

    def _count_without_station(self, low_hz: Floats, high_hz: Floats) -> None:
        for band in self._bands:
            if count := int(np.count_nonzero((low_hz < round(band[1] * 1e6)) & (high_hz > round(band[0] * 1e6)))):
                self.without_station[band] += count


def within(
    table: pa.Table | pa.RecordBatch,
    spectrum: Spectrum,
    ranges_hz: Collection[tuple[float, float]],
    unwanted: bool = True,
    *,
    out_of_band: bool = False,
) -> Mask:
    """The rows that may reach one of the ranges.

    `unwanted` adds the rows that give unwanted_eirp_dbw_mhz. `out_of_band` adds skirts and harmonics.
    """
    low_hz, high_hz = reach_hz(spectrum, among(table["platform"], ["space"]))
    skirt_hz = SKIRT_WIDTHS * spectrum.width_hz if out_of_band else 0.0
    near = overlapping(low_hz - skirt_hz, high_hz + skirt_hz, ranges_hz)
    for multiple in HARMONICS if out_of_band else ():
        near |= overlapping(multiple * low_hz, multiple * high_hz, ranges_hz)
    return near | ~np.isnan(numbers(table, "unwanted_eirp_dbw_mhz")) if unwanted else near


def _with_known(batch: pa.RecordBatch, column: str, known: Collection[str]) -> pa.RecordBatch:
    """Makes a row invalid if the column names something that is not known. Known names are in lower case."""
    cells = batch[column]
    if cells.null_count == len(cells):
        return batch
    fault = concatenated(f"{column} '", cells, f"' is not one of: {', '.join(known)}")
    problem = pc.coalesce(batch["problem"], without(fault, among(pc.utf8_lower(cells), known)))
    return batch.set_column(batch.schema.get_field_index("problem"), "problem", problem)


def _band(rule: Rule, rules: Sequence[Rule]) -> tuple[float, float]:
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

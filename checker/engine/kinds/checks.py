"""Applies the rules that need no station to one batch of rows at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from checker.arrays import Mask
from checker.criteria.model import PLATFORMS, StationlessCriterion, StationlessRule
from checker.criteria.services import service_key
from checker.engine.inputs.emitters import Spectrum, spectrum_of, to_hz
from checker.engine.inputs.ranges import reach_hz
from checker.engine.kinds.answer import ask
from checker.engine.kinds.findings import Part, findings_batch
from checker.engine.kinds.rows import BatchColumns, RowsInBand
from checker.engine.options import LISTED_WITHIN_DB, Options
from checker.engine.results.tables import VERDICT
from checker.errors import CheckerError
from checker.hookspecs import CheckKind
from checker.records.arrays import map_floats
from checker.records.chunks import places

_ROUNDING = 1e-9  # a value that equals its limit passes, even if it was converted from another unit


@dataclass(frozen=True)
class Checked:
    """What the rules found in one batch."""

    assessed: Mask  # the rows that some criterion applies to
    failing: Mask  # the rows with a finding that is not a pass
    findings: pa.RecordBatch  # by row, then in the order of the rules


class StationlessChecks:
    def __init__(self, rules: Sequence[StationlessRule], kinds: Mapping[str, CheckKind], options: Options) -> None:
        for rule in rules:
            if rule.kind not in kinds:
                raise CheckerError(f"The rule {rule.id} is of the kind {rule.kind!r}, which no loaded plugin has.")
        self.rules, self._kinds = rules, kinds
        self._catalogue, self._all_pairs = options.catalogue, options.all_pairs

    def check(self, batch: pa.RecordBatch, spectrum: Spectrum, usable: Mask, first_row: int) -> Checked:
        """`usable` marks the valid rows in force. `first_row` is the number of the batch's first row."""
        columns = BatchColumns(batch, spectrum, self._catalogue)
        assessed, failing = np.zeros(batch.num_rows, bool), np.zeros(batch.num_rows, bool)
        parts = []
        for rule, criterion, rows in self._selections(columns, usable) if self.rules else ():
            part, applies = self._judged(rule, criterion, rows)
            assessed[rows.index[applies]] = True
            failing[part.rows.index[part.verdict != VERDICT["pass"]]] = True
            parts += [part] if len(part.listed) else []
        return Checked(assessed, failing, findings_batch(parts, columns, first_row))

    def findings(self, table: pa.Table) -> list[dict[str, object]]:
        """The findings that do not pass, for a few canonical rows that are valid and in force."""
        found = []
        for batch in table.combine_chunks().to_batches() if self.rules else ():
            findings = self.check(batch, spectrum_of(batch), np.ones(batch.num_rows, bool), 1).findings
            found += [finding for finding in findings.to_pylist() if finding["verdict"] != "pass"]
        return found

    def _selections(
        self, columns: BatchColumns, usable: Mask
    ) -> Iterator[tuple[StationlessRule, StationlessCriterion, RowsInBand]]:
        """Each criterion, with the rows of its platforms that may overlap its band."""
        reach_low_hz, reach_high_hz = reach_hz(columns.spectrum, np.zeros(len(usable), bool))
        platform = places(columns.batch["platform"], PLATFORMS)
        for rule in self.rules:
            low_hz, high_hz = float(to_hz(rule.band_low_mhz, 1e6)), float(to_hz(rule.band_high_mhz, 1e6))
            in_band = np.flatnonzero(usable & (reach_low_hz < high_hz) & (reach_high_hz > low_hz))
            for criterion in rule.criteria:
                fits = np.array([name in criterion.interferers for name in PLATFORMS])
                if len(index := in_band if fits.all() else in_band[fits[platform[in_band]]]):
                    yield rule, criterion, RowsInBand(columns, index, low_hz, high_hz)

    def _judged(self, rule: StationlessRule, criterion: StationlessCriterion, rows: RowsInBand) -> tuple[Part, Mask]:
        """The findings to list, and which of the rows the criterion applies to."""
        answer, spectrum = ask(self._kinds[rule.kind], rows, rule, criterion), rows.columns.spectrum
        # A row with no bandwidth, just outside the band, may or may not overlap it.
        outside = ((spectrum.low_hz >= rows.high_hz) | (spectrum.high_hz <= rows.low_hz))[rows.index]
        listed_to = np.inf if self._all_pairs else LISTED_WITHIN_DB if answer.in_db else -2 * _ROUNDING
        listed = np.flatnonzero(answer.applies & (outside | ~(answer.margin > listed_to)))
        index, margin = rows.index[listed], answer.margin[listed]

        firm = ~answer.upper_bound[listed] & (criterion.if_exceeded == "violation")
        if services := criterion.meant_for_services:
            is_other = map_floats(rows.columns.batch["service"], lambda text: service_key(text) not in {"", *services})
            firm &= is_other[0][index] != 1
        verdict = np.select(
            [outside[listed] | np.isnan(margin), margin >= -_ROUNDING, firm],
            [VERDICT["unassessed"], VERDICT["pass"], VERDICT["violation"]],
            VERDICT["study"],
        )
        listed_rows = RowsInBand(rows.columns, index, rows.low_hz, rows.high_hz)
        return Part(rule, criterion, answer, listed, listed_rows, verdict, outside[listed]), answer.applies

"""Collects each receiver's findings into the findings table, and keeps each emitter's worst."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Integers, Mask
from checker.engine.inputs.emitters import SPACE, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.pairing import Pairing
from checker.engine.options import ASSUMPTIONS
from checker.engine.results import tables
from checker.engine.results.findings import Columns
from checker.engine.results.tables import VERDICT
from checker.records.arrays import from_floats, from_integers, from_objects
from checker.records.chunks import integers, whole
from checker.records.spool import Spool

NO_STATION = "no protected station on these frequencies"
_AT_ORIGIN = "latitude_deg and longitude_deg are both 0, which often stands for a position that is missing"
_NAMED = [VERDICT[name] for name in ("violation", "contributes", "study")]


def rank(margin_db: Floats, max_eirp_dbw: Floats) -> Floats:
    """Orders the findings of one verdict, the worst first: by margin or, with none, by the EIRP that is allowed."""
    return np.nan_to_num(np.where(np.isnan(margin_db), max_eirp_dbw, margin_db), nan=1e9)


class Ledger:
    """Each array has one element for each emitter."""

    def __init__(self, emitters: Emitters, kept: pa.Table) -> None:
        """`kept` holds the rows from which the emitters were made."""
        self._emitters, size = emitters, len(emitters.row)
        self.names = {column: whole(kept[column]) for column in ("assignment_id", "name", "licence")}
        self.findings = Spool(tables.FINDINGS)
        self.assumptions: Counter[str] = Counter()
        self.hit_by_satellites: list[str] = []  # stations that name no system of their own
        self.verdict = np.full(size, VERDICT["not-applicable"], np.int8)
        self.reason = np.full(size, NO_STATION, object)  # None for a verdict that its finding explains
        self.places: list[tuple[str, str, str]] = []  # the station, rule and criterion of each check
        self.place = np.full(size, -1, np.int32)  # of the worst finding, as an index into `places`
        self.margin_db, self.max_eirp_dbw = np.full(size, np.nan), np.full(size, np.nan)
        self.paired, self._in_sums = np.zeros(size, bool), np.zeros(size, bool)
        self._rank_db = np.full(size, np.inf)  # of two findings with one verdict, the lower is the worse

    def pair(self, pairing: Pairing, summed: bool) -> None:
        """Call for every pairing before any findings are added."""
        self.paired[pairing.pairs.emitter] = True
        self._in_sums[pairing.pairs.emitter] |= summed
        for reason, emitter in pairing.left_out.items():
            self.reason[emitter[self.verdict[emitter] == VERDICT["not-applicable"]]] = reason
        self.verdict[pairing.pairs.emitter], self.reason[pairing.pairs.emitter] = VERDICT["pass"], None

    def add(self, receiver: Receiver, found: Columns) -> None:
        if not found:
            return
        emitter, verdict = found["emitter"], found["verdict"]
        blank = np.full(len(emitter), np.nan)
        margin_db, allowed_dbw = found.get("margin_db", blank), found.get("max_eirp_dbw", blank)
        np.fmin.at(self.max_eirp_dbw, emitter, allowed_dbw)
        rank_db = rank(margin_db, allowed_dbw)
        order = np.lexsort((rank_db, verdict, emitter))
        worst = order[np.append(True, np.diff(emitter[order]) > 0)]
        held = self.verdict[emitter[worst]]
        worst = worst[
            (verdict[worst] < held) | ((verdict[worst] == held) & (rank_db[worst] < self._rank_db[emitter[worst]]))
        ]
        changed = emitter[worst]
        self.verdict[changed], self.reason[changed], self._rank_db[changed] = (
            verdict[worst],
            found["reason"][worst],
            rank_db[worst],
        )
        self.margin_db[changed], self.place[changed] = margin_db[worst], len(self.places) + found["check"][worst]
        self.places += [
            (receiver.station.station_id, receiver.rule.id, check.criterion.name) for check in receiver.checks
        ]

        from_space = np.isin(verdict, _NAMED) & (self._emitters.platform[emitter] == SPACE)
        if receiver.rule.station_type and not receiver.station.systems and from_space.any():
            self.hit_by_satellites.append(receiver.station.station_id)
        self.findings.append(self._batch(receiver, found))

    def add_without_station(self, findings: pa.RecordBatch) -> None:
        """Add findings that are already rows of the table."""
        if findings.num_rows:
            self.findings.append(findings)
            column = findings["assumptions"]
            counts = np.bincount(integers(column.indices) + 1, minlength=len(column.dictionary) + 1)[1:]
            for text, count in zip(column.dictionary.to_pylist(), counts.tolist(), strict=True):
                self.assumptions.update(dict.fromkeys(text.split(";"), count))

    def existing_not_summed(self) -> Mask:
        emitters = self._emitters
        lacking = (emitters.missing.codes > 0) | emitters.invalid | np.isnan(emitters.eirp_dbw) | emitters.at_origin
        return lacking & emitters.existing & self._in_sums

    def close(self) -> None:
        doubtful = self._emitters.at_origin & (self.verdict == VERDICT["pass"])
        self.verdict[doubtful], self.reason[doubtful] = VERDICT["unassessed"], _AT_ORIGIN

    def _batch(self, receiver: Receiver, found: Columns) -> pa.RecordBatch:
        emitters, emitter, check = self._emitters, found["emitter"], found["check"]
        size, criteria = len(emitter), [check.criterion for check in receiver.checks]
        numbers = found | {
            "reference_bandwidth_khz": np.array([c.reference_bandwidth_khz for c in criteria], float)[check],
            "latitude_deg": emitters.latitude_deg[emitter],
            "longitude_deg": emitters.longitude_deg[emitter],
            "station_latitude_deg": np.full(size, receiver.site.latitude_deg),
            "station_longitude_deg": np.full(size, receiver.site.longitude_deg),
        }
        columns = {
            "row": from_integers(emitters.row[emitter]),
            **{column: texts.take(from_integers(emitter)) for column, texts in self.names.items()},
            "station_id": tables.labels(np.zeros(size, int), [receiver.station.station_id]),
            "rule_id": tables.labels(np.zeros(size, int), [receiver.rule.id]),
            "criterion": tables.labels(check, [c.name for c in criteria]),
            "verdict": tables.labels(found["verdict"], tables.VERDICTS),
            "unit": tables.labels(check, [c.unit for c in criteria]),
            "source": tables.labels(check, [c.source for c in criteria]),
            "assumptions": self._assumptions(
                found["flags"], emitters.notes.codes[emitter], receiver.station.assumptions
            ),
        }
        for field in tables.FINDINGS:
            if field.name in columns:
                continue
            values = numbers.get(field.name)
            if field.name == "curve_db":
                columns[field.name] = tables.curves(values, size)
            elif values is None:
                columns[field.name] = pa.nulls(size, field.type)
            elif values.dtype == object:
                columns[field.name] = from_objects(values).dictionary_encode()
            else:
                columns[field.name] = from_floats(np.where(np.isinf(values), np.nan, values))
        return pa.record_batch([columns[name] for name in tables.FINDINGS.names], tables.FINDINGS)

    def _assumptions(self, flags: Integers, notes: Integers, of_station: Sequence[str]) -> pa.Array:
        keys, inverse, counts = np.unique(notes.astype(np.int64) << 32 | flags, return_inverse=True, return_counts=True)
        texts = []
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            words = [name for bit, name in enumerate(ASSUMPTIONS) if key >> bit & 1]
            words += filter(None, self._emitters.notes.texts[key >> 32].split(";"))
            words = list(dict.fromkeys([*words, *of_station]))
            self.assumptions.update(dict.fromkeys(words, count))
            texts.append(";".join(words) or None)
        return tables.labels(inverse, texts)

"""Collects each receiver's findings into the findings table, and keeps each emitter's worst."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices, Integers, Mask
from checker.criteria.model import Criterion
from checker.engine.inputs.emitters import SPACE, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.pairing import Pairing
from checker.engine.options import ASSUMPTIONS
from checker.engine.results import tables
from checker.engine.results.doubts import cannot_be_summed
from checker.engine.results.findings import Columns, stacked
from checker.engine.results.tables import VERDICT
from checker.records.arrays import from_floats, from_integers, from_objects
from checker.records.chunks import integers, whole
from checker.records.spool import Spool

NO_STATION = "no protected station on these frequencies"
_AT_ORIGIN = "latitude_deg and longitude_deg are both 0, which often stands for a position that is missing"
_BATCH_ROWS = 32_768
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
        self._checks: list[tuple[Receiver, Criterion]] = []
        self._waiting: list[Columns] = []  # findings that are not yet in the table
        self.place = np.full(size, -1, np.int32)  # of the worst finding, as an index into `places`
        self.margin_db, self.max_eirp_dbw = np.full(size, np.nan), np.full(size, np.nan)
        self.paired, self._not_summed = np.zeros(size, bool), np.zeros(size, bool)
        self._rank_db = np.full(size, np.inf)  # of two findings with one verdict, the lower is the worse

    @property
    def places(self) -> list[tuple[str, str, str]]:
        """The station, rule and criterion of each check."""
        return [(receiver.station.station_id, receiver.rule.id, each.name) for receiver, each in self._checks]

    def pair(self, pairing: Pairing, summed: bool) -> None:
        """Call for every pairing before any findings are added."""
        self.paired[pairing.pairs.emitter] = True
        if summed:
            self._not_summed[pairing.pairs.emitter[cannot_be_summed(self._emitters, pairing.pairs)]] = True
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
        worst = np.flatnonzero(np.diff(emitter, prepend=-1))  # the findings come by emitter
        if len(worst) < len(emitter):
            worst = np.lexsort((rank_db, verdict, emitter))[worst]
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
        self.margin_db[changed], self.place[changed] = margin_db[worst], len(self._checks) + found["check"][worst]

        from_space = np.isin(verdict, _NAMED) & (self._emitters.platform[emitter] == SPACE)
        if receiver.rule.station_type and not receiver.station.systems and from_space.any():
            self.hit_by_satellites.append(receiver.station.station_id)
        self._waiting.append(found | {"place": len(self._checks) + found["check"]})
        self._checks += [(receiver, check.criterion) for check in receiver.checks]
        if sum(len(each["emitter"]) for each in self._waiting) >= _BATCH_ROWS:
            self._store()

    def add_without_station(self, findings: pa.RecordBatch) -> None:
        """Add findings that are already rows of the table."""
        if findings.num_rows:
            self.findings.append(findings)
            column = findings["assumptions"]
            counts = np.bincount(integers(column.indices) + 1, minlength=len(column.dictionary) + 1)[1:]
            for text, count in zip(column.dictionary.to_pylist(), counts.tolist(), strict=True):
                self.assumptions.update(dict.fromkeys(text.split(";"), count))

    def existing_not_summed(self) -> Mask:
        return self._not_summed & self._emitters.existing

    def close(self) -> None:
        self._store()
        doubtful = self._emitters.at_origin & (self.verdict == VERDICT["pass"])
        self.verdict[doubtful], self.reason[doubtful] = VERDICT["unassessed"], _AT_ORIGIN

    def _store(self) -> None:
        if self._waiting:
            self.findings.append(self._batch(stacked(self._waiting)))
            self._waiting = []

    def _batch(self, found: Columns) -> pa.RecordBatch:
        emitters, emitter, size = self._emitters, found["emitter"], len(found["emitter"])
        place = found["place"] - found["place"].min()
        receivers, criteria = zip(*self._checks[found["place"].min() :], strict=True)
        numbers: Columns = found | {
            "reference_bandwidth_khz": np.array([c.reference_bandwidth_khz for c in criteria], float)[place],
            "latitude_deg": emitters.latitude_deg[emitter],
            "longitude_deg": emitters.longitude_deg[emitter],
            "station_latitude_deg": np.array([r.site.latitude_deg for r in receivers], float)[place],
            "station_longitude_deg": np.array([r.site.longitude_deg for r in receivers], float)[place],
        }
        columns = {
            "row": from_integers(emitters.row[emitter]),
            **{column: texts.take(from_integers(emitter)) for column, texts in self.names.items()},
            "station_id": tables.labels(place, [r.station.station_id for r in receivers]),
            "rule_id": tables.labels(place, [r.rule.id for r in receivers]),
            "criterion": tables.labels(place, [c.name for c in criteria]),
            "verdict": tables.labels(found["verdict"], tables.VERDICTS),
            "unit": tables.labels(place, [c.unit for c in criteria]),
            "source": tables.labels(place, [c.source for c in criteria]),
            "assumptions": self._assumptions(found["flags"], emitters.notes.codes[emitter], place, receivers),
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

    def _assumptions(self, flags: Integers, notes: Integers, place: Indices, receivers: Sequence[Receiver]) -> pa.Array:
        """Those of the engine, of the row and of the station."""
        of_stations = list(dict.fromkeys(receiver.station.assumptions for receiver in receivers))
        station = np.array([of_stations.index(receiver.station.assumptions) for receiver in receivers])[place]
        keys = (notes.astype(np.int64) * len(of_stations) + station) << len(ASSUMPTIONS) | flags
        keys, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
        texts = []
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            note, of_station = divmod(key >> len(ASSUMPTIONS), len(of_stations))
            words = [name for bit, name in enumerate(ASSUMPTIONS) if key >> bit & 1]
            words += [*self._emitters.notes.texts[note].split(";"), *of_stations[of_station]]
            distinct = dict.fromkeys(filter(None, words), count)
            self.assumptions.update(distinct)
            texts.append(";".join(distinct) or None)
        return tables.labels(inverse, texts)

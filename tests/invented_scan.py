"""Invented scan results, for testing what reads them without running the engine."""

from collections import Counter
from dataclasses import dataclass

import pyarrow as pa

from checker.engine.results.tables import ASSIGNMENTS, FINDINGS, STATIONS, VERDICTS
from checker.output.folder import write_output
from checker.output.stored import STATION_CHANGES
from checker.reports.builtin import register_writers

WRITERS = {writer.name: writer for writer in register_writers()}
HOSTILE = ["007", "=1+1", "'=1+1", "-5", "@A1", "<b>&\"x'</b>", "</script><!--", "<r>&</r>", "a,b\nc", "Zoë 東", "{=1}"]


@dataclass
class Scan:
    summary: dict
    tables: dict

    @property
    def table_names(self):
        return tuple(self.tables)

    def batches(self, name):
        table = self.tables[name]
        return iter(table.to_batches(max(3, table.num_rows // 16)) or [pa.RecordBatch.from_pylist([], table.schema)])

    def write(self, folder, formats="csv", inputs=()):
        write_output(self, folder, [WRITERS[name] for name in formats.split(",")], inputs)
        return folder

    def since(self, baseline):
        sums = pa.Table.from_pylist(baseline.compare_sums(self), STATION_CHANGES)
        self.tables["changes"], self.summary["baseline"] = baseline.compare(self, sums)
        self.tables["station_changes"] = sums
        return self

    def waived(self, waivers, as_of):
        self.tables["findings"], self.summary["waivers"] = waivers.apply(self, as_of)
        return self


def row(assignment_id, margin_db=None, verdict=None, **cells):
    """An input row. It has a finding if it has a margin or is unassessed."""
    verdict = verdict or ("violation" if (margin_db or 0) < 0 else "pass")
    return {"assignment_id": assignment_id, "margin_db": margin_db, "verdict": verdict, **cells}


def scan(*rows, stations=("S1",), also=(), sums=()):
    """`also` holds more findings, each with the `row` that it belongs to."""
    rows = [{"row": index + 1, "frequency_mhz": 8200.0, **cells} for index, cells in enumerate(rows)]
    listed = [cells for cells in rows if cells["margin_db"] is not None or cells["verdict"] == "unassessed"]
    findings = [_finding(cells) for cells in (*listed, *also)]
    where = {"station_id": "S1", "rule_id": "rule", "criterion": "long-term"}
    sums = [{**where, "verdict": "pass", "sources": 1, "unassessed": 0, **cells} for cells in sums]
    tables = {
        "assignments": pa.Table.from_pylist([{**where, **cells} for cells in rows], ASSIGNMENTS),
        "findings": pa.Table.from_pylist(findings, FINDINGS),
        "stations": pa.Table.from_pylist(sums, STATIONS),
    }
    return Scan(summary(Counter(cells["verdict"] for cells in rows), stations), tables)


def summary(counts, stations):
    options = {"terrain": None, "zone": "auto", "assume": {}, "all_pairs": False, "screening": True, "reserve_db": 0}
    rows = sum(counts.values())
    source = {"role": "assignments", "name": "register.csv", "format": "csv", "sha256": "0" * 64, "rows": rows}
    return {
        "format_version": 1,
        "versions": {"spectrum-checker": "1"},
        "plugins": [],
        "as_of": "2026-12-01",
        "options": {**options, "existing": False, "delta_n": 45, "n0": 325, "models": []},
        "inputs": [{**source, "unused_columns": []}],
        "rule_files": [{"name": "rules.yaml", "sha256": "1" * 64}],
        "replaced_rules": {},
        "rows": rows,
        "verdicts": {verdict: counts.get(verdict, 0) for verdict in VERDICTS},
        "station_verdicts": {},
        "pairs": {"total": rows, "on_ground": rows, "computed": rows},
        "pulsed_in_rnss_bands": 0,
        "assumptions": {"no-terrain": rows},
        "missing_tiles": [],
        "warnings": [],
        "receivers": [_receiver(name, index) for index, name in enumerate(stations)],
        "waivers": None,
        "baseline": None,
        "exit_status": 0,
    }


def _receiver(station_id, index):
    criterion = {"criterion": "long-term", "source": "Invented", "unit": "dBW", "time_base": "reception"}
    return {
        **{"station_id": station_id, "station_type": "dish", "rule_id": "rule", "platform": "ground"},
        **{"pointing": "leo", "latitude_deg": 52.0 + index % 7, "longitude_deg": 4.0 + index % 11, "gain_dbi": 50},
        **{"range_low_mhz": 8025, "range_high_mhz": 8400, "sharing": "aggregate"},
        "criteria": [{**criterion, "reference_bandwidth_khz": 1e4, "points": [{"percent": 20, "limit_db": -145}]}],
    }


def _finding(cells):
    finding = {
        **{"station_id": "S1", "rule_id": "rule", "criterion": "long-term", "source": "Invented", "unit": "dBW"},
        **{"limit_db": -145.0, "percent": 20.0, "reference_bandwidth_khz": 1e4, "assumptions": "no-terrain"},
        **{"overlap_low_mhz": 8195.0, "overlap_high_mhz": 8205.0, "latitude_deg": 52.2, "longitude_deg": 4.6},
    }
    if (margin := cells["margin_db"]) is not None:
        finding |= {"level_db": -145 - margin, "max_eirp_dbw": 40 + margin, "distance_km": 46.0, "eirp_dbw": 40.0}
        finding |= {"bandwidth_db": -3.0, "tx_pattern_db": -20.0, "path_loss_db": 152 + margin, "rx_gain_dbi": -10.0}
        finding["curve_db"] = [-145 - margin + rise for rise in (30, 25, 18, 9, 5, 2, 0, float("nan"))]
    return finding | cells

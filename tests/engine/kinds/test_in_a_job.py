"""Findings that have no station, with waivers, in a database and on a cluster. All inputs are invented."""

import json
import sqlite3
from contextlib import closing

import pytest

from checker.api.result import deliver
from tests.engine.kinds.invented_rules import rule, rule_file
from tests.scans import SONDE, ground, satellite, scan, table

ORBIT = {"altitude_km": 700, "inclination_deg": 98, "gain_dbi": 6}
ROWS = [
    ground("WIDE", frequency_mhz=505, bandwidth_khz=100, licence="L-1", licensee="Invented Water"),
    satellite("IMAGER", frequency_mhz=8200, bandwidth_khz=40_000, eirp_dbw=30, **ORBIT, licensee="Invented Space"),
    ground("PLANE", frequency_mhz=505, platform="air"),
]
NO_EIRP = satellite("UNKNOWN", frequency_mhz=8200, eirp_dbw=None, **ORBIT)


@pytest.fixture
def rules(tmp_path):
    width, no_aircraft = {"column": "bandwidth_khz", "at_most": 60}, {"forbidden": True, "interferers": ["air"]}
    pfd = {"reference_bandwidth_khz": 4, "mask": [[0, -140]]}
    return rule_file(
        tmp_path, rule(width, no_aircraft, band=(500, 510)), rule(pfd, kind="surface-pfd", band=(8025, 8400), id="pfd")
    )


def waivers(*entries):
    return table([{"reason": "agreed", **entry} for entry in entries])


@pytest.mark.parametrize(
    ("entry", "waived"),
    [
        ({"assignment_id": "PLANE"}, ["PLANE"]),
        ({"licence": "L-1"}, ["WIDE"]),
        ({"licensee": "invented space"}, ["IMAGER"]),
        ({"assignment_id": "IMAGER", "station_id": "S"}, []),
        ({"assignment_id": "IMAGER", "expires": "2020-01-31"}, []),
    ],
)
def test_a_waiver_covers_only_what_it_names(rules, entry, waived):
    result = scan(ROWS, [SONDE], rules=rules, waivers=waivers(entry))
    assert result.findings.dropna(subset="waiver").assignment_id.tolist() == waived
    assert result.exit_status == 1


@pytest.mark.parametrize(("rows", "status"), [(ROWS, 0), ([*ROWS, NO_EIRP], 3)])
def test_waivers_clear_every_finding_but_an_unassessed_one(rules, rows, status):
    every = waivers(*({"assignment_id": row["assignment_id"]} for row in rows))
    assert scan(rows, None, rules=rules, waivers=every).exit_status == status


def test_a_database_has_null_for_the_station_and_for_a_margin_that_is_not_in_db(rules, tmp_path):
    result = scan([*ROWS, NO_EIRP], None, rules=rules, waivers=waivers({"licence": "L-1"}))
    deliver(result, tmp_path / "out", "csv", str(tmp_path / "out.db"))
    columns = "assignment_id, station_id, verdict, level_db, limit_db, margin_db, waiver"
    with closing(sqlite3.connect(tmp_path / "out.db")) as database:
        assert database.execute(f"SELECT {columns} FROM spectrum_checker_findings").fetchall() == [
            ("WIDE", None, "violation", 100, 60, None, "agreed"),
            ("IMAGER", None, "violation", -137.89, -140, -2.11, None),  # 30 dBW - 40 dB - 10 log10(4π (700 km)²)
            ("PLANE", None, "violation", None, None, None, None),
            ("UNKNOWN", None, "unassessed", None, -140, None, None),
        ]
        ((summary,),) = database.execute("SELECT summary FROM spectrum_checker_summary")
    assert [each["rule_id"] for each in json.loads(summary)["stationless_rules"]] == ["decree", "pfd"]


def test_a_cluster_gives_the_same_findings(rules):
    distributed = pytest.importorskip("distributed")
    rows = [*ROWS, ground("NEAR"), NO_EIRP]
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        shared = scan(rows, [SONDE], rules=rules, scheduler=cluster.scheduler_address)
    alone = scan(rows, [SONDE], rules=rules)
    assert shared.assignments.verdict.tolist() == ["violation"] * 4 + ["unassessed"]
    assert shared.findings.to_csv() == alone.findings.to_csv()
    assert shared.assignments.to_csv() == alone.assignments.to_csv()

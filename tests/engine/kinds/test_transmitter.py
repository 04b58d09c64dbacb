import re

import numpy as np
import pytest

import checker
from tests.engine.kinds.invented_rules import rule, rule_file
from tests.scans import SONDE, finding, ground, scan, table, verdicts

CAP = {"column": "eirp_dbw", "at_most": 22}
DENSITY = {"column": "eirp_dbw", "at_most": 7, "reference_bandwidth_khz": 4}
EDGES = {"frequency_mhz": None, "frequency_low_mhz": 404.9, "frequency_high_mhz": 405.1}
SEVERAL = {"bandwidth_khz": None, "emission": "16K0F3E 200KF3E"}


def row(**changes):
    return ground(**{"frequency_mhz": 405, "bandwidth_khz": 40, "eirp_dbw": 10, **changes})


@pytest.mark.parametrize(
    ("criterion", "changes", "verdict", "margin_db"),
    [
        (CAP, {"eirp_dbw": 25}, "violation", -3),
        (CAP, {"eirp_dbw": 22}, "pass", 0),
        (CAP, {"eirp_dbw": 22.001}, "violation", -0.01),
        (CAP, {"eirp_dbw": 20, "count": 100}, "pass", 2),
        (CAP, {"eirp_dbw": None}, "unassessed", None),
        (CAP, {"eirp_dbw": "loud"}, "invalid", None),
        (CAP, {"eirp_dbw": 25, "status": "cancelled"}, "not-applicable", None),
        (CAP, {"eirp_dbw": 25, "frequency_mhz": 406.02}, "not-applicable", None),
        (CAP, {"eirp_dbw": 25, "frequency_mhz": 406.019}, "violation", -3),
        (CAP, {"frequency_mhz": 406.01, "bandwidth_khz": None}, "unassessed", None),
        (CAP | {"interferers": ["air"]}, {"eirp_dbw": 25}, "not-applicable", None),
        (CAP | {"if_exceeded": "study"}, {"eirp_dbw": 25}, "study", -3),
        (CAP | {"meant_for_services": ["EESS"]}, {"eirp_dbw": 25, "service": "fixed"}, "study", -3),
        (CAP | {"meant_for_services": ["EESS"]}, {"eirp_dbw": 25}, "violation", -3),
        (CAP | {"column": "erp_dbw"}, {"eirp_dbw": 25}, "violation", -0.85),
        (DENSITY, {"eirp_dbw": 25}, "violation", -8),
        (DENSITY, {"bandwidth_khz": 2}, "violation", -3),
        (DENSITY, {"frequency_mhz": 406.0196, "eirp_dbw": 25}, "pass", 2),  # 0.4 kHz of 40 is in the band
        (DENSITY, {"bandwidth_khz": None}, "study", -3),
        (DENSITY, {"bandwidth_khz": 0}, "violation", -3),
        (DENSITY, {**EDGES, "eirp_dbw": 25}, "study", -8),
        ({**DENSITY, "at_most": 30, "at_least": 5}, {"bandwidth_khz": None}, "unassessed", None),
        ({"column": "gain_dbi", "at_least": 12}, {"gain_dbi": 9}, "violation", -3),
        ({"column": "height_m", "at_least": 5, "at_most": 20}, {}, "violation", None),
        ({"column": "height_m", "at_least": 5, "at_most": 30}, {}, "pass", None),
        ({"column": "bandwidth_khz", "at_most": 60}, {**EDGES, "bandwidth_khz": None}, "violation", None),
        ({"column": "bandwidth_khz", "at_most": 60}, SEVERAL, "violation", None),
        ({"column": "bandwidth_khz", "at_least": 20, "at_most": 300}, SEVERAL, "violation", None),
        ({"column": "bandwidth_khz", "at_least": 16, "at_most": 200}, SEVERAL, "pass", None),
        ({"column": "bandwidth_khz", "at_most": 60}, {"emission": "200KF3E"}, "pass", None),  # only a label
        ({"column": "frequency_mhz", "at_most": 405.05}, EDGES, "study", None),
        ({"column": "frequency_mhz", "at_least": 404.95}, EDGES, "study", None),
        ({"column": "frequency_mhz", "at_most": 404.95}, EDGES, "violation", None),
        ({"column": "frequency_mhz", "at_least": 404.92, "at_most": 405.08}, EDGES, "pass", None),
        ({"column": "frequency_mhz", "at_most": 405}, {**EDGES, "bandwidth_khz": None}, "pass", None),
        ({"column": "frequency_mhz", "at_most": 405}, {}, "pass", None),
        ({"column": "frequency_high_mhz", "at_most": 405.01}, {}, "violation", None),
        ({"forbidden": True, "interferers": ["air"]}, {"platform": "air", "eirp_dbw": None}, "violation", None),
    ],
)
def test_verdict_and_margin(tmp_path, criterion, changes, verdict, margin_db):
    (found,) = scan([row(**changes)], None, rules=rule_file(tmp_path, rule(criterion))).assignments.itertuples()
    assert found.verdict == verdict
    assert np.isnan(found.margin_db) if margin_db is None else found.margin_db == margin_db


def test_a_finding_gives_its_value_limit_and_source(tmp_path):
    rules = rule_file(tmp_path, rule(DENSITY, {"column": "bandwidth_khz", "at_most": 60}))
    result = scan([row(bandwidth_khz=400) | {"name": "Meter"}, row(eirp_dbw=None)], None, rules=rules)
    width, lacking = finding(result, "c1"), finding(result, "c0", row=2)
    assert (width.level_db, width.limit_db, width.unit, width.name) == (400, 60, "kHz", "Meter")
    assert (width.source, lacking.max_eirp_dbw) == ("Invented Decree", 17)
    assert result.findings.station_id.isna().all()
    assert result.assignments.reason.tolist() == [
        "fails c1 of decree: bandwidth_khz must be at most 60",
        "eirp_dbw is missing",
    ]
    assert result.exit_status == 1


def test_a_far_pass_is_listed_only_with_all_pairs(tmp_path):
    rules = rule_file(tmp_path, rule(CAP, {"column": "height_m", "at_most": 31}))
    assert [len(scan([row()], None, rules=rules, all_pairs=each).findings) for each in (False, True)] == [0, 2]


def test_a_row_takes_the_worst_of_stations_and_rules(tmp_path):
    rules = rule_file(tmp_path, rule({"column": "height_m", "at_most": 50, "if_exceeded": "study"}))
    rows = [row(height_m=60), row(height_m=60, eirp_dbw=-120), row(height_m=None, eirp_dbw=-120), row(eirp_dbw=-120)]
    result = scan(rows, [SONDE], rules=rules)
    assert verdicts(result) == ["violation", "study", "unassessed", "pass"]
    assert result.assignments.rule_id[:3].tolist() == ["rs1263-navaid-omni", "decree", "decree"]


def test_many_batches_agree_with_a_plain_loop(tmp_path):
    rng = np.random.default_rng(1)
    rows = [
        row(frequency_mhz=int(rng.integers(402, 409)), eirp_dbw=int(rng.integers(15, 30)), height_m=int(height))
        for height in rng.integers(10, 60, 300)
    ]
    rules = rule_file(tmp_path, rule(CAP, {"column": "height_m", "at_most": 40, "if_exceeded": "study"}))
    result = checker.scan([table(rows[start : start + 70]) for start in range(0, 300, 70)], rules=rules)

    def expected(cells):
        if not 404 <= cells["frequency_mhz"] <= 406:
            return "not-applicable"
        return "violation" if cells["eirp_dbw"] > 22 else "study" if cells["height_m"] > 40 else "pass"

    assert verdicts(result) == list(map(expected, rows))
    caps = result.findings.query("criterion == 'c0'")
    assert caps.level_db.tolist() == [rows[number - 1]["eirp_dbw"] for number in caps.row]


def test_a_coordinator_checks_the_candidate_and_not_the_register(tmp_path):
    coordinator = checker.Coordinator(table([row(eirp_dbw=30)]), None, rules=rule_file(tmp_path, rule(CAP)))
    assert [verdicts(coordinator.check(row(eirp_dbw=dbw))) for dbw in (10, 25)] == [["pass"], ["violation"]]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (rule({"column": "eirp_dbw", "at_mots": 1}), "key 'at_mots': unknown key; the nearest is 'at_most'"),
        (rule({"column": "licensee", "at_most": 1}), "key 'column': 'licensee' is not one of"),
        (rule({"column": "eirp_dbw"}), "needs `column` with `at_most` or `at_least`"),
        (rule({"forbidden": False}), "needs `column` with `at_most` or `at_least`"),
        (rule(CAP | {"forbidden": True}), "takes no `column`"),
        (rule(CAP | {"at_least": 30}), "nothing could pass"),
        (rule(DENSITY | {"column": "height_m"}), "is only for the columns"),
        (rule(CAP, kind="transmiter"), "key 'kind': no loaded plugin has the kind 'transmiter'; the nearest is"),
        (rule(CAP, sharing="aggregate"), "key 'sharing': unknown key"),
        (rule(CAP, band=(406, 404)), "key 'band_high_mhz': it must be above"),
    ],
)
def test_a_mistake_in_a_rule_is_named(tmp_path, entry, message):
    with pytest.raises(checker.CheckerError, match=rf"decree.yaml, line \d+.*{re.escape(message)}"):
        scan([row()], None, rules=rule_file(tmp_path, entry))

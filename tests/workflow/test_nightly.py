"""One night after another, with the real engine. All inputs are invented."""

import json
import math
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pyarrow.parquet as pq
import pytest

import checker
from checker.api import replay
from checker.api.result import deliver
from checker.resources import data_folder
from checker.sources.formats.layout import marked_incomplete
from tests.scans import SITE, ground, saved, scan, table

SCHEMA = json.loads((data_folder("schemas") / "summary.schema.json").read_text())
SONDE = {"station_id": "S", "station_type": "invented", **SITE}
RULES = """
version: 1
rules:
  - {id: invented, source: Invented, station_type: invented, band_low_mhz: 402, band_high_mhz: 406, gain_dbi: 0,
     pointing: omni, sharing: aggregate,
     criteria: [{name: long-term, level: -156, unit: dBW, reference_bandwidth_khz: 300, percent: 20, time_base: all}]}
  - {id: width, kind: transmitter, source: Invented, band_low_mhz: 500, band_high_mhz: 510,
     criteria: [{name: width, column: bandwidth_khz, at_most: 60},
                {name: no-aircraft, forbidden: true, interferers: [air]}]}
"""
TAXIS = [ground(f"TAXI-{number}", frequency_mhz=150) for number in range(20)]


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    (path := tmp_path_factory.mktemp("rules") / "rules.yaml").write_text(RULES)
    return path


@pytest.fixture
def night(tmp_path, rules):
    """Scans files, against the last night's output if there is one, and replaces that output."""
    out = tmp_path / "out"

    def run(rows, *, waivers=None, existing=None, stations=(SONDE,), file="register.csv", **options):
        for name, given in (("waivers", waivers), ("existing", existing)):
            options[name] = given and saved(tmp_path / f"{name}.csv", given)
        register = [saved(tmp_path / file, rows), *options.pop("more", ())]
        options |= {"zone": "inland", "jobs": 1, "rules": rules, "baseline": out if out.exists() else None}
        result = checker.scan(register, saved(tmp_path / "stations.csv", stations), **options)
        result.write(out, "csv,junit")
        summary = json.loads((out / "summary.json").read_text())
        jsonschema.validate(summary, SCHEMA)
        totals = ElementTree.parse(out / "junit.xml").getroot().attrib
        assert result.exit_status == (1 if int(totals["failures"]) else 3 if int(totals["errors"]) else 0)
        return result

    return run


@pytest.fixture(scope="module")
def using(rules):
    """A transmitter that uses this share of the station's long-term limit. Equal paths make the shares add up."""
    (allowed_dbw,) = scan([ground()], [SONDE], rules=rules).findings.max_eirp_dbw
    return lambda name, share, **more: ground(name, eirp_dbw=allowed_dbw + 10 * math.log10(share), **more)


def sums(result):
    return result.station_changes.change.tolist()


def waiver(**cells):
    return [{"reason": "agreed", **cells}]


@pytest.mark.parametrize(
    ("before", "now", "change", "status"),
    [
        ((0.95, 0.1), (0.95, 0.1, 0.8), ["worse"], 1),
        ((0.95, 0.1), (0.95, 0.1, 0.1), [], 0),  # 0.4 dB more
        ((0.1, 0.1), (0.1, 0.1, 0.7), [], 0),
        ((0.95, 0.8), (0.95, 0.1), ["better"], 0),
        ((0.95, 0.8), (0.5, 0.1), ["resolved"], 0),
    ],
)
def test_a_sum_is_compared_though_no_finding_is_new(night, using, before, now, change, status):
    night([using(f"A{index}", share) for index, share in enumerate(before)])
    result = night([using(f"A{index}", share) for index, share in enumerate(now)])
    assert not set(result.changes.change) & {"new", "worse"}
    assert (sums(result), result.exit_status) == (change, status)


def test_a_worse_sum_is_in_every_format(night, using, tmp_path):
    night([using("A", 0.95), using("B", 0.1)])
    result = night([using("A", 0.95), using("B", 0.1), using("C", 0.8)])
    change = result.station_changes.iloc[0]
    assert (change.previous_margin_db, change.margin_db) == pytest.approx((-0.21, -2.67), abs=0.03)  # 1.05, 1.85
    out = tmp_path / "all"
    deliver(result, out, "csv,parquet,xlsx,geojson,html", str(tmp_path / "a.db"))
    assert '"worse"' in (out / "station_changes.csv").read_text()
    assert "worse" in pq.read_table(out / "station_changes.parquet")["change"].to_pylist()
    assert openpyxl.load_workbook(out / "results.xlsx")["station_changes"]["D2"].value == "worse"
    last = json.loads((out / "findings.geojson").read_text())["features"][-1]
    assert (last["properties"]["kind"], last["geometry"]["coordinates"]) == ("station_change", [5, 52])
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        assert ("worse",) in database.execute("SELECT change FROM spectrum_checker_station_changes").fetchall()


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [
        ({"WAIVED": 0.9}, {"WAIVED": 0.9, "NEW": 0.8}, 1),  # the newcomer breaks the sum, but the waived row is named
        ({"WAIVED": 3}, {"WAIVED": 3, "NEW": 0.8}, 1),
        ({"WAIVED": 0.9}, {"WAIVED": 30, "NEW": 0.8}, 1),  # a louder waived row does not hide the newcomer
        ({"WAIVED": 0.1, "OLD": 0.5}, {"WAIVED": 30, "OLD": 0.5}, 0),
        ({"OLD": 0.5}, {"WAIVED": 0.9, "OLD": 0.5}, 0),
        ({"WAIVED": 0.1, "OLD": 0.5}, {"WAIVED": 30, "OLD": 0.5, "NEW": 0.2}, 0),
    ],
)
@pytest.mark.parametrize("column", ["assignment_id", "licensee"])
def test_a_waiver_covers_only_its_own_rows_share_of_a_sum(night, using, before, now, status, column):
    for shares in (before, now):
        rows = [using(name, share, licensee=name) for name, share in shares.items()]
        result = night(rows, waivers=waiver(**{column: "WAIVED"}))
    assert sums(result) in (["new"], ["worse"])
    assert result.exit_status == status


def test_a_waiver_on_the_newcomer_covers_the_sum_and_counts_as_applied(night, using):
    old = [using("A", 0.95), using("B", 0.1)]
    night(old)
    result = night([*old, using("C", 0.8)], waivers=waiver(assignment_id="C", station_id="S"))
    assert (result.exit_status, set(result.station_changes.waiver)) == (0, {"agreed"})
    assert result.summary["waivers"]["unused"] == []


def test_a_waiver_at_another_station_does_not_cover_the_sum(night, using):
    old = [using("A", 0.95), using("B", 0.1)]
    night(old)
    assert night([*old, using("C", 0.8)], waivers=waiver(assignment_id="C", station_id="T")).exit_status == 1


def test_a_waived_row_is_covered_at_a_new_station_and_at_a_changed_one(night, using):
    rows, waivers = [using("WAIVED", 5)], waiver(assignment_id="WAIVED")
    night(rows, waivers=waivers)
    result = night(rows, waivers=waivers, stations=[SONDE | {"latitude_deg": 52.01}, SONDE | {"station_id": "T"}])
    assert (sorted(sums(result)), result.exit_status) == (["new", "worse"], 0)


@pytest.mark.parametrize(
    ("cells", "waived"),
    [
        ({"licence": "L1"}, ["A", "B", "L1"]),
        ({"Licence No": "L1"}, ["A", "B", "L1"]),
        ({"licensee": "ÉTOILE"}, ["A", "C"]),
        ({"assignment_id": "A", "licence": "L1", "licensee": "another spelling"}, ["A"]),
        ({"licence": "L2", "licensee": "Étoile"}, ["C"]),
    ],
)
def test_a_waiver_names_a_row_a_licence_or_a_licensee(night, cells, waived):
    owners = [("A", "L1", "Étoile"), ("B", "L1", None), ("C", "L2", "Étoile"), ("L1", None, "Other")]
    rows = [ground(name, eirp_dbw=0, licence=licence, licensee=owner) for name, licence, owner in owners]
    findings = night(rows, waivers=waiver(**cells)).findings
    assert sorted(set(findings[findings.waiver.notna()].assignment_id)) == waived
    assert list(findings).index("waiver") == list(findings).index("noise_dbw") + 1


def test_a_waiver_that_seems_to_name_a_criterion_is_said_to_cover_them_all(night):
    result = night([ground(eirp_dbw=0)], waivers=waiver(assignment_id="A", criterion="short-term"))
    assert result.findings.waiver.tolist() == ["agreed"]
    assert any("'criterion' of waivers.csv does not narrow" in warning for warning in result.summary["warnings"])


def test_a_waiver_that_names_nothing_is_refused(night):
    with pytest.raises(checker.CheckerError, match="row 1: a waiver needs"):
        night([ground()], waivers=waiver(station_id="S"))


@pytest.mark.parametrize("damage", [{"options": None}, {"inputs": [{}]}, {"receivers": 3}, {"baseline": [1]}])
def test_a_baseline_with_an_edited_summary_is_named(night, tmp_path, damage):
    night(TAXIS)
    path = tmp_path / "out/summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(checker.CheckerError, match=r"The baseline .*out is damaged"):
        night(TAXIS)


def test_a_cut_export_gives_3_until_it_is_whole_or_accepted(night):
    night([*TAXIS, ground("LOUD", eirp_dbw=0)])
    cut = night(TAXIS[:3], file="tuesday.csv")
    assert (cut.exit_status, {*cut.changes.change, *cut.station_changes.change}) == (3, {"unassessed"})
    assert "from 21 rows to 3" in cut.summary["incomplete"][0]
    assert [night(TAXIS[:count]).exit_status for count in (3, 18, 19, 18)] == [3, 3, 0, 0]
    assert night(TAXIS[:3], accept_shrinkage=True).exit_status == 0
    assert night(TAXIS[:3]).exit_status == 0


def test_one_small_file_among_several_may_be_the_one_that_was_cut(night, tmp_path):
    more = [saved(tmp_path / "large.csv", TAXIS * 5)]
    assert [night(TAXIS[:count], more=more).exit_status for count in (5, 1, 1)] == [0, 3, 3]


def test_the_existing_register_may_be_the_one_that_was_cut(night):
    assert [night(TAXIS[:1], existing=TAXIS[:count]).exit_status for count in (20, 2)] == [0, 3]


GAPS = [ground("NO-EIRP", eirp_dbw=None), ground("TYPO", latitude_deg=521.4), ground("QUIET", eirp_dbw=-120)]


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        (GAPS, 0),
        ([*TAXIS, *GAPS[::-1]], 0),
        ([*GAPS, GAPS[0]], 3),
        ([*GAPS, ground("OTHER", eirp_dbw=None)], 3),
        ([GAPS[0], ground("TYPO", eirp_dbw="x"), GAPS[2]], 3),
        ([*GAPS, ground("LOUD", eirp_dbw=0)], 1),
    ],
    ids=["the same", "moved", "twice", "another row", "another reason", "a violation"],
)
def test_only_the_gaps_that_the_baseline_had_are_accepted(night, rows, status):
    assert night(GAPS, accept_known_gaps=True).exit_status == 3
    result = night(rows, file="tuesday.csv", accept_known_gaps=True)
    assert result.exit_status == status
    assert result.assignments.gap.tolist().count("new") == result.summary["baseline"]["gaps"]["new"] == (status == 3)
    assert night(rows).exit_status == 3


@pytest.mark.parametrize(("share", "status"), [(0.5, 3), (0.03, 3), (0.02, 0)])  # 15.2 and 17.0 dB of margin
def test_an_existing_row_with_no_frequency_matters_unless_the_candidate_is_negligible(night, using, share, status):
    existing = [using("OLD", 0.3), ground("BROKEN", frequency_mhz="4O3")]
    assert night([using("NEW", share)], existing=existing).exit_status == status
    assert night([using("NEW", share)], existing=existing, accept_known_gaps=True).exit_status == 0


def wide(bandwidth_khz, **more):
    return ground("WIDE", frequency_mhz=505, bandwidth_khz=bandwidth_khz, **more)


def test_a_finding_with_no_station_and_no_margin_is_followed_from_night_to_night(night):
    night([wide(50)])
    results = [night([wide(bandwidth_khz)]) for bandwidth_khz in (70, 70, 200, 100, 50)]
    expected = [(["new"], 1), ([], 0), (["worse"], 1), (["better"], 0), (["resolved"], 0)]
    assert [(result.changes.change.tolist(), result.exit_status) for result in results] == expected


@pytest.mark.parametrize(("station_id", "status"), [(None, 0), ("S", 1)])
def test_only_a_waiver_for_every_station_covers_a_finding_with_none(night, station_id, status):
    assert night([wide(70)], waivers=waiver(assignment_id="WIDE", station_id=station_id)).exit_status == status


def test_a_finding_with_no_station_is_in_every_format(night, tmp_path):
    deliver(night([wide(70, platform="air")]), tmp_path / "all", "parquet,xlsx,geojson,junit", str(tmp_path / "a.db"))
    features = [each["properties"] for each in json.loads((tmp_path / "all/findings.geojson").read_text())["features"]]
    assert [(each["kind"], each["station_id"]) for each in features] == [("station", "S"), *[("finding", None)] * 2]
    assert 'message="violation (width, ' in (tmp_path / "all/junit.xml").read_text()
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        assert database.execute("SELECT station_id FROM spectrum_checker_findings").fetchall() == [(None,)] * 2


@pytest.mark.parametrize("rule", ["width", "invented"])
def test_what_an_ignored_rule_had_found_is_not_resolved(night, tmp_path, rule):
    rows = [wide(70), ground(eirp_dbw=0)]
    night(rows)
    result = night(rows, ignore=rule)
    assert (set(zip(result.changes.rule_id, result.changes.change, strict=True)), result.exit_status) == (
        {(rule, "unassessed")},
        3,
    )
    assert f"The option ignore differs from the baseline's: it is {rule}," in " ".join(
        result.summary["baseline"]["differences"]
    )
    assert replay.read(tmp_path / "out")[0].rules.choice.ignore == (rule,)


def test_the_schema_describes_every_key_of_the_summary(night):
    night(GAPS)
    summary = night(GAPS).summary
    assert {*summary, "written_by", "files"} == set(SCHEMA["properties"])
    for key in ("options", "baseline"):
        assert set(summary[key]) == set(SCHEMA["properties"][key]["properties"])


def test_one_page_of_a_list_is_never_green_and_resolves_nothing(night, rules, tmp_path):
    night([ground("LOUD", eirp_dbw=0)])
    page = marked_incomplete(table(TAXIS).to_batches()[0])
    accepted = {"accept_known_gaps": True, "accept_shrinkage": True}
    result = checker.scan(page, table([SONDE]), rules=rules, baseline=tmp_path / "out", **accepted)
    assert (result.exit_status, result.changes.change.tolist()) == (3, ["unassessed"])

import json
import re
import shutil

import jsonschema
import pytest
from typer.testing import CliRunner

from checker import CheckerError
from checker.api.answers import read_channels
from checker.api.explanation import answers
from checker.cli import app
from checker.resources import data_folder
from tests.scans import SITE, SONDE, finding, ground, satellite, scan, table, verdicts


def explained(folder, name):
    return "\n".join(text for answer in answers(folder, name) for text in answer.paragraphs())


@pytest.mark.parametrize(("margin_db", "verdict"), [(-9, "violation"), (0.5, "contributes")])
def test_each_remedy_passes_in_a_new_scan_and_a_little_less_does_not(tmp_path, margin_db, verdict):
    row, other = ground("=A", latitude_deg=52.32), ground("B", latitude_deg=52.32)
    allowed_dbw = scan([row], [SONDE], all_pairs=True).assignments.max_eirp_dbw[0]
    row["eirp_dbw"], other["eirp_dbw"] = allowed_dbw - margin_db, allowed_dbw - 4
    result = scan([row, other], [SONDE])
    assert verdicts(result)[0] == verdict
    result.write(tmp_path / "out")
    text = explained(tmp_path / "out", "=A")

    def passes(**change):
        return verdicts(scan([row | change, other], [SONDE], unwanted_emissions=True))[0] in ("pass", "not-applicable")

    eirp = float(re.search(r"EIRP: at most (\S+) dBW", text)[1])
    assert passes(eirp_dbw=eirp) and not passes(eirp_dbw=eirp + 0.11)
    mhz = float(re.search(r"Frequency: (\S+) MHz", text)[1])
    assert passes(frequency_mhz=mhz) and not passes(frequency_mhz=mhz + (0.002 if mhz < 403 else -0.002))
    latitude = float(re.search(r"bearing \((\S+),", text)[1])
    assert passes(latitude_deg=latitude) and not passes(latitude_deg=52 + (latitude - 52) / 1.02)


def test_the_budget_needs_only_the_folder(tmp_path):
    result = scan([ground(eirp_dbw=0, height_m=None), satellite("B", altitude_km=500, inclination_deg=97)], [SONDE])
    result.write(tmp_path / "out", "parquet")
    moved = shutil.move(tmp_path / "out", tmp_path / "moved")
    text = explained(moved, "A")
    for part in ("RS.1263-1 Table 1", "P.452-18", "height-assumed", f"{finding(result, 'long-term').level_db:+.2f}"):
        assert part in text
    assert "to or from space" in explained(moved, "B")
    shutil.rmtree(moved / "replay")
    assert "Remedies cannot be checked" in explained(moved, "A")
    with pytest.raises(CheckerError, match="'C'"):
        explained(moved, "C")


def explain(*words):
    return CliRunner().invoke(app, ["explain", *map(str, words)], catch_exceptions=False).stdout


def test_rows_are_found_by_name_or_licence_but_an_id_comes_first(tmp_path):
    rows = [ground("A", licence="L1") | {"name": "North Mast"}, ground("B", licence="L1") | {"name": "A"}, ground("C")]
    scan(rows, [SONDE]).write(tmp_path, "csv")

    def found(text, **options):
        return [answer.row["assignment_id"] for answer in answers(tmp_path, text, **options)]

    assert (found("A"), found("L1"), found("north mast"), found("L1", row=2)) == (["A"], ["A", "B"], ["A"], ["B"])
    with pytest.raises(CheckerError, match="Similar ones: 'North Mast'"):
        found("north")
    with pytest.raises(CheckerError, match="Row 3"):
        found("L1", row=3)


def test_a_candidate_is_told_of_its_own_window(tmp_path):
    allowed_dbw = scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]
    existing = [ground("FAR", frequency_mhz=405, eirp_dbw=allowed_dbw + 23), ground("NEAR", eirp_dbw=allowed_dbw - 1)]
    result = scan([ground(eirp_dbw=allowed_dbw - 1)], [SONDE], existing=table(existing))
    assert result.stations.margin_db.min() == pytest.approx(-23, abs=0.1)
    result.write(tmp_path, "csv")
    (answer,) = answers(tmp_path, "A")
    worst = min(answer.as_json()["sums"], key=lambda row: row["margin_db"])
    assert worst["margin_db"] == pytest.approx(1 - 3.01, abs=0.03)  # two equal sources, each 1 dB below the limit
    assert worst["window_mhz"] == pytest.approx(403, abs=0.15)
    assert f"{-worst['margin_db']:.2f} dB above the limit" in " ".join(explained(tmp_path, "A").split())


def test_noise_is_shown_with_its_own_sign(tmp_path):
    station = {"station_id": "E", "station_type": "dcs-earth-460", "gain_dbi": 10, "noise_temperature_k": 290, **SITE}
    row = satellite(frequency_mhz=465, eirp_dbw=30, altitude_km=600, inclination_deg=97)
    result = scan([row], [station | {"gso_longitude_deg": 0}])
    result.write(tmp_path, "csv")
    (noise_dbw,) = {value for value in result.findings.noise_dbw if value}
    assert noise_dbw < -140
    assert float(re.search(r"Noise in .*?\) +(\S+) +dBW", explained(tmp_path, "A"))[1]) == noise_dbw


@pytest.mark.parametrize(("frequency_mhz", "part"), [(406.02, "skirt"), (201.5, "harmonic")])
def test_the_masks_attenuation_is_a_term_of_a_budget_that_adds_up(tmp_path, frequency_mhz, part):
    result = scan([ground(frequency_mhz=frequency_mhz, eirp_dbw=30)], [SONDE], unwanted_emissions=True)
    result.write(tmp_path / "out", "csv")
    text = explain(tmp_path / "out", "A", "--letter", tmp_path / "letter.html")
    terms, level = text.split("= Level")[:2]
    values_db = [float(value) for value in re.findall(r"  ([-+]\d+\.\d\d)  dB", terms)]
    assert sum(values_db) == pytest.approx(float(re.search(r"  ([-+]\S+)  dB", level)[1]), abs=0.03)
    label, value = re.search(r"(Attenuation of .*?)  +(\S+)", terms).groups()
    assert part in label and -float(value) in set(result.findings.mask_db) and float(value) < 0
    assert label in (tmp_path / "letter.html").read_text(encoding="utf-8")


def test_json_follows_its_schema_and_has_the_columns_of_the_findings(tmp_path):
    rows = [ground(eirp_dbw=0), ground(eirp_dbw=None), ground(latitude_deg=99), ground(frequency_mhz=900)]
    result = scan(rows, [SONDE])
    result.write(tmp_path / "out", "parquet")
    (tmp_path / "plan.csv").write_text("Frequency (kHz)\n403500\n407500\n")
    printed = json.loads(explain(tmp_path / "out", "A", "--json", "--channels", tmp_path / "plan.csv"))
    schema = json.loads((data_folder("schemas") / "explanation.schema.json").read_text())
    jsonschema.validate(printed, schema)
    assert [each["verdict"] for each in printed] == ["violation", "unassessed", "invalid", "not-applicable"]
    assert list(printed[0]["findings"][0]) == list(result.findings.columns)
    assert set(result.findings.columns) <= set(schema["$defs"]["Finding"]["properties"])
    assert printed[0]["remedies"][1] | {"change": "frequency_mhz", "value": 407.5} == printed[0]["remedies"][1]
    assert [[remedy["change"] for remedy in each["remedies"]] for each in printed[1:]] == [["eirp_dbw"], [], []]


@pytest.mark.parametrize(("plan", "fault"), [("frequency_mhz\n", "0 channels"), ("frequency_mhz\n40x\n", "row 1")])
def test_a_bad_channel_plan_is_refused(tmp_path, plan, fault):
    (tmp_path / "plan.csv").write_text(plan)
    with pytest.raises(CheckerError, match=fault):
        read_channels(tmp_path / "plan.csv")

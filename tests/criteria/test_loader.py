import csv
import random
import re

import pytest

from checker.criteria.builtin import register_rule_packs
from checker.criteria.derivation import equivalent_pfd, verify
from checker.criteria.loader import load_rules
from checker.criteria.services import service_key
from checker.errors import CheckerError

BUILT_IN = list(register_rule_packs())
RULES = {rule.id: rule for rule in load_rules(BUILT_IN).rules}
OWN = """\
version: 1
rules:
  - id: national
    source: Invented decree
    station_type: leo-8200-a
    band_low_mhz: 8025
    band_high_mhz: 8400
    pointing: leo
    sharing: aggregate
    criteria:
      - name: long-term
        level: -150
        unit: dBW
        reference_bandwidth_khz: 1e4
        percent: 20
        time_base: reception
"""


def load(tmp_path, content):
    path = tmp_path / "own.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_rules([*BUILT_IN, path])


def criterion(rule_id, name):
    return next(item for item in RULES[rule_id].criteria if item.name == name)


def test_the_built_in_rules_are_all_there():
    rules = [rule for rule in RULES.values() if not rule.id.startswith("m1903")]
    names = [item.name for rule in rules for item in rule.criteria]
    assert (len(rules), len(names) - names.count("interpolated"), names.count("interpolated")) == (31, 71, 16)


def test_every_value_equals_the_reference_table(reference_data):
    with open(reference_data / "criteria.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 71
    for row in rows:
        rule, item = RULES[row["rule_id"]], criterion(row["rule_id"], row["criterion"])
        numbers = {name: getattr(rule, name) for name in ("band_low_mhz", "band_high_mhz", "gain_dbi", "altitude_km")}
        numbers |= {name: getattr(item, name) for name in ("reference_bandwidth_khz", "min_elevation_deg")}
        numbers |= {"level": item.points[0].level, "percent": item.points[0].percent}
        assert numbers == {name: float(row[name]) if row[name] else None for name in numbers}
        assert (rule.station_type or "", " ".join(rule.receivers)) == (row["station_type"], row["receiver"])
        assert (rule.pointing, rule.sharing) == (row["pointing"] or "omni", row["sharing"])
        assert (item.source, item.unit, item.time_base) == (row["source"], row["unit"], row["time_base"])
        assert item.interferers == set(row["interferer"].replace("any", "ground air space").split())
        derived = next(check.derived_level for check in verify(rule) if check.criterion == item.name)
        assert derived == (pytest.approx(float(row["derived_level"]), abs=0.056) if row["derived_level"] else None)


def test_interpolation_is_linear_in_the_logarithm_with_the_short_term_elevation():
    item = criterion("sa1026-137-digital-tracking", "interpolated")
    assert [point.percent for point in item.points] == [0.03, 0.1, 0.3, 1, 3, 10]
    assert item.points[3].level == pytest.approx(-133 - 8 * 1.90309 / 3.20412, abs=1e-3)  # log 80 / log 1600
    assert item.min_elevation_deg == 25


def test_ten_printed_levels_differ_from_their_derivation():
    checks = [check for rule in RULES.values() for check in verify(rule)]
    assert [check.agrees for check in checks].count(False) == 10
    assert {check.rule_id for check in checks if check.agrees is False} >= {"sa1026-8200-b", "sa1026-8200-c"}


def test_the_equivalent_pfd_is_annex_2s_and_only_for_low_gain():
    rule, item = RULES["sa1164-401"], criterion("sa1164-401", "long-term-space")
    assert equivalent_pfd(rule, item, 13.8) == pytest.approx(-201.8, abs=0.05)  # SA.1164-4 Table 3
    assert equivalent_pfd(rule, item, 20) is None
    assert equivalent_pfd(RULES["sa1026-400-direct"], criterion("sa1026-400-direct", "long-term"), 0) is None


def test_a_rule_adds_to_a_station_type_unless_it_replaces(tmp_path):
    assert [rule.id for rule in load(tmp_path, OWN).for_station_type("leo-8200-a")] == ["sa1026-8200-a", "national"]
    rules = load(tmp_path, OWN + "    replaces: [sa1026-8200-a]\n")
    assert [rule.id for rule in rules.for_station_type("leo-8200-a")] == ["national"]
    assert rules.replaced == {"sa1026-8200-a": "national"}


@pytest.mark.parametrize(
    "content",
    [
        OWN.encode("utf-8-sig"),
        OWN.encode("utf-16"),
        ("# décret\n" + OWN).replace("\n", "\r\n").encode("cp1252"),
        OWN.replace("-150", "−150").replace("20\n", "020\n"),
    ],
)
def test_a_file_as_editors_save_it_gives_the_same_rule(tmp_path, content):
    assert load(tmp_path, content).rules[-1] == load(tmp_path, OWN).rules[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("percent:", "percnt:", "line 15, key 'percnt': unknown key; the nearest is 'percent'"),
        ("        unit: dBW\n", "", "line 11, key 'unit': it is missing"),
        ("        percent: 20\n", "", "line 11, key 'percent': it is missing"),
        ("-150", "-150,5", "line 12, key 'level': it must be a number"),
        ("-150", ".nan", "line 12, key 'level': it must be a number"),
        ("-150", "15", "line 12, key 'level': 15 dBW would protect nothing"),
        ("percent: 20", "percent: 80", "line 15, key 'percent': it must be at most 50, not 80"),
        ("percent: 20", "percent: 20\n        percent: 1", "line 16, key 'percent': it is given twice"),
        ("dBW", "dBm", "line 13, key 'unit': 'dBm' is not one of dBW"),
        ("percent: 20\n        time_base: reception", "time_base: peak", "line 15, key 'time_base': peak needs"),
        ("8400", "8000", "line 7, key 'band_high_mhz': it must be above"),
        ("version: 1", "version: 2\nnovelty: 1", "line 1, key 'version': this release reads version 1, not 2"),
        ("id: national", "id: sa1164-401", "line 3, key 'id': sa1164-4.yaml already has a rule"),
        ("    pointing", "    replaces: [sa1026-8200]\n    pointing", "line 8, key 'replaces': no rule 'sa1026-8200'"),
        ("    pointing", "\tpointing", "line 8: not valid YAML"),
        ("-150", "!!python/name:os.getcwd ''", "line 12, key 'level': YAML aliases"),
        ("-150", "[" * 50 + "]" * 50, "line 12, key 'level': nested more than 10 deep"),
        ("reception\n", "reception\n---\nversion: 1\n", "line 17: a file holds one YAML document"),
        ("    criteria", "    interpolate: {between: [long-term, x], at_percent: [1]}\n    criteria", "line 10"),
        (OWN, "", "line 1: the file is empty"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_gives_the_file_the_line_and_the_key(tmp_path, old, new, message):
    with pytest.raises(CheckerError, match=re.escape(f"own.yaml, {message}")):
        load(tmp_path, OWN.replace(old, new))


def test_absent_and_oversized_files_are_refused(tmp_path):
    with pytest.raises(CheckerError, match="holds no rule file"):
        load_rules([tmp_path])
    with pytest.raises(CheckerError, match="Cannot read"):
        load_rules([tmp_path / "absent.yaml"])
    with pytest.raises(CheckerError, match="over 1 MiB"):
        load(tmp_path, "#" * (2 << 20))


def test_a_damaged_file_is_loaded_or_named(tmp_path):
    chance, path, refused = random.Random(1), tmp_path / "own.yaml", 0
    original = (BUILT_IN[0] / "sa1026-4.yaml").read_text(encoding="utf-8").split("\n\n")[0]
    for _ in range(200):
        at = chance.randrange(len(original))
        path.write_text(original[:at] + chance.choice("-:[{&*\n\0 9'") + original[at + chance.randrange(9) :])
        try:
            assert all(list(verify(rule)) for rule in load_rules([path]).rules)
        except CheckerError as error:
            assert "own.yaml" in str(error)
            refused += 1
    assert refused > 100


def test_spellings_of_a_service_meet():
    excluded = RULES["m1318-1559"].excluded_services
    assert {service_key("RNSS"), service_key("Radionavigation-Satellite Service (space-to-Earth)")} == excluded
    assert service_key("aeronautical radionavigation") not in excluded
    assert {service_key("Space Operation")} == criterion("sa1164-401-pfd", "pfd").meant_for_services
    assert service_key(" Unknown ") == service_key(None) == ""


def test_a_nominal_level_implies_free_space_unless_the_rule_says_otherwise(tmp_path):
    nominal = OWN.replace("        percent: 20\n", "").replace("reception", "nominal")
    key = "        free_space_in_line_of_sight: {}\n"
    files = [nominal, nominal + key.format("false"), OWN, OWN + key.format("true")]
    found = [load(tmp_path, text).rules[-1].criteria[0].free_space_in_line_of_sight for text in files]
    assert found == [True, False, False, True]


@pytest.mark.parametrize(("level", "unit"), [("-125", "dB(W/m2)"), ("20", "dB(uV/m)")])
def test_a_criterion_at_a_station_may_be_a_flux_density_or_a_field_strength(tmp_path, level, unit):
    (item,) = load(tmp_path, OWN.replace("-150", level).replace("dBW", unit)).rules[-1].criteria
    assert (item.quantity, item.unit) == ("pfd", unit)

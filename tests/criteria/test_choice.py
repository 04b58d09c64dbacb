import pytest

from checker.criteria.loader import load_rules
from checker.errors import CheckerError
from tests.criteria.test_loader import BUILT_IN, OWN
from tests.scans import SONDE, ground, satellite, scan, verdicts


def in_use(*own, **choice):
    loaded = load_rules([*BUILT_IN, *own], trust_built_in=True, **choice)
    return {rule.id for rule in (*loaded.rules, *loaded.stationless)}


def test_the_longer_prefix_decides():
    usual = in_use()
    assert in_use(enable="RR-5") - usual == {"rr-5.264a", "rr-5.463"}
    assert in_use(enable="rr-5", ignore="rr-5.2") - usual == {"rr-5.463"}
    assert in_use(enable="rr", ignore="rr") == usual
    assert usual - in_use(ignore=["sa1164", "m1903,m1318"], enable="sa1164-4") == {
        *("sa1164-1670", "sa1164-2025", "m1903-l1-tracking", "m1903-l1-acquisition"),
        *("m1318-1164", "m1318-1215", "m1318-1559", "m1318-5010"),
    }


@pytest.mark.parametrize("choice", [{"ignore": "sa1027"}, {"enable": ["rr", "x"]}, {"ignore": ""}])
def test_a_prefix_that_matches_nothing_is_an_error(choice):
    with pytest.raises(CheckerError, match=f"--{next(iter(choice))} "):
        in_use(**choice)


def test_only_a_rule_in_use_replaces_another(tmp_path):
    (path := tmp_path / "own.yaml").write_text(OWN + "    replaces: [sa1026-8200-a]\n    enabled: false\n")
    both = {"national", "sa1026-8200-a"}
    assert in_use(path) & both == in_use(path, enable="nat", ignore="national") & both == {"sa1026-8200-a"}
    assert in_use(path, enable="nat") & both == {"national"}


def test_the_summary_says_what_was_ignored():
    row = satellite(eirp_dbw=10, altitude_km=700, inclination_deg=98)
    assert verdicts(scan([row], None)) == ["violation"]
    result = scan([row], None, ignore="sa1164-401-p")
    assert verdicts(result) == ["not-applicable"]
    assert (result.summary["options"]["ignore"], result.summary["ignored_rules"]) == (
        ["sa1164-401-p"],
        ["sa1164-401-pfd"],
    )


def test_a_station_whose_rules_are_ignored_is_left_out_with_a_warning():
    result = scan([ground(eirp_dbw=10)], [SONDE], ignore="rs1263")
    assert verdicts(result) == ["not-applicable"]
    assert any("type radiosonde-omni were not assessed" in warning for warning in result.summary["warnings"])


def test_a_station_whose_rule_is_off_is_an_error(tmp_path):
    (path := tmp_path / "own.yaml").write_text(OWN.replace("leo-8200-a", "own-dish") + "    enabled: false\n")
    with pytest.raises(CheckerError, match="--enable national"):
        scan([ground()], [SONDE | {"station_type": "own-dish"}], rules=path)

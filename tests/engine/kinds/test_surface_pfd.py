from pathlib import Path

import numpy as np
import pytest

import checker
from checker.sources.orbits.catalogue import read_orbits
from tests.engine.kinds.invented_rules import rule, rule_file
from tests.scans import finding, ground, satellite, scan, verdicts

EARTH_KM = 6378.137
ORBITS = Path(__file__).parents[3] / "fixtures/registers/orbits.tle"
TABLE_21_4 = [[0, -150], [5, -150], [25, -140], [90, -140]]


def imager(**changes):
    emission = {"frequency_mhz": 8200, "bandwidth_khz": 40_000, "eirp_dbw": 30, "gain_dbi": 6}
    return satellite(**{**emission, "altitude_km": 700, "inclination_deg": 98, **changes})


def rules(folder, mask, **keys):
    criterion = {"reference_bandwidth_khz": 4, "mask": mask, **keys}
    return rule_file(folder, rule(criterion, kind="surface-pfd", band=(8025, 8400)))


def brute_force_margin_db(mask, altitude_km, eirp_dbw=-10):
    """Steps along the ground away from the point under the satellite."""
    radius_km = EARTH_KM + altitude_km
    central = np.linspace(0, np.arccos(EARTH_KM / radius_km), 200_001)
    up_km, along_km = radius_km * np.cos(central) - EARTH_KM, radius_km * np.sin(central)
    limit_db = np.interp(np.degrees(np.arctan2(up_km, along_km)), *zip(*mask, strict=True))
    return (limit_db - eirp_dbw + 10 * np.log10(4e6 * np.pi * (up_km**2 + along_km**2))).min()


@pytest.mark.parametrize("seed", range(8))
def test_the_least_margin_agrees_with_brute_force(tmp_path, seed):
    rng = np.random.default_rng(seed)
    angles = np.sort(rng.choice(91, rng.integers(1, 6), replace=False))
    mask = np.column_stack([angles, -150 + rng.uniform(-0.05, 0.25) * angles + rng.uniform(0, 2, len(angles))]).tolist()
    altitudes_km = [200, 700, 1500, 8000, 35_786]
    result = scan([imager(altitude_km=km) for km in altitudes_km], None, rules=rules(tmp_path, mask), all_pairs=True)
    expected_db = [brute_force_margin_db(mask, km) for km in altitudes_km]
    assert result.findings.margin_db.tolist() == pytest.approx(expected_db, abs=0.011)


def test_a_budget_by_hand(tmp_path):
    """At 5°, a satellite at 700 km is 2563 km away: 10 log10(4π d²) = 139.17 dB(m²)."""
    found = finding(scan([imager()], None, rules=rules(tmp_path, [*TABLE_21_4[:2], [5.1, -100]])), "c0")
    assert (found.eirp_dbw, found.bandwidth_db, found.path_loss_db) == (30, -40, 139.17)
    assert (found.level_db, found.limit_db, found.margin_db, found.max_eirp_dbw) == (-149.17, -150, -0.84, 29.16)
    assert found.reason.endswith("angle of arrival of 5°")


def test_upper_bounds_give_study_and_missing_values_never_pass(tmp_path):
    rows = {
        "violation": [imager(), imager(gain_dbi=30, pattern="omni")],
        "study": [imager(gain_dbi=30), imager(gain_dbi=None), imager(bandwidth_khz=None, eirp_dbw=0)],
        "unassessed": [imager(eirp_dbw=None), imager(altitude_km=None, norad_id=99)],
        "pass": [imager(count=50, eirp_dbw=20), imager(gso_longitude_deg=9, altitude_km=None, inclination_deg=None)],
        "not-applicable": [ground(frequency_mhz=8200, eirp_dbw=60)],
    }
    result = scan([each for group in rows.values() for each in group], None, rules=rules(tmp_path, TABLE_21_4))
    assert verdicts(result) == [verdict for verdict, group in rows.items() for _ in group]
    assert result.summary["assumptions"]["pointing-unknown"] == 2


def test_an_element_set_gives_the_perigee(tmp_path):
    number, elements = next(iter(read_orbits([ORBITS]).elements.items()))
    period_s = 86400 / elements.mean_motion_rev_day
    perigee_km = (398600.4418 * (period_s / (2 * np.pi)) ** 2) ** (1 / 3) * (1 - elements.eccentricity) - EARTH_KM
    row = imager(altitude_km=None, inclination_deg=None, norad_id=number)
    result = scan([row], None, rules=rules(tmp_path, [[0, -170]]), orbits=ORBITS)
    assert finding(result, "c0").distance_km == pytest.approx(perigee_km, abs=0.01)


@pytest.mark.parametrize(
    ("mask", "keys", "message"),
    [
        ([[25, -140], [5, -150]], {}, "angles must rise"),
        ([[-150, 0], [-140, 25]], {}, "angles must rise"),
        ([[0, 150]], {}, "minus sign"),
        (TABLE_21_4, {"interferers": ["ground"]}, "satellites only"),
    ],
)
def test_a_mistake_in_a_mask_is_named(tmp_path, mask, keys, message):
    with pytest.raises(checker.CheckerError, match=message):
        scan([imager()], None, rules=rules(tmp_path, mask, **keys))

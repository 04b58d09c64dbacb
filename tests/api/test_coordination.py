from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import checker
from checker.api.coordination import Register
from tests.scans import SONDE, ground, random_scene, scan, table, verdicts


@pytest.fixture(scope="module")
def taking():
    """A transmitter that takes a share of SONDE's allowance."""
    allowed_dbw = scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]
    return lambda margin_db, **changes: ground(eirp_dbw=allowed_dbw - margin_db, **changes)


@pytest.mark.parametrize(
    ("existing_db", "candidate_db", "verdict"),
    [
        (0.5, 12, "pass"),  # 0.89 + 0.06
        (0.5, 8, "contributes"),  # the weaker gives way, since it is the newcomer
        (-3, 15, "pass"),  # 0.07 dB on a sum that is already too high
        (-3, 12, "contributes"),  # 0.14 dB
        (20, -1, "violation"),
    ],
)
def test_the_newcomer_gives_way(taking, existing_db, candidate_db, verdict):
    result = scan([taking(candidate_db)], [SONDE], existing=table([taking(existing_db)]))
    assert verdicts(result) == [verdict]
    assert set(result.findings.row) <= {1}
    assert result.stations.sources.tolist() == [2, 2]
    assert ("violation" in result.stations.verdict.tolist()) == (verdict != "pass" or existing_db < 0)


def test_a_worse_window_elsewhere_hides_nothing(taking):
    existing = table([taking(-20, frequency_mhz=405), taking(0.5)])
    assert verdicts(scan([taking(8), taking(8, frequency_mhz=401)], [SONDE], existing=existing)) == [
        "contributes",
        "pass",
    ]


def test_candidates_count_against_each_other(taking):
    assert verdicts(scan([taking(4), taking(5)], [SONDE], existing=table([taking(3)]))) == ["contributes", "pass"]


def test_an_upper_bound_in_force_convicts_no_newcomer(taking):
    assert verdicts(scan([taking(3)], [SONDE], existing=table([taking(1, gain_dbi=24)]))) == ["pass"]


def test_a_reserve_lowers_every_limit(taking):
    result = scan([taking(2)], [SONDE], reserve_db=3)
    assert verdicts(result) == ["violation"]
    assert sorted(result.findings.limit_db) == [-159.1, -157.4]


def test_an_empty_register_in_force_is_refused(tmp_path):
    (tmp_path / "empty.csv").write_text("assignment_id,frequency_mhz\n")
    with pytest.raises(checker.CheckerError, match="no rows"):
        scan([ground()], [SONDE], existing=tmp_path / "empty.csv")


def test_the_coordinator_agrees_with_a_scan():
    rows, stations = random_scene(2, 240, 1.5, eirp_dbw=-12)
    existing, candidates = (
        table(rows[45:]),
        [
            *rows[:45],
            rows[2] | {"eirp_dbw": 90, "azimuth_deg": None},
            ground(frequency_mhz=900),
            ground(eirp_dbw=None),
            ground(latitude_deg=99),
        ],
    )
    coordinator, seen = checker.Coordinator(existing, table(stations), zone="inland"), set()
    for candidate in candidates:
        quick = coordinator.check(candidate).assignments
        assert quick.equals(scan([candidate], stations, existing=existing).assignments)
        seen.add(quick.verdict[0])
    assert len(seen) == 7


def test_the_coordinator_has_the_sums_of_a_scan_when_stations_hear_different_rows(taking):
    rng, stations = np.random.default_rng(4), [SONDE, SONDE | {"station_id": "T", "latitude_deg": 47.0}]
    places = rng.uniform((-0.05, 4.9), (0.05, 5.1), (600, 2)) + np.tile([[52, 0], [47, 0]], (300, 1))
    existing = table(
        [
            taking(rng.uniform(15, 90), name=f"OLD{n}", latitude_deg=lat, longitude_deg=lon)
            for n, (lat, lon) in enumerate(places)
        ]
    )
    coordinator = checker.Coordinator(existing, table(stations), zone="inland")
    for station in stations:
        candidate = taking(5, latitude_deg=station["latitude_deg"] + 0.02)
        quick, full = coordinator.check(candidate), scan([candidate], stations, existing=existing)
        assert quick.assignments.equals(full.assignments)
        sums = quick.stations.merge(full.stations, on=["station_id", "criterion"])
        assert len(sums) and np.allclose(sums.margin_db_x, sums.margin_db_y, atol=0.02)


def test_the_coordinator_keeps_a_row_that_matters_only_beside_a_satellite():
    """In the weather of the station's criteria, the row is negligible. In rarer weather, it is not."""
    far = ground("FAR", latitude_deg=47.0)
    allowed_dbw = scan([far], [SONDE], all_pairs=True).assignments.max_eirp_dbw[0]
    register = Register(table([far | {"eirp_dbw": allowed_dbw - 40}]), table([SONDE]), {"zone": "inland"})
    assert register.existing["assignment_id"].to_pylist() == ["FAR"]
    assert not any(map(len, register._in_sums.values()))


def test_rows_in_force_that_cannot_be_summed_are_named(taking):
    existing = table([ground("NO-POWER", eirp_dbw=None), ground("TYPO", latitude_deg=522), ground(frequency_mhz="x")])
    result = scan([taking(3)], [SONDE], existing=existing)
    assert set(result.stations.verdict) == {"unassessed"}
    warnings = " ".join(result.summary["warnings"])
    assert "(NO-POWER, TYPO)" in warnings and "1 row of" in warnings


@pytest.mark.parametrize("nothing", [None, []])
def test_a_coordinator_with_no_register_says_so(nothing):
    result = checker.Coordinator(nothing, table([SONDE]), zone="inland").check(ground())
    assert "No existing assignments" in result.summary["warnings"][0]


@pytest.mark.parametrize(("margin_db", "status"), [(3, 3), (30, 0)])
def test_a_row_in_force_with_no_frequency_counts_as_in_a_scan(taking, margin_db, status):
    existing = table([taking(20), ground(frequency_mhz="x")])
    checked = checker.Coordinator(existing, table([SONDE]), zone="inland").check(taking(margin_db))
    assert checked.exit_status == scan([taking(margin_db)], [SONDE], existing=existing).exit_status == status


@pytest.mark.parametrize("skirts", [False, True])
def test_threads_get_the_verdicts_of_a_scan_near_the_edges_of_ranges(skirts):
    """Candidates lie in, beside and at half the protected frequencies, among rows that fill the allowance."""
    rng = np.random.default_rng(3)
    stations = [SONDE | {"frequency_mhz": 403, "bandwidth_khz": 800}]

    def row(name, eirp_dbw):
        share, width_khz = rng.choice([1, 1, 1, 0.5]), rng.choice([25, 100, 400])
        mhz = share * rng.uniform(402.2, 403.8)
        return ground(name, frequency_mhz=round(mhz, 3), bandwidth_khz=width_khz, eirp_dbw=round(eirp_dbw, 1))

    allowed_dbw = scan([ground()], stations).assignments.max_eirp_dbw[0]
    existing = table([row(f"OLD{n}", allowed_dbw - rng.uniform(2, 10)) for n in range(16)])
    candidates = [row(f"NEW{n}", allowed_dbw + rng.uniform(-16, 6)) for n in range(30)]
    coordinator = checker.Coordinator(existing, table(stations), zone="inland", unwanted_emissions=skirts)
    with ThreadPoolExecutor(6) as pool:
        checked = [verdicts(result) for result in pool.map(coordinator.check, candidates)]
    assert checked == [
        verdicts(scan([each], stations, existing=existing, unwanted_emissions=skirts)) for each in candidates
    ]
    assert {"pass", "contributes", "violation"} <= {verdict for (verdict,) in checked}

"""Stations that give `tracks`, against plain stepping. All the orbits are invented."""

import json
from datetime import UTC, datetime

import numpy as np
import pytest

import checker
from tests.evidence.compare import placed, satellite, station
from tests.evidence.model import RULES
from tests.evidence.paths import Path
from tests.evidence.satellites import Orbit
from tests.evidence.stepping import Stepped
from tests.scans import scan, table, verdicts

WANTED = Orbit(14.2, 98.7, 0.001, 0, 60, 10)
ORBITS = {
    1: WANTED,
    2: WANTED._replace(anomaly_deg=10.01),  # in formation
    3: WANTED._replace(anomaly_deg=190),  # never in view together
    4: Orbit(14.12, 99, 0.001, 0, 66, 40),  # it is overtaken
    5: Orbit(15.1, 97.5, 0.001, 0, 230, 0),
    6: Orbit(12.8, 66, 0.02, 30, 100, 0),
    7: Orbit(1.0027, 3, 0.0002, 0, 60, 55),
}
DAYS = 12


@pytest.fixture
def run(tmp_path):
    def scanned(rows, site, orbits=None, **options):
        (tmp_path / "orbits.json").write_text(json.dumps(orbits or [each.omm(n) for n, each in ORBITS.items()]))
        rows = [{"assignment_id": f"A{i}", **row} for i, row in enumerate(rows)]
        return scan(rows, [site], orbits=tmp_path / "orbits.json", **{"as_of": "2026-01-01", "days": DAYS} | options)

    return scanned


def filling(site, eirp_dbw, **orbit):
    rule = RULES[site["station_type"]]
    return satellite(sum(rule.band_mhz) / 2, 1000 * rule.window_mhz, eirp_dbw, **orbit)


def assert_close(found_db, true_db, tolerance_db):
    """A margin that is absent, or over 20 dB, counts as 20 dB."""
    for name, margin_db in true_db.items():
        assert np.fmin(found_db.get(name, 20), 20) == pytest.approx(min(margin_db, 20), abs=tolerance_db), name


def sums_db(result):
    return result.stations.set_index("criterion").margin_db.fillna(np.inf)


@pytest.mark.parametrize(
    ("kind", "latitude_deg", "eirp_dbw", "others"),
    [
        ("leo-400-direct", 52, 0, [3, 4, 5, 6]),
        ("leo-137-digital-tracking", 70, -5, [3, 4, 5, 6]),
        ("leo-1700-direct", 78, 15, [4, 5, 6]),
        ("leo-1700-direct", 45, 20, [4, 7]),
        ("leo-8200-a", 78, 35, [4, 5]),
        ("leo-8200-a", 52, -10, [2]),
    ],
)
def test_levels_and_sums_match_plain_stepping(run, kind, latitude_deg, eirp_dbw, others):
    site = station(kind, latitude_deg, tracks=1)
    stepped, rows = Stepped(site, WANTED, DAYS, 0.25), [filling(site, eirp_dbw, norad_id=number) for number in others]
    watts = [stepped.watts(row, ORBITS[row["norad_id"]]) for row in rows]
    result = run(rows, site, all_pairs=True)
    assert_close(sums_db(result), stepped.margins_db(sum(watts)), 0.7)
    for row, own in enumerate(watts, 1):
        found = result.findings[result.findings.row == row].set_index("criterion")
        assert_close(found.margin_db, stepped.margins_db(own), 0.7)
    assert set(result.findings.assumptions) <= {"simulated", "height-assumed;simulated"}


@pytest.mark.parametrize("kind", ["leo-400-direct", "leo-1700-direct"])
def test_a_mixed_scene_matches_plain_stepping(run, kind):
    """The constellation's satellites and the weather are drawn afresh for each of many copies of the run."""
    site, rng, copies = station(kind, 60, tracks=1, height_m=10.0), np.random.default_rng(1), 24
    stepped, raised_db = Stepped(site, WANTED, DAYS, 2.0), 12 * (kind != "leo-400-direct")
    rows = [filling(site, raised_db - 8, norad_id=number) for number in (4, 5, 6)]
    fleet = filling(site, raised_db - 14, altitude_km=900, inclination_deg=80, count=8)
    masts = [fleet | placed(site, deg, 45) | {"eirp_dbw": raised_db - 16, "height_m": 30.0} for deg in (0, 130)]
    masts = [
        {key: row[key] for key in row.keys() - {"platform", "altitude_km", "inclination_deg", "count"}} for row in masts
    ]
    watts = np.tile(sum(stepped.watts(row, ORBITS[row["norad_id"]]) for row in rows), (copies, 1))
    percents = np.geomspace(0.001, 50, 200)
    weather = rng.uniform(0, 100, watts.shape)
    for path in (Path(row, site, False, row["frequency_mhz"]) for row in masts):
        watts += np.interp(weather, percents, path.watts(percents)) * stepped.antenna.gain(
            stepped.axes @ path.direction
        )
    for copy in np.repeat(range(copies), 8):
        watts[copy] += stepped.watts(fleet, Orbit.at(900, 80, 0, 0, *rng.uniform(0, 360, 2)))
    result = run([*rows, fleet, *masts], site, all_pairs=True)
    assert_close(sums_db(result), stepped.margins_db(watts), 1.0)
    assert all("not-simulated" in words for words in result.findings.query("row == 4").assumptions)


def test_independence_is_wrong_both_ways(run):
    site = station("leo-1700-direct", 70, system="1")
    rows = [filling(site, -10, norad_id=2), filling(site, 25, norad_id=3), filling(site, 25, norad_id=1)]
    without = run(rows, site)
    assert verdicts(without) == ["pass", "violation", "not-applicable"]
    assert any("`tracks`" in warning for warning in without.summary["warnings"])
    assert verdicts(run(rows, site | {"system": None, "tracks": 1})) == ["violation", "pass", "not-applicable"]


@pytest.mark.parametrize(("kind", "eirp_dbw"), [("leo-400-direct", 2), ("leo-1700-direct", 25)])
def test_events_are_the_stretches_above_the_short_term_limit(run, kind, eirp_dbw):
    site = station(kind, 70, tracks=1)
    stepped, row = Stepped(site, WANTED, DAYS, 0.25), filling(site, eirp_dbw, norad_id=4, name="Invented")
    watts, result = stepped.watts(row, ORBITS[4]), run([row], site)
    above = (stepped.elevation_deg >= 5) & (10 * np.log10(watts + 1e-300) > stepped.rule.criteria[1].points[0][1])
    listed = np.zeros_like(above)
    for event in result.events.itertuples():
        start, end = (
            (datetime.fromisoformat(text) - datetime(2026, 1, 1, tzinfo=UTC)).total_seconds()
            for text in (event.start, event.end)
        )
        during = (stepped.seconds >= start) & (stepped.seconds <= end)
        listed |= during
        assert event.peak_db == pytest.approx(10 * np.log10(watts[during].max()), abs=0.5)
    assert above.sum() > 1000 and (listed ^ above).sum() < 0.03 * above.sum()
    assert len(result.events) == pytest.approx(np.count_nonzero(np.diff(above.astype(int)) == 1), abs=1)
    (worst,) = result.summary["worst_passes"]
    assert (worst["name"], worst["peak_db"]) == ("Invented", result.events.peak_db.max())


def test_a_long_run_keeps_its_percentiles(run):
    site = station("leo-1700-direct", 60, tracks=1)
    stepped, row = Stepped(site, WANTED, 150, 2.0), filling(site, 12, norad_id=5)
    assert_close(sums_db(run([row], site, days=150)), stepped.margins_db(stepped.watts(row, ORBITS[5])), 0.7)


def test_simulated_satellites_contribute_and_coordinate(run, tmp_path):
    site = station("leo-1700-direct", 70, tracks=1)
    allowed_dbw = run([filling(site, 0, norad_id=2)], site).assignments.max_eirp_dbw[0]
    old, new, away = (filling(site, allowed_dbw - 1, norad_id=number, assignment_id="A") for number in (2, 2, 3))
    assert verdicts(run([old, new, away], site)) == ["contributes", "pass", "pass"]
    assert verdicts(run([new, away], site, existing=table([old]))) == ["contributes", "pass"]
    options = {"orbits": tmp_path / "orbits.json", "as_of": "2026-01-01", "days": DAYS}
    coordinator = checker.Coordinator(table([old]), table([site]), **options)
    assert [verdicts(coordinator.check(row)) for row in (new, away)] == [["contributes"], ["pass"]]


def test_with_nothing_to_simulate_the_statistics_stay(run):
    site = station("leo-1700-direct", 60)
    rows = [filling(site, 20, altitude_km=900, inclination_deg=80, count=8)]
    tracking, plain = run(rows, site | {"tracks": 1}), run(rows, site | {"altitude_km": 824})
    assert_close(sums_db(tracking), sums_db(plain), 0.2)
    assert len(tracking.events) == 0 and all("not-simulated" in words for words in tracking.findings.assumptions)


FALLING = Orbit(16.2, 97).omm(8) | {"BSTAR": 0.05}


def test_a_satellite_that_sgp4_loses_keeps_its_statistics(run):
    site = station("leo-400-direct", 60, tracks=1)
    rows, orbits = [filling(site, 0, norad_id=8), filling(site, 0, norad_id=9)], [WANTED.omm(1), FALLING]
    result = run(rows, site, [*orbits, ORBITS[4].omm(9) | {"EPOCH": "2025-11-01T00:00:00"}])
    assert verdicts(result) == ["violation"] * 2 and all(
        "not-simulated" in words for words in result.findings.assumptions
    )
    assert any("SGP4 cannot follow 1 of the satellites" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    ("tracks", "named"), [(77, "77 is not in the orbits file"), (8, "SGP4 cannot propagate"), (7, "never rises")]
)
def test_a_satellite_that_cannot_be_tracked_stops_the_scan(run, tracks, named):
    site = station("leo-400-direct", 85, tracks=tracks)
    with pytest.raises(checker.CheckerError, match=named):
        run([filling(site, 0, norad_id=7)], site, [ORBITS[7].omm(7), FALLING])

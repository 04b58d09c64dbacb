"""A transmitter that may be anywhere in a circle, against the same transmitter at many points of it."""

import numpy as np
import pytest

from tests.evidence.compare import placed
from tests.scans import SONDE, ground, scan, verdicts

ON_1680 = {"frequency_mhz": 1680, "bandwidth_khz": 1000, "eirp_dbw": -30, "height_m": 20}
KINDS = {
    "omni": {"station_type": "radiosonde-rdf", "pointing": "omni"},
    "flight": {"station_type": "radiosonde-rdf"},
    "fixed": {"station_type": "dcs-earth-1670", "gain_dbi": 38, "azimuth_deg": 100, "elevation_deg": 6},
    "tracking": {"station_type": "leo-1700-direct"},
}


def excess_over_points_db(rng, site, centre, radius_km, count=500, terrain=None, **columns):
    """For each criterion, how far the area's level is above that of the worst point."""
    row = ground(**ON_1680 | columns) | ({"frequency_mhz": 1704} if "leo" in site["station_type"] else {})
    reach_km = radius_km * 0.999 * np.minimum(rng.uniform(0, 1.2, count), 1) ** 0.5
    points = [row | placed(centre, rng.uniform(0, 360), km) for km in reach_km]
    result = scan([row | centre | {"radius_km": radius_km}, *points], [site], all_pairs=True, terrain=terrain)
    area, rest = (result.findings.query(rows).groupby("criterion").margin_db.min() for rows in ("row == 1", "row > 1"))
    return (rest - area).dropna()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("columns", [{}, {"height_m": 300}, {"platform": "air", "height_m": 3000}], ids=str)
def test_on_flat_ground_an_area_is_never_below_one_of_its_points(kind, columns):
    rng, site = np.random.default_rng(1), SONDE | KINDS[kind]
    for km, radius_km in ((3, 0.9), (25, 20), (90, 30)):
        found_db = excess_over_points_db(rng, site, placed(site, rng.uniform(80, 140), km), radius_km, 200, **columns)
        assert found_db.min() >= -0.5
        assert found_db.max() <= (1 if kind == "omni" else 10 if radius_km < 1 else np.inf)


@pytest.mark.parametrize("tiles", ["hills", "real_tiles"])
@pytest.mark.parametrize("seed", range(8))
def test_over_terrain_a_small_area_is_within_10_db_of_its_worst_point(request, tiles, seed):
    rng, west_deg = np.random.default_rng(seed), 10 + (tiles != "hills")
    site = SONDE | list(KINDS.values())[seed % 4]
    site |= {"latitude_deg": rng.uniform(50.4, 50.6), "longitude_deg": west_deg + rng.uniform(0.4, 0.6)}
    for radius_km in (0.1, 0.5, 1.0, 4.0):
        centre = placed(site, rng.uniform(0, 360), rng.uniform(5, 22))
        found_db = excess_over_points_db(rng, site, centre, radius_km, terrain=request.getfixturevalue(tiles))
        assert found_db.min() >= -1
        assert radius_km > 1 or found_db.max() <= 10


def test_an_area_exceeds_as_a_study_and_a_faint_one_passes(hills):
    site = SONDE | KINDS["flight"] | {"latitude_deg": 50.3, "longitude_deg": 10.3}
    area = ground(**ON_1680, latitude_deg=50.6, longitude_deg=10.7, radius_km=5)
    assert verdicts(scan([area | {"eirp_dbw": 30}, area | {"eirp_dbw": -75}], [site], terrain=hills)) == [
        "study",
        "pass",
    ]

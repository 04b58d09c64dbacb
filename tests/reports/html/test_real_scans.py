"""The report of a real scan, with what the engine works out for it. All data is invented."""

from pathlib import Path

import numpy as np
import pytest

import checker
from tests.reports.html.test_page import words
from tests.scans import SONDE, ground, scan, table

SATELLITES = Path(__file__).parents[3] / "fixtures/satellites"


def test_a_path_has_its_beam_and_its_terrain_profile(opened, tmp_path):
    (tiles := tmp_path / "tiles").mkdir()
    np.full((1201, 1201), 200, ">i2").tofile(tiles / "N50E010.hgt")
    row = ground(eirp_dbw=0, latitude_deg=50.52, longitude_deg=10.5, gain_dbi=15, azimuth_deg=170)
    page = opened(scan([row], [SONDE | {"latitude_deg": 50.5, "longitude_deg": 10.5}], terrain=tiles))
    assert (page.locator("#map .beam").count(), page.locator(".detail .ground").count()) == (1, 1)
    assert "Antenna azimuth: 170°" in words(page, ".detail")


def test_a_candidate_is_told_of_its_own_window(opened):
    allowed_dbw = scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]
    existing = [ground("FAR", frequency_mhz=405, eirp_dbw=allowed_dbw + 23), ground("NEAR", eirp_dbw=allowed_dbw - 1)]
    page = opened(scan([ground(eirp_dbw=allowed_dbw - 1)], [SONDE], existing=table(existing)))
    assert "from all sources is 2.0" in words(page, ".meaning")  # two equal sources, each 1 dB below the limit


@pytest.mark.parametrize(("frequency_mhz", "part"), [(406.02, "skirt"), (201.5, "harmonic")])
def test_an_unwanted_emission_is_named_and_its_attenuation_is_a_term(opened, frequency_mhz, part):
    result = scan([ground(frequency_mhz=frequency_mhz, eirp_dbw=30)], [SONDE], unwanted_emissions=True)
    page = opened(result)
    assert f"its {part} is" in words(page, ".meaning")
    assert f"−{result.findings.mask_db[0]:.2f}" in words(page, ".budget tr:has-text('Emission mask')")
    assert page.locator("#cards .skirt").count() == (part == "skirt")


def test_a_simulation_has_its_events_and_its_worst_pass(opened):
    files = [SATELLITES / f"{name}.csv" for name in ("register", "stations", "orbits")]
    result = checker.scan(*files[:2], orbits=files[2], as_of="2026-01-01", days=3, jobs=1)
    page = opened(result)
    assert page.locator(".event").count() == len(result.events) > 0
    assert "FOLLOWER" in words(page, "#events .legend") and page.locator(".sky .peak").count() == 2

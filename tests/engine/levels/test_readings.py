"""Second readings: Doppler shift, skirts and harmonics."""

import math

import numpy as np
import pytest

from tests.scans import DISH, RNSS, SONDE, finding, ground, satellite, scan, verdicts

LINK = ground(frequency_mhz=8011, bandwidth_khz=28_000, eirp_dbw=45, gain_dbi=40, azimuth_deg=180)
OMNI_400 = SONDE | {"station_type": "leo-400-direct", "system": "own"}


def unwanted(rows, stations, **options):
    return scan(rows, stations, unwanted_emissions=True, **options)


def density(row, mhz):
    """Under the generic mask, as a part of the EIRP in 1 MHz."""
    width_mhz = row["bandwidth_khz"] / 1000
    beyond = 100 * np.maximum(abs(mhz - row["frequency_mhz"]) - width_mhz / 2, 0) / width_mhz
    return np.where(beyond <= 200, (beyond / 50 + 1) ** -4.0, 0) / width_mhz


def worst_window_db(power_density, mhz, window_mhz):
    steps, running = round(window_mhz / (mhz[1] - mhz[0])), power_density.cumsum() * (mhz[1] - mhz[0])
    return 10 * np.log10((running[steps:] - running[:-steps]).max())


def test_moving_an_emission_toward_the_range_never_improves_its_verdict():
    orbit = {"altitude_km": 550, "inclination_deg": 97.5, "bandwidth_khz": 10, "eirp_dbw": 5}
    results = [
        scan([satellite(frequency_mhz=mhz, **orbit)], [OMNI_400]) for mhz in (400.13, 400.144, 400.1451, 400.154)
    ]
    assert [verdicts(result)[0] for result in results] == ["not-applicable", "study", "study", "violation"]
    assert results[2].assignments.margin_db[0] < results[1].assignments.margin_db[0]
    assert "doppler-shift" in finding(results[2], "short-term").assumptions


@pytest.mark.parametrize("frequency_mhz", [8011, 7983, 8428, 8012])
def test_a_skirt_is_the_integral_of_the_mask_over_the_worst_window(frequency_mhz):
    row, mhz = LINK | {"frequency_mhz": frequency_mhz}, np.linspace(8025, 8400, 375_001)
    row["eirp_dbw"] = 45 if frequency_mhz != 8012 else scan([row], [DISH]).assignments.max_eirp_dbw[0] - 0.1
    result = unwanted([row], [DISH])
    found = result.findings.sort_values("margin_db").iloc[0]
    assert found.bandwidth_db == pytest.approx(worst_window_db(density(row, mhz), mhz, 10), abs=0.03)
    assert found.mask_db == pytest.approx(10 * math.log10(10 / 28) - found.bandwidth_db, abs=0.02)
    assert verdicts(result) == ["study"] and {"emission-mask", "skirt"} <= set(found.assumptions.split(";"))


@pytest.mark.parametrize("seed", range(6))
def test_a_sum_with_skirts_is_that_of_the_whole_spectrum(seed):
    rng, mhz = np.random.default_rng(seed), np.linspace(400.15, 406, 58_501)
    widths_khz = rng.choice([25, 200, 700], 12)
    rows = [
        ground(frequency_mhz=rng.uniform(405, 406.6), bandwidth_khz=khz, eirp_dbw=rng.normal(-70, 3))
        for khz in widths_khz
    ]
    alone = finding(scan([ground(eirp_dbw=-70, frequency_mhz=405.6)], [SONDE], all_pairs=True), "long-term")
    spectrum = sum(density(row, mhz) * 10 ** ((row["eirp_dbw"] + 70) / 10) for row in rows)
    level_db = unwanted(rows, [SONDE]).stations.set_index("criterion").level_db["long-term"]
    assert level_db == pytest.approx(alone.level_db + worst_window_db(spectrum, mhz, 0.3), abs=0.1)


@pytest.mark.parametrize(
    ("row", "station", "criterion", "plain"),
    [
        # P is 16 dBW, so -43 dBW in each of 20 MHz
        ({"frequency_mhz": 620, "bandwidth_khz": 10_000, "eirp_dbw": 30, "gain_dbi": 14}, RNSS, "continuous", (2, -30)),
        # P - 70 dB, in all of a narrow harmonic
        ({"frequency_mhz": 134.5, "bandwidth_khz": 8, "eirp_dbw": 40}, SONDE, "long-term", (3, -30)),
        # never more than P
        ({"frequency_mhz": 201.5, "bandwidth_khz": 8, "eirp_dbw": -50}, SONDE, "long-term", (2, -50)),
    ],
)
def test_a_harmonic_is_a_flat_emission_from_an_isotropic_antenna(row, station, criterion, plain):
    order, eirp_dbw = plain
    flat = ground(
        frequency_mhz=order * row["frequency_mhz"], bandwidth_khz=order * row["bandwidth_khz"], eirp_dbw=eirp_dbw
    )
    found = finding(unwanted([ground(azimuth_deg=90, **row)], [station]), criterion)
    assert found.level_db == pytest.approx(finding(scan([flat], [station]), criterion).level_db, abs=0.03)
    assert (found.verdict, "harmonic" in found.assumptions, math.isnan(found.max_eirp_dbw)) == ("study", True, True)


def test_skirts_convict_no_other_row_and_soften_no_verdict():
    allowed_dbw = scan([LINK | {"frequency_mhz": 8039}], [DISH]).assignments.max_eirp_dbw[0]
    near_limit = LINK | {"frequency_mhz": 8039, "eirp_dbw": allowed_dbw - 1}
    assert verdicts(unwanted([LINK | {"eirp_dbw": allowed_dbw + 1}, near_limit], [DISH])) == ["study", "pass"]
    rows = [near_limit, near_limit, near_limit | {"eirp_dbw": 45}]
    assert verdicts(unwanted(rows, [DISH])) == verdicts(scan(rows, [DISH])) == ["contributes", "pass", "violation"]


def test_without_the_option_a_skirt_is_only_named():
    result = scan([LINK, LINK | {"frequency_mhz": 7950}], [DISH])
    assert ["--unwanted-emissions" in reason for reason in result.assignments.reason] == [True, False]
    assert verdicts(unwanted([LINK | {"frequency_mhz": 7950}, LINK | {"mask": "nameless"}], [DISH])) == [
        "not-applicable",
        "invalid",
    ]


def test_a_makers_mask_replaces_the_generic_one(tmp_path):
    mask = "{id: steep, source: Invented, offset_unit: khz, points: [[14000, 0], [14001, 40]]}"
    (tmp_path / "masks.yaml").write_text(f"version: 1\nmasks: [{mask}]\n")
    row = LINK | {"frequency_mhz": 8000, "mask": "Steep"}
    assert finding(unwanted([row], [DISH], rules=tmp_path / "masks.yaml"), "short-term").mask_db == pytest.approx(
        40, abs=0.01
    )

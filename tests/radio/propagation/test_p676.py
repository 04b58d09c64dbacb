import numpy as np
import pytest

from checker.radio.propagation.p676 import specific_attenuation


def test_matches_the_itu_validation_values(reference_data):
    cases = np.loadtxt(reference_data / "reference/p676/validation_specific_attenuation.csv", delimiter=",", skiprows=2)
    assert len(cases) == 350
    found = [specific_attenuation(f, p, t, rho * t / 216.7) for f, p, t, rho in cases[:, :4]]
    np.testing.assert_allclose(found, cases[:, 4:6], rtol=1e-9)


def test_matches_the_itu_value_at_1_ghz():
    found = specific_attenuation(1.0, 1013.25, 288.15, 7.5 * 288.15 / 216.7)
    assert found == pytest.approx((0.00538865817, 5.09046173e-05), rel=1e-8)


def test_dry_air_has_no_water_vapour_attenuation():
    oxygen, water = specific_attenuation(22.235, 1013.25, 288.15, 0.0)
    assert water == 0 < oxygen


def test_the_water_line_narrows_with_height():
    def sharpness(pressure_hpa):
        on, off = (specific_attenuation(f, pressure_hpa, 250.0, 0.01)[1] for f in (22.235, 23.0))
        return on / off

    assert sharpness(1000.0) < 1.1 < 10 < sharpness(50.0)

"""The product against a Monte-Carlo simulation of SGP4 orbits. All satellites and stations are invented."""

import numpy as np
import pytest

from tests.evidence.compare import assert_agreement, placed, satellite, scan, station
from tests.evidence.model import db
from tests.evidence.reference import Reference
from tests.evidence.satellites import EARTH_KM, Orbit, Passes, Site

ORBITS = {
    "90001": Orbit(2.006, 63.4, 0.72, 270),  # Molniya
    "90002": Orbit(1.0027, 9.0, 0.0003, 0, 60, 55),  # inclined GSO, near 14° E
    "90003": Orbit.at(700, 98.2, 0.001),
    "90004": Orbit.at(1500, 65, 0.08, 40),
}
MOLNIYA, INCLINED, POLAR, OVAL = ({"norad_id": number} for number in ORBITS)
ARC = {str(91_000 + k): Orbit(1.0027, k % 4, 0.0003, 0, 40, 20 + 3 * k) for k in range(12)}
ORBITS |= ARC
OMNI, YAGI, RDF = station("radiosonde-omni"), station("radiosonde-directional"), station("radiosonde-rdf")
FIXED = station("dcs-earth-1670", gain_dbi=38.0, noise_temperature_k=150.0)


def fleet(count, altitude_km, inclination_deg):
    return {"count": count, "altitude_km": altitude_km, "inclination_deg": inclination_deg}


def mast(frequency_mhz, eirp_dbw):
    return placed(OMNI, 70, 60, frequency_mhz=frequency_mhz, bandwidth_khz=200, eirp_dbw=eirp_dbw, height_m=40)


UHF_SUM = [satellite(403, 100, -6, **fleet(40, 550, 53)), satellite(403.05, 200, 0, **POLAR)]
L_BAND_SUM = [satellite(1680, 1000, 0, **fleet(66, 780, 86.4)), satellite(1680.2, 500, 0, **OVAL)]
SCENES = {
    "molniya, omni": (station("leo-400-direct", 60), [satellite(400.5, 100, 20, **MOLNIYA)]),
    "molniya from the south": (station("leo-400-direct", -50), [satellite(400.5, 100, 5, **MOLNIYA)]),
    "molniya, tracking dish": (station("leo-1700-direct", 60), [satellite(1704, 2000, 35, **MOLNIYA)]),
    "inclined gso, fixed dish": ({**FIXED, "gso_longitude_deg": 14.0}, [satellite(1680, 400, 5, **INCLINED)]),
    "inclined gso, rising and setting": (station("radiosonde-omni", 84), [satellite(403, 100, 20, **INCLINED)]),
    "carriers of one satellite": (
        station("leo-400-direct", 70),
        [satellite(400.4 + 0.05 * k, 40, -8 - k, **POLAR) for k in range(5)],
    ),
    "carriers of one satellite, per flight": (OMNI, [satellite(403 + 0.05 * k, 40, -9, **POLAR) for k in range(4)]),
    "constellation, tracking dish": (station("leo-8200-c"), [satellite(8100, 50_000, 15, **fleet(300, 550, 53))]),
    "two constellations, large tracking dish": (
        station("leo-8200-a", 78),
        [satellite(8100, 50_000, 15, **fleet(100, 500, 97.4)), satellite(8110, 30_000, 20, **fleet(20, 1200, 88))],
    ),
    "constellation, tracking yagi": (
        station("leo-137-digital-tracking", -30),
        [satellite(137.5, 25, 0, **fleet(30, 715, 47))],
    ),
    "sum, omni radiosonde": (OMNI, UHF_SUM),
    "sum with a mast, omni radiosonde": (OMNI, [*UHF_SUM, mast(403, 10)]),
    "sum, directional radiosonde": (YAGI, UHF_SUM),
    "sum with a mast, directional radiosonde": (YAGI, [*UHF_SUM, mast(403, 10)]),
    "sum with a mast, radiosonde dish": (RDF, [*L_BAND_SUM, mast(1680, 15)]),
    "rnss": (
        station("rnss-1559"),
        [
            satellite(1600, 2000, 5, **fleet(200, 1400, 52)),
            satellite(1600, 1000, 0, **OVAL),
            satellite(1600, 1000, 25, gso_longitude_deg=30.0),
        ],
    ),
    "airborne rnss": (
        station("rnss-1559", 72, platform="air", height_m=12_000),
        [satellite(1600, 2000, 5, **fleet(9, 600, 50))],
    ),
    "dropsonde": (station("dropsonde", 25, height_m=15_000), UHF_SUM),
    "gso receiver": (
        station("dcs-satellite-401", gso_longitude_deg=-75.0),
        [satellite(402, 20, 0, **orbit) for orbit in (POLAR, MOLNIYA, fleet(12, 20_000, 55))],
    ),
    "fixed dish and coordination": (
        {**FIXED, "azimuth_deg": 200.0, "elevation_deg": 30.0},
        [satellite(1680, 2000, 0, **orbit) for orbit in (POLAR, fleet(5, 1400, 20), {"gso_longitude_deg": 0.0})],
    ),
    "equatorial fleet, tracking dish": (
        station("leo-1700-direct", 22),
        [satellite(1704, 2000, 6.5, **fleet(30, 8062, 0))],
    ),
    "a row of inclined gsos, tracking dish": (
        station("leo-1700-direct", 40),
        [satellite(1704, 2000, 20, norad_id=number) for number in ARC],
    ),
    "gso, tracking dish": (station("leo-8200-c"), [satellite(8100, 20_000, 45, gso_longitude_deg=-20.0)]),
}


@pytest.mark.parametrize("name", SCENES)
def test_margins_match_the_simulation(name):
    site, rows = SCENES[name]
    trials = 1_000_000 if "tracking dish" in name else 200_000
    assert_agreement(Reference(site, rows, ORBITS, trials), scan(site, rows, ORBITS))


@pytest.mark.parametrize(("margin_db", "verdict"), [(1.1, "pass"), (-1.1, "study")])
def test_coordination_is_triggered_at_six_percent(margin_db, verdict):
    site, row = {**FIXED, "azimuth_deg": 200.0, "elevation_deg": 30.0}, satellite(1680, 2000, 0, **POLAR)
    reference = Reference(site, [row], ORBITS, 100_000)
    row["eirp_dbw"] = reference.own_margin_db(0, reference.rule.criteria[-1]) - margin_db
    assert scan(site, [row], ORBITS).findings.set_index("criterion").verdict["coordination"] == verdict


def test_the_simulation_matches_the_closed_form_at_the_pole():
    """From the pole, a polar satellite is in view along one arc of its orbit, and passes overhead."""
    site = Site({"latitude_deg": 89.999, "longitude_deg": 0}, "ground")
    passes = Passes(Orbit.at(2000, 90), site, 50_000, np.random.default_rng(1), elevation_deg=0)
    assert passes.share == pytest.approx(np.arccos(EARTH_KM / (EARTH_KM + 2000)) / np.pi, rel=0.005)
    assert db(passes.spread.max()) == pytest.approx(-2 * db(2000), abs=0.05)

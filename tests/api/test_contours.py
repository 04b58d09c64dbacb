import json
from xml.etree import ElementTree

import numpy as np
import pytest

from checker import CheckerError
from checker.api.contours import draw
from checker.api.setup import load
from tests.scans import DISH, SONDE, finding, ground, scan, table

TRANSMITTER = {"frequency_mhz": 403.0, "bandwidth_khz": 25.0, "eirp_dbw": -20.0, "height_m": 30.0}


def features(folder, station, transmitter=TRANSMITTER, terrain=None):
    draw(load(table([station]), {"terrain": terrain, "zone": "inland"}), None, transmitter, folder)
    return json.loads((folder / "contour.geojson").read_text())["features"]


@pytest.mark.parametrize(("station", "frequency_mhz"), [(SONDE, 403.0), (DISH, 8200.0)])
def test_a_scan_exceeds_just_inside_and_not_on_the_line(tmp_path, station, frequency_mhz):
    transmitter = TRANSMITTER | {"frequency_mhz": frequency_mhz}
    for feature in features(tmp_path / "out", station, transmitter):
        longitude, latitude = feature["geometry"]["coordinates"][0][31]
        places = [
            {"latitude_deg": 52 + (latitude - 52) * k, "longitude_deg": 5 + (longitude - 5) * k} for k in (1, 0.97)
        ]
        result = scan([ground(**transmitter, **place) for place in places], [station], all_pairs=True)
        outside, inside = (finding(result, feature["properties"]["criterion"], row).margin_db for row in (1, 2))
        assert inside < 0 <= outside


def test_a_ridge_pulls_the_contour_in(tmp_path):
    heights = np.zeros((1201, 1201), ">i2")
    heights[:, 660:666] = 800
    heights.tofile(tmp_path / "N50E010.hgt")
    station = SONDE | {"latitude_deg": 50.5, "longitude_deg": 10.5}
    ring = np.array(
        features(tmp_path / "out", station, TRANSMITTER | {"eirp_dbw": -45.0}, tmp_path)[0]["geometry"]["coordinates"][
            0
        ]
    )
    assert ring[45][0] < 10.5 - 0.15  # due west, over flat ground
    assert ring[135][0] < 10.57  # due east: no farther than the ridge


def test_the_antimeridian_cuts_the_area_and_text_stays_text(tmp_path):
    first = features(tmp_path / "out", SONDE | {"station_id": "<a&b>", "longitude_deg": 179.9})[0]
    rings = [np.array(polygon[0]) for polygon in first["geometry"]["coordinates"]]
    assert [(ring[:, 0].max() == 180, ring[:, 0].min() == -180) for ring in rings] == [(True, False), (False, True)]
    assert all(np.sum(ring[:-1, 0] * ring[1:, 1] - ring[1:, 0] * ring[:-1, 1]) > 0 for ring in rings)
    assert (
        ElementTree.parse(tmp_path / "out" / "contour.kml").find(".//{*}Placemark/{*}name").text == "<a&b>: data-loss"
    )


@pytest.mark.parametrize(
    ("change", "named"), [({"frequency_mhz": 900.0}, "900 MHz"), ({"bandwidth_khz": -1.0}, "bandwidth_khz")]
)
def test_a_transmitter_that_cannot_be_drawn(tmp_path, change, named):
    with pytest.raises(CheckerError, match=named):
        features(tmp_path / "out", SONDE, TRANSMITTER | change)

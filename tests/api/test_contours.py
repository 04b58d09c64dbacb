import json
from xml.etree import ElementTree

import numpy as np
import pytest
from pyproj import Geod

from checker import CheckerError
from checker.api.contours import draw
from checker.api.setup import load
from tests.evidence.compare import placed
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


def outside(places, found, site):
    """Which places lie outside every contour. A contour's corners are 2° apart, anticlockwise from north."""
    geod, here = Geod(ellps="WGS84"), (site["longitude_deg"], site["latitude_deg"])
    bearing_deg, _, metres = np.transpose(
        [geod.inv(*here, row["longitude_deg"], row["latitude_deg"]) for row in places]
    )
    edges_m = [[geod.inv(*here, *corner)[2] for corner in each["geometry"]["coordinates"][0]][::-1] for each in found]
    return metres > np.interp(bearing_deg % 360, np.arange(0, 361, 2), np.max(edges_m, axis=0))


@pytest.mark.parametrize("tiles", ["hills", "real_tiles"])
def test_over_terrain_no_place_outside_exceeds_by_over_1_db(tmp_path, request, tiles):
    folder, rng = request.getfixturevalue(tiles), np.random.default_rng(1)
    site = SONDE | {"station_type": "radiosonde-gps", "latitude_deg": 50.4, "longitude_deg": 10.5 + (tiles != "hills")}
    transmitter = {"frequency_mhz": 1680.0, "bandwidth_khz": 150.0, "eirp_dbw": -40.0, "height_m": 15.0}
    places = [ground(**transmitter) | placed(site, *place) for place in rng.uniform((0, 0), (360, 28), (6000, 2))]
    failing = [
        places[row - 1] for row in set(scan(places, [site], terrain=folder).findings.query("margin_db < -1").row)
    ]
    found = features(tmp_path / "out", site, transmitter, folder)
    assert len(failing) > 50 and not outside(failing, found, site).any()
    assert outside(places, found, site).mean() > 0.2


def test_a_contour_that_leaves_the_tiles_says_so_in_its_files(tmp_path, hills):
    site = SONDE | {"latitude_deg": 50.5, "longitude_deg": 10.9}
    (first, *_) = features(tmp_path / "out", site, TRANSMITTER | {"eirp_dbw": -50.0}, hills)
    assert "nearest first: N50E011" in first["properties"]["warning"]
    assert "N50E011" in (tmp_path / "out" / "contour.kml").read_text()


def test_a_contour_of_skirts_needs_the_option(tmp_path):
    beside = TRANSMITTER | {"frequency_mhz": 406.02}
    with pytest.raises(CheckerError, match=r"406\.02 MHz"):
        features(tmp_path / "out", SONDE, beside)
    draw(load(table([SONDE]), {"zone": "inland", "unwanted_emissions": True}), None, beside, tmp_path / "skirts")
    skirts = json.loads((tmp_path / "skirts" / "contour.geojson").read_text())["features"]
    channel = features(tmp_path / "out", SONDE)
    assert 1 < skirts[0]["properties"]["max_distance_km"] < channel[0]["properties"]["max_distance_km"]

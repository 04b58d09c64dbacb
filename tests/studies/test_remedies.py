"""Every remedy is applied to the row as a licensee would apply it, and the whole scan is run again."""

import numpy as np
import pytest

from checker.api.explanation import answers
from tests.scans import DISH, SONDE, ground, random_scene, scan, table, verdicts

PASSING = ("pass", "not-applicable")
# An invented link, 21 km from the dish, that points 50° away from it
LINK = ground(frequency_mhz=8272, bandwidth_khz=28000, eirp_dbw=46, latitude_deg=52.19, height_m=45)
LINK |= {"gain_dbi": 40, "azimuth_deg": 130}
NARROW_DISH = DISH | {"frequency_mhz": 8260, "bandwidth_khz": 60000}
LIMITS = """version: 1
rules:
  - {id: invented, kind: transmitter, source: Invented, band_low_mhz: 401, band_high_mhz: 406, criteria: [%s]}
"""


@pytest.fixture
def advise(tmp_path):
    """The first row's answer, with its remedies by change. Each remedy is first proved in a new scan."""

    def run(rows, stations, channels_mhz=None, **options):
        scan(rows, stations, **options).write(tmp_path / "out", "csv")
        (answer,) = answers(tmp_path / "out", rows[0]["assignment_id"], channels_mhz=channels_mhz)
        result = answer.as_json()
        for remedy in result["remedies"]:
            change = remedy["also"] | ({} if remedy["change"] == "separation" else {remedy["change"]: remedy["value"]})
            for skirts in (False, True):
                again = scan([rows[0] | change, *rows[1:]], stations, **options, unwanted_emissions=skirts)
                assert verdicts(again)[0] in PASSING, remedy
        return result | {"remedies": {remedy["change"]: remedy for remedy in result["remedies"]}}

    return run


def limits(folder, criteria):
    (folder / "limits.yaml").write_text(LIMITS % criteria)
    return folder / "limits.yaml"


def test_a_link_is_offered_a_lower_and_a_larger_antenna(advise):
    remedies = advise([LINK], [NARROW_DISH])["remedies"]
    assert set(remedies) == {"eirp_dbw", "frequency_mhz", "height_m", "gain_dbi", "separation"}
    for column, step in (("eirp_dbw", 0.1), ("height_m", 1), ("gain_dbi", -0.5)):
        nearly = LINK | {column: remedies[column]["value"] + step}
        assert verdicts(scan([nearly], [NARROW_DISH], unwanted_emissions=True))[0] not in PASSING, column


def test_a_larger_antenna_takes_less_power_and_has_a_narrower_beam(advise):
    remedy = advise([LINK | {"power_dbw": 6, "beamwidth_deg": 1.7}], [NARROW_DISH])["remedies"]["gain_dbi"]
    added_db = remedy["value"] - 40
    assert remedy["also"] == pytest.approx(
        {"power_dbw": 6 - added_db, "beamwidth_deg": 1.7 / 10 ** (added_db / 20)}, 0.01
    )


def test_no_larger_antenna_helps_a_link_that_points_at_the_station(advise):
    answer = advise([LINK | {"azimuth_deg": 180}], [NARROW_DISH])
    assert "gain_dbi" not in answer["remedies"] and any("no larger antenna" in note for note in answer["notes"])


def test_only_channels_of_the_plan_are_offered(advise):
    remedy = advise([LINK], [NARROW_DISH], channels_mhz=[8244, 8272, 8384, 8356, 8076])["remedies"]["frequency_mhz"]
    assert remedy["value"] == 8356
    answer = advise([LINK], [NARROW_DISH], channels_mhz=[8244, 8272])
    assert "frequency_mhz" not in answer["remedies"] and "Frequency: no channel of the plan passes." in answer["notes"]


def test_a_frequency_remedy_leaves_room_for_the_skirts(advise):
    row = LINK | {"azimuth_deg": 180}
    at_the_edge = row | {"frequency_mhz": 8304}  # its channel begins where the station's range ends
    assert verdicts(scan([at_the_edge], [NARROW_DISH])) == ["not-applicable"]
    assert verdicts(scan([at_the_edge], [NARROW_DISH], unwanted_emissions=True)) == ["study"]
    assert advise([row], [NARROW_DISH])["remedies"]["frequency_mhz"]["value"] > 8304 + 28
    assert advise([row], [NARROW_DISH], channels_mhz=[8304, 8384])["remedies"]["frequency_mhz"]["value"] == 8384


def test_a_frequency_remedy_moves_a_harmonic_out_of_the_range(tmp_path):
    row = ground(frequency_mhz=201, eirp_dbw=20)
    scan([row], [SONDE], unwanted_emissions=True).write(tmp_path, "csv")
    answer = answers(tmp_path, "A")[0].as_json()
    (frequency_mhz,) = (remedy["value"] for remedy in answer["remedies"] if remedy["change"] == "frequency_mhz")
    assert frequency_mhz == pytest.approx(400.15 / 2 - 0.0125, abs=0.002)
    assert verdicts(scan([row | {"frequency_mhz": frequency_mhz}], [SONDE], unwanted_emissions=True))[0] in PASSING
    assert "its own mask" in answer["notes"][-1]


def test_notes_say_when_skirts_and_a_gap_in_the_register_make_a_remedy_larger(advise):
    complete = advise([LINK], [DISH], existing=table([ground("OLD")]))
    assert not any("skirts" in note or "lacks data" in note for note in complete["notes"])
    gap = LINK | {"assignment_id": "OLD", "frequency_mhz": 8216, "eirp_dbw": None}  # two channels away
    answer = advise([LINK], [DISH], existing=table([gap]))
    assert all(part in " ".join(answer["notes"]) for part in ("because of skirts", "lacks data"))
    less_db = complete["remedies"]["eirp_dbw"]["value"] - answer["remedies"]["eirp_dbw"]["value"]
    assert less_db == pytest.approx(16.4, abs=0.15)


def test_edges_move_with_the_frequency(advise):
    row = ground(eirp_dbw=0, frequency_mhz=None, bandwidth_khz=None, frequency_low_mhz=405.9, frequency_high_mhz=405.95)
    remedy = advise([row], [SONDE])["remedies"]["frequency_mhz"]
    assert list(remedy["also"].values()) == pytest.approx([remedy["value"] - 0.025, remedy["value"] + 0.025])


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        ("{name: width, column: bandwidth_khz, at_most: 20}", {"bandwidth_khz": 20}),
        ("{name: eirp, column: eirp_dbw, at_most: 7.25}", {"eirp_dbw": 7.2}),
        ("{name: power, column: power_dbw, at_most: 3}", {"power_dbw": 3}),
        ("{name: mast, column: height_m, at_most: 12}", {"height_m": 12}),
        ("{name: closed, forbidden: true}", {}),
    ],
)
def test_a_rule_with_no_station(advise, tmp_path, criterion, expected):
    row = ground(frequency_mhz=405, eirp_dbw=10, power_dbw=8, gain_dbi=2)
    answer = advise([row], [], rules=limits(tmp_path, criterion))
    values = {change: remedy["value"] for change, remedy in answer["remedies"].items()}
    assert values == expected | {"frequency_mhz": 406.013}  # half of 25 kHz above the band
    assert not any("Separation" in note for note in answer["notes"])


def test_a_change_that_satisfies_the_station_but_not_the_limit_is_no_remedy(advise, tmp_path):
    rules = limits(tmp_path, "{name: width, column: bandwidth_khz, at_most: 20}")
    assert set(advise([ground(eirp_dbw=0)], [SONDE], rules=rules)["remedies"]) == {"frequency_mhz"}


def test_a_separation_from_one_station_does_not_end_beside_another(advise):
    row = ground(eirp_dbw=-30)
    alone = advise([row], [SONDE])["remedies"]["separation"]
    beside = SONDE | {"station_id": "T", "latitude_deg": alone["also"]["latitude_deg"] + 0.1}
    assert advise([row], [SONDE, beside])["remedies"]["separation"]["value"] > alone["value"] + 11


def test_a_remedy_that_leaves_the_terrain_names_the_tile(advise, tmp_path):
    (tiles := tmp_path / "tiles").mkdir()
    np.full((1201, 1201), 200, ">i2").tofile(tiles / "N50E010.hgt")
    site = {"latitude_deg": 50.95, "longitude_deg": 10.5}
    row = ground(eirp_dbw=-30, latitude_deg=50.97, longitude_deg=10.5)
    remedies = advise([row], [SONDE | site], terrain=tiles)["remedies"]
    assert remedies["eirp_dbw"]["missing_tiles"] == []
    assert remedies["separation"]["missing_tiles"][0] == "N51E010" and "N51E010" in remedies["separation"]["text"]


def test_an_unknown_mask_is_named(tmp_path):
    scan([ground(eirp_dbw=0, mask="invented")], [SONDE]).write(tmp_path / "out", "csv")
    answer = answers(tmp_path / "out", "A")[0].as_json()
    assert answer["remedies"] and "'invented' is not known" in answer["notes"][-1]


@pytest.mark.parametrize("coordinating", [False, True])
def test_remedies_hold_among_many_other_sources(advise, coordinating):
    rows, stations = random_scene(5, 90, 1.0, eirp_dbw=-14)
    named = [row for row, verdict in zip(rows, verdicts(scan(rows, stations)), strict=True) if verdict not in PASSING]
    offered = 0
    for row in named[:3]:
        others = [other for other in rows if other is not row]
        answer = advise([row], stations, existing=table(others)) if coordinating else advise([row, *others], stations)
        offered += len(answer["remedies"])
    assert offered >= 6

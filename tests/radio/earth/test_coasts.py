import numpy as np
import pytest

from checker.errors import CheckerError
from checker.radio.earth import coasts, geodesy, landmask
from checker.radio.earth.terrain import Terrain
from checker.radio.propagation import ground, p452

ABERDEEN, STAVANGER = (57.14, -2.09), (58.97, 5.73)


def zones(paths, level_m=0.0):
    count = len(paths.flat)
    return coasts.zones(paths, "auto", np.arange(count), np.arange(count + 1), np.full(count, level_m))


def losses(paths, zone):
    return ground.trace(paths, ground.Surroundings(zone=zone)).loss_db([0.01, 0.1, 1, 20], np.arange(len(paths.flat)))


def test_a_north_sea_crossing_is_near_zone_sea(make_paths):
    paths = make_paths(ABERDEEN, 58.76, 5.52)  # from a harbour to the shore of Jæren
    assert np.abs(losses(paths, "auto") - losses(paths, "sea")).max() < 3
    assert (losses(paths, "inland") - losses(paths, "auto")).max() > 20


def test_a_path_far_inland_equals_zone_inland(make_paths):
    paths = make_paths((49.5, 11.5), [49.51, 50.5, 48.2], [11.5, 12.5, 20.0])
    np.testing.assert_allclose(losses(paths, "auto"), losses(paths, "inland"), rtol=0, atol=1e-9)


def test_each_end_has_its_own_distance_to_the_coast(make_paths):
    found = zones(make_paths((52.37, 4.90), 52.48, 1.74))[0]  # Lowestoft, on the shore, to Amsterdam, 23 km from it
    assert found["tx_coast_km"] < 1 and found["rx_coast_km"] == pytest.approx(23, abs=3)
    assert found["sea_fraction"] == pytest.approx(0.88, abs=0.03) and found["inland_km"] == 0


def test_land_is_coastal_for_50_km_and_only_up_to_100_m(make_paths):
    paths = make_paths((44.5, 1.5), 44.5, -1.22)  # from the dunes of the Landes, straight inland
    length_km = paths.distance_km[0]
    assert length_km - zones(paths, 100.0)["inland_km"][0] == pytest.approx(50, abs=15)
    assert zones(paths, 101.0)["inland_km"][0] == pytest.approx(length_km, abs=2)


@pytest.mark.parametrize(
    ("site", "large"),
    [((47.7, -87.5), True), ((43.6, -77.8), True), ((42.0, 51.0), True), ((58.9, 13.3), False), ((46.45, 6.55), False)],
    ids=["Superior", "Ontario", "Caspian", "Vänern", "Geneva"],
)
def test_lakes_of_7800_km2_count_as_sea(make_paths, site, large):
    assert zones(make_paths(site, site[0] + 0.01, site[1]))["sea_fraction"][0] == large


def test_leaping_gives_the_zones_of_a_sample_every_kilometre(random_paths):
    rng, mask = np.random.default_rng(1), landmask.land_mask()
    same = []
    for receiver in [
        STAVANGER,
        (41.0, -85.0),
        (66.0, 179.0),
        (-25.0, 135.0),
        (78.0, 15.0),
        (89.5, 10.0),
        (-1.0, 110.0),
    ]:
        paths = random_paths(rng, receiver, 60, 2500)
        for found, azimuth, d in zip(zones(paths), paths.rx_azimuth_deg, paths.distance_km, strict=True):
            x = np.linspace(0, d, int(np.ceil(d)) + 1)
            lat, lon = geodesy.forward(*receiver, azimuth, d - x)
            row, column = ((lat + 90) * 48).astype(int), ((lon + 180) * 48).astype(int)
            zone = np.where(mask.shore_km[row // 8, column // 8] <= 50, p452.COASTAL, p452.INLAND)
            zone[mask.water[row, column // 8] & (128 >> column % 8) > 0] = p452.SEA
            plain = np.zeros(1, p452.ZONES)
            p452.summarise_zones(x, zone.astype(np.uint8), plain[0])
            assert found["sea_fraction"] == pytest.approx(plain["sea_fraction"][0], abs=0.02)
            assert found["inland_km"] == pytest.approx(plain["inland_km"][0], abs=2)
            same.append(all(abs(found[name] - plain[name][0]) < 1e-6 for name in p452.ZONES.names[:3]))
    assert np.mean(same) > 0.99  # a sample within metres of a cell's edge may fall on either side


def test_the_zones_for_a_bound_err_only_toward_the_sea(random_paths):
    rng = np.random.default_rng(3)
    for receiver in [STAVANGER, ABERDEEN, (41.9, -87.6), (48.1, 11.6), (-33.9, 151.2), (66.0, 179.0)]:
        paths = random_paths(rng, receiver, 3000, 4000)
        least, true = coasts.least_zones(paths, "auto"), zones(paths)
        assert all((least[name] <= true[name] + 1e-9).all() for name in p452.ZONES.names[1:])
        assert (least["sea_fraction"] >= true["sea_fraction"]).all()


def test_the_mask_lies_on_the_srtm_coast(real_tiles):
    lat, lon = np.random.default_rng(2).uniform((55, -3), (56, -2), (20_000, 2)).T.copy()
    at_sea = Terrain(real_tiles).heights_m(lat, lon) == 0
    shifts = [(0, 0), (0.02, 0), (-0.02, 0), (0, 0.02), (0, -0.02)]
    wrong = [np.mean(landmask.is_sea(lat + north, lon + east) != at_sea) for north, east in shifts]
    assert wrong[0] == min(wrong) < 0.01


def test_a_missing_mask_is_named(monkeypatch):
    monkeypatch.setattr(landmask, "_FILE", "absent.bin")
    with pytest.raises(CheckerError, match=r"land mask absent\.bin .* --zone inland"):
        landmask._load.__wrapped__()

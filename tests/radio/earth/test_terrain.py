"""All tiles here are invented, but for those of `reference_data`."""

import gzip
import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rasterio
from pyproj import Transformer

from checker.errors import CheckerError
from checker.radio.earth import geodesy
from checker.radio.earth.terrain import Terrain
from checker.radio.earth.terrain.profiles import profiles, step_km
from checker.radio.earth.terrain.survey import squares_near
from checker.radio.earth.terrain.tiles import name_of, squares_of


def slope(lat, lon):
    """A plane over 49-51° N, 11-13° E that has whole metres at the nodes of an SRTM tile."""
    return 100 + 1200 * (lat - 49) + 2400 * (lon - 11)


def heights(folder, *points):
    return Terrain(folder).heights_m(*np.array(points, dtype=float).T.copy())


def inner_points(count=500):
    return np.random.default_rng(1).uniform((49.01, 11), (50, 12), (count, 2))


def write_tif(file, values, west, north, dx, dy, crs="EPSG:4326", unit=None, **options):
    """`west` and `north` are the first pixel's centre."""
    grid = rasterio.Affine(dx, 0, west - dx / 2, 0, -dy, north + dy / 2)
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    with rasterio.open(file, "w", driver="GTiff", crs=crs, transform=grid, **shape, **options) as dataset:
        dataset.write(values, 1)
        dataset.units = (unit,)
    return file


def write_copernicus(folder, south, west, columns=120):
    """Laid out as the Copernicus DEM is, with no south row and no east column, but ten times as coarse."""
    lat, lon = south + 1 - np.arange(120)[:, None] / 120, west + np.arange(columns) / columns
    values = slope(lat, lon).astype("f4")
    return write_tif(folder / f"{south}_{west}.tif", values, west, south + 1, 1 / columns, 1 / 120)


@pytest.mark.parametrize("form", ["plain", "1 arc-second", "capitals", "zip", "nasa zip", "archive", "gzip", "twice"])
def test_each_form_of_an_srtm_tile_gives_the_same_heights(tmp_path, write_hgt, form):
    def plane(lat, lon):
        return 3600 * (lat - 49) + 3600 * (lon - 11)

    file = write_hgt(tmp_path, 49, 11, plane, 3601 if form == "1 arc-second" else 1201)
    archives = {"zip": "N49E011.hgt.zip", "nasa zip": "N49E011.SRTMGL3.hgt.zip", "archive": "M32.zip", "twice": "a.zip"}
    if form in archives:
        with zipfile.ZipFile(tmp_path / archives[form], "w") as archive:
            archive.write(file, "M32/N49E011.hgt")
            archive.writestr("__MACOSX/M32/._N49E011.hgt", "resource fork")
    elif form == "gzip":
        (tmp_path / "N49").mkdir()
        (tmp_path / "N49/N49E011.hgt.gz").write_bytes(gzip.compress(file.read_bytes(), 1))
    elif form == "capitals":
        file.rename(tmp_path / "n49e011.HGT")
    if form in ("zip", "nasa zip", "archive", "gzip"):
        file.unlink()
    points = [*inner_points(), (49, 11), (50, 12), (50, 11.5), (49.5, 12)]
    np.testing.assert_allclose(heights(tmp_path, *points), plane(*np.array(points).T), atol=1e-3)
    assert np.isnan(heights(tmp_path, (50.001, 11.5), (49.5, 10.999))).all()


@pytest.mark.parametrize("corner", [(50, 12), (0, 0), (-17, 180)], ids=["edges", "equator, Greenwich", "antimeridian"])
def test_profiles_cross_from_tile_to_tile(tmp_path, write_hgt, make_paths, corner):
    def plane(lat, lon):
        return 4000 + 1200 * (lat - corner[0]) + 2400 * ((lon - corner[1] + 180) % 360 - 180)

    for south in (corner[0] - 1, corner[0]):
        for west in (corner[1] - 1, (corner[1] + 180) % 360 - 180):
            write_hgt(tmp_path, south, west, plane)
    receiver, terrain = (corner[0] - 0.4, corner[1] - 0.3), Terrain(tmp_path)
    paths = make_paths(receiver, *geodesy.forward(*receiver, 50, 120))
    (batch,) = profiles(terrain, paths, np.array([0]), step_km(terrain, paths))
    assert batch.whole.all() and np.diff(batch.distance_km) == pytest.approx(0.0926, abs=0.0001)
    np.testing.assert_allclose(
        batch.ground_m, plane(*geodesy.forward(*receiver, 50, 120 - batch.distance_km)), atol=0.02
    )


def test_voids_and_spikes_are_filled_but_a_wide_gap_is_not(tmp_path, write_hgt):
    def pitted(lat, lon):
        height_m = np.full((1201, 1201), 500)
        height_m[590:610, 590:610], height_m[0, 0], height_m[120, 120], height_m[900:1100, 900:1100] = (
            -32768,
            -32768,
            32767,
            -32768,
        )
        return height_m

    write_hgt(tmp_path, 49, 11, pitted)
    assert heights(tmp_path, (49.5, 11.5), (49.9999, 11.0001), (49.9, 11.1)).tolist() == [500] * 3
    assert np.isnan(heights(tmp_path, (49.17, 11.83))).all()


def test_the_sea_is_at_0_whether_it_is_void_or_has_depths(tmp_path, write_hgt, make_paths):
    write_hgt(tmp_path, 56, 2, lambda lat, lon: np.where(lon < 2.5, -32768, -80))
    (batch,) = profiles(Terrain(tmp_path), make_paths((56.5, 2.1), 56.5, 2.9), np.array([0]), 0.1)
    assert batch.whole.all() and not batch.ground_m.any()


def test_real_tiles(reference_data):
    folder = reference_data / "reference/terrain"
    with zipfile.ZipFile(folder / "N49E011.hgt.zip") as archive:
        stored = np.frombuffer(archive.read(archive.namelist()[0]), ">i2").reshape(1201, 1201)
    node, void, south, north = heights(
        folder, (49.75, 11.5), (50 - 624 / 1200, 11 + 553 / 1200), (50 - 1e-9, 11.3), (50 + 1e-9, 11.3)
    )
    around = stored[623:626, 552:555]
    assert stored[624, 553] == -32768 and around[around > 0].min() <= void <= around.max()
    assert node == pytest.approx(stored[300, 600]) and south == pytest.approx(north, abs=0.001)


def test_the_cache_is_bounded_and_shared_by_threads(tmp_path, write_hgt):
    for south, west in [(49, 11), (49, 12), (50, 11), (50, 12)]:
        write_hgt(tmp_path, south, west, slope)
    terrain = Terrain(tmp_path, cache_mb=12)
    assert terrain.cached_mb == 0 and len(terrain.files) == 4
    lat, lon = np.random.default_rng(2).uniform((49, 11), (51, 13), (8, 100, 2)).transpose(2, 0, 1).copy()
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_allclose(list(pool.map(terrain.heights_m, lat, lon)), slope(lat, lon), atol=1e-3)
    assert 0 < terrain.cached_mb <= 12


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("N49E011.hgt", b"", "is corrupt. It has 0 bytes"),
        ("N49E011.hgt", bytes(2_000_000), "It has 2,000,000 bytes"),
        ("N49E011.hgt", np.full(1201**2, 100, "<i2").tobytes(), "such as 25600, are outside"),
        ("N49E011.hgt.zip", b"<html>Please log in</html>", "corrupt or unreadable"),
        ("N49E011.hgt.zip", b"PK\5\6" + bytes(18), "does not hold N49E011.hgt"),
        ("N49E011.hgt.gz", gzip.compress(bytes(2 * 1201**2))[:-99], "corrupt or unreadable"),
        ("N49E011.hgt.gz", gzip.compress(bytes(30_000_000), 1), "over 25,934,402 bytes"),
        ("bavaria.hgt", b"", "does not say where"),
        ("N99E011.hgt", b"", "does not say where"),
        ("dem.tif", b"II*\0 and no more", "corrupt or unreadable"),
        ("dem.tif", b'<VRTDataset rasterXSize="9" rasterYSize="9"></VRTDataset>', "corrupt or unreadable"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value,
)
def test_a_corrupt_tile_is_named(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(CheckerError, match=f"{name}: .*{message}"):
        heights(tmp_path, (49.5, 11.5))


def test_an_absent_folder_is_named(tmp_path):
    with pytest.raises(CheckerError, match=r"terrain folder .*nowhere: No such file"):
        Terrain(tmp_path / "nowhere")


def test_copernicus_tiles_borrow_their_edges_from_their_neighbours(tmp_path):
    for south, west in [(49, 11), (49, 12), (50, 11), (50, 12)]:
        write_copernicus(tmp_path, south, west, 80 if south >= 50 else 120)
    points = np.array([*inner_points(), (50.001, 11.5), (49.5, 11.999), (50.001, 11.999), (50.5, 11.999), (51, 11)])
    np.testing.assert_allclose(heights(tmp_path, *points), slope(*points.T), atol=0.01)
    lone_edge, outside = heights(tmp_path, (49.001, 11.5), (51.002, 11.5))
    assert lone_edge == pytest.approx(slope(49.001, 11.5), abs=15) and np.isnan(outside)


def test_a_geotiff_may_span_tiles_be_in_feet_and_have_voids(tmp_path):
    lat, lon = 50.495 - np.arange(100)[:, None] / 100, 11.505 + np.arange(100) / 100
    values = slope(lat, lon) / 0.3048
    values[30, 30] = -9999
    write_tif(tmp_path / "county.tiff", values, 11.505, 50.495, 0.01, 0.01, unit="ft", nodata=-9999)
    points = np.array([(49.6, 11.6), (50.0, 12.0), (50.4, 12.4), (50.195, 11.805)])
    np.testing.assert_allclose(heights(tmp_path, *points), slope(*points.T), atol=0.01)
    assert np.isnan(heights(tmp_path, (49.47, 11.6), (50.2, 12.53))).all()


def test_a_geotiff_may_be_projected(tmp_path):
    east, north = np.meshgrid(670_000 + 100.0 * np.arange(300), 5_500_000 - 100.0 * np.arange(300))
    values = slope(*Transformer.from_crs(25832, 4326).transform(east, north)).astype("f4")
    write_tif(tmp_path / "utm.tif", values, 670_000, 5_500_000, 100, 100, "EPSG:25832")
    assert heights(tmp_path, (49.5, 11.55))[0] == pytest.approx(slope(49.5, 11.55), abs=0.5)


def test_a_geotiff_may_cross_the_antimeridian(tmp_path):
    write_tif(tmp_path / "chukotka.tif", np.tile(np.arange(101, dtype="i2") * 10, (50, 1)), 179.5, 67.9, 0.01, 0.01)
    assert heights(tmp_path, (67.7, 179.75), (67.7, -179.75)) == pytest.approx([250, 750])


def test_a_tiff_that_is_not_heights_on_the_earth_is_refused(tmp_path):
    for values, options, message in [
        (np.zeros((9, 9), "u1"), {}, "a picture or a mask"),
        (np.zeros((9, 9), "f4"), {"crs": None}, "no coordinate system"),
        (np.zeros((9, 9), "f4"), {"unit": "degC"}, "are in 'degC'"),
    ]:
        write_tif(tmp_path / "dem.tif", values, 11, 50, 0.1, 0.1, **options)
        with pytest.raises(CheckerError, match=rf"dem\.tif: .*{message}"):
            Terrain(tmp_path)


def test_a_truncated_geotiff_is_named(tmp_path):
    lat, lon = np.meshgrid(np.linspace(50, 49, 121), np.linspace(11, 12, 121), indexing="ij")
    file = write_tif(tmp_path / "dem.tif", slope(lat, lon), 11, 50, 1 / 120, 1 / 120)
    file.write_bytes(file.read_bytes()[:50_000])
    with pytest.raises(CheckerError, match=r"dem\.tif: .*corrupt"):
        heights(tmp_path, (49.5, 11.5))


def test_geotiff_names_the_extra_that_it_needs(tmp_path, monkeypatch):
    write_copernicus(tmp_path, 49, 11)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(CheckerError, match="needs the 'geotiff' extra"):
        Terrain(tmp_path)


@pytest.mark.parametrize("receiver", [(49.99, 11.5), (0.0, 0.0), (70.0, 179.5), (-88.9, 30.0)])
def test_the_tiles_of_a_path_include_all_that_it_touches(receiver):
    rng = np.random.default_rng(3)
    for azimuth, distance_km in zip(rng.uniform(0, 360, 60), rng.uniform(0, 600, 60), strict=True):
        lat, lon = geodesy.forward(*receiver, azimuth, np.linspace(0, distance_km, 2000))
        assert set(squares_of(lat, lon)) <= set(squares_near(receiver, np.array([azimuth]), np.array([distance_km]))[1])


def test_tiles_are_named_for_their_south_west_corner():
    assert [name_of(square) for square in squares_of(np.array([-0.5, -0.5]), np.array([-0.5, 0.5]))] == [
        "S01W001",
        "S01E000",
    ]


def test_deep_sea_is_at_0_but_the_same_depths_on_land_are_corrupt(tmp_path, write_hgt):
    write_hgt(tmp_path, 43, 7, lambda lat, lon: np.where(lat < 43.4, -2000, 100))
    assert heights(tmp_path, (43.2, 7.5), (43.9, 7.2)).tolist() == [0, 100]
    write_hgt(tmp_path, 43, 7, lambda lat, lon: np.where(lat > 43.92, -2000, 100))
    with pytest.raises(CheckerError, match=r"N43E007\.hgt: .*not depths at sea"):
        heights(tmp_path, (43.2, 7.5))


@pytest.mark.parametrize("name", ["county.zip", "N49E011.zip", "my dem.ZIP"])
def test_a_zipped_geotiff_is_read_and_its_masks_are_not(tmp_path, name):
    (folder := tmp_path / "dem").mkdir()
    with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(write_tif(tmp_path / "mask.tif", np.zeros((9, 9), "u1"), 11, 50, 0.1, 0.1), "a/mask.tif")
        archive.write(write_tif(tmp_path / "num.tif", np.zeros((9, 9), "i2"), 11, 50, 0.1, 0.1), "a/a_num.tif")
        archive.write(write_copernicus(tmp_path, 49, 11), "a/a_dem.tif")
    assert heights(folder, (49.5, 11.5))[0] == pytest.approx(slope(49.5, 11.5))


@pytest.mark.parametrize(
    ("crs", "unit", "metres"),
    [("EPSG:2232", None, None), ("EPSG:2232", "ft", 304.8), ("EPSG:2232", "m", 1000), ("EPSG:2232+6360", None, 304.8)],
)
def test_heights_on_a_grid_in_feet_need_a_unit(tmp_path, crs, unit, metres):
    x, y = Transformer.from_crs(4326, 2232, always_xy=True).transform(-104.5, 39.5)
    write_tif(tmp_path / "plane.tif", np.full((40, 40), 1000, "f4"), x - 6000, y + 6000, 300, 300, crs, unit)
    if metres is None:
        with pytest.raises(CheckerError, match=r"plane\.tif: its coordinates are in feet"):
            Terrain(tmp_path)
    else:
        assert heights(tmp_path, (39.5, -104.5))[0] == pytest.approx(metres, abs=0.01)


@pytest.mark.parametrize("kinds", [("hgt", "hgt"), ("hgt", "tif"), ("tif", "tif")])
def test_files_that_disagree_stop_only_a_path_that_crosses_the_place(tmp_path, write_hgt, kinds):
    def with_hill(lat, lon):
        return 200 + 300 * np.clip(1 - np.hypot(lat - 49.7, lon - 11.2) / 0.02, 0, 1)

    lat, lon = np.meshgrid(np.linspace(50, 49, 1201), np.linspace(11, 12, 1201), indexing="ij")
    for name, kind, ground in zip("ab", kinds, (lambda lat, lon: 210 + 0 * lat, with_hill), strict=True):
        (tmp_path / name).mkdir()
        if kind == "hgt":
            write_hgt(tmp_path / name, 49, 11, ground)
        else:
            write_tif(tmp_path / name / "dem.tif", ground(lat, lon).astype("f4"), 11, 50, 1 / 1200, 1 / 1200)
    assert heights(tmp_path, (49.3, 11.2), (49.7, 11.25)).tolist() == [210, 210]
    square = squares_of(np.array([49.5]), np.array([11.5]))
    assert Terrain(tmp_path).ranges_m(square)[1, square] == pytest.approx(500)
    with pytest.raises(CheckerError, match=r"/b/.* overlaps .*/a/.* disagree by 2\d\d m at 49\.700, 11\.200"):
        heights(tmp_path, (49.3, 11.2), (49.7, 11.2))


@pytest.mark.parametrize("every", [3, 10])
def test_real_hills_agree_with_a_coarser_and_shifted_copy(reference_data, tmp_path, every):
    archive = shutil.copy(reference_data / "reference/terrain/N49E011.hgt.zip", tmp_path)
    with zipfile.ZipFile(archive) as opened:
        stored = np.frombuffer(opened.read(opened.namelist()[0]), ">i2").reshape(1201, 1201).astype("i2")
    points = inner_points(50_000)
    alone = heights(tmp_path, *points)
    write_tif(tmp_path / "coarse.tif", stored[::every, ::every], 11 + 1 / 2400, 50, every / 1200, every / 1200)
    assert np.mean(heights(tmp_path, *points) == alone) > 0.999  # the copy fills a few voids

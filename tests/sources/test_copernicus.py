"""Every request goes to a server that the test starts on loopback. Its tiles are invented."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
import rasterio
from typer.testing import CliRunner

from checker.cli.terrain import app
from checker.errors import CheckerError
from checker.radio.earth.terrain import Terrain
from checker.radio.earth.terrain.tiles import square_at
from checker.sources import copernicus
from checker.sources.copernicus import Server

BAVARIA = square_at(49, 11)
NAME = "Copernicus_DSM_COG_30_N49_00_E011_00_DEM"


def tile(south=49, west=11):
    grid = rasterio.Affine(1 / 120, 0, west - 1 / 240, 0, -1 / 120, south + 1 + 1 / 240)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", 120, 120, 1, "EPSG:4326", grid, "float32") as dataset:
            dataset.write(np.full((120, 120), 400, "f4"), 1)
        return memory.read()


@pytest.fixture
def mirror(monkeypatch):
    """Gives its `replies` in turn, as (status, body[, promised length]), and then 404. Keeps what was `asked`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            status, body, *promised = server.replies.pop(0) if server.replies else (404, b"")
            self.send_response(status)
            self.send_header("Content-Length", str(promised[0] if promised else len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(copernicus, "_PAUSES_S", (0, 0, 0))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies, server.asked, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fetch(tmp_path, mirror):
    """Runs the command for one transmitter and one radiosonde station, always against the mirror."""

    def run(site, station, *options):
        (tmp_path / "a.csv").write_text(
            f"assignment_id,frequency_mhz,bandwidth_khz,eirp_dbw,latitude_deg,longitude_deg\nA,403,25,20,{site}\n"
            "other-band,900,25,20,45.5,5.5\n"
        )
        (tmp_path / "s.csv").write_text(
            f"station_id,station_type,latitude_deg,longitude_deg\nS,radiosonde-omni,{station}\n"
        )
        files = [tmp_path / "a.csv", "--stations", tmp_path / "s.csv", "--terrain", tmp_path / "dem"]
        return CliRunner().invoke(
            app, ["fetch", *map(str, files), "--url", mirror.url, *options], catch_exceptions=False
        )

    return run


def test_addresses_follow_the_providers_scheme():
    assert Server().address(BAVARIA) == f"https://copernicus-dem-90m.s3.amazonaws.com/{NAME}/{NAME}.tif"
    name = "Copernicus_DSM_COG_10_S14_00_W172_00_DEM"
    assert Server(30).address(square_at(-14, -172)) == f"https://copernicus-dem-30m.s3.amazonaws.com/{name}/{name}.tif"


def test_a_tile_is_fetched_in_spite_of_passing_faults(tmp_path, mirror):
    mirror.replies = [(503, b""), (200, tile()[:999], len(tile())), (429, b""), (200, tile())]
    assert Server(url=mirror.url + "/").fetch(BAVARIA, tmp_path)
    assert mirror.asked == [f"/{NAME}/{NAME}.tif"] * 4
    assert [file.name for file in tmp_path.iterdir()] == [f"{NAME}.tif"]
    assert Terrain(tmp_path).heights_m(np.array([49.5]), np.array([11.5])) == 400


@pytest.mark.parametrize(
    ("reply", "tries", "message"),
    [
        ((500, b""), 4, "in 4 tries: HTTP 500"),
        ((403, b""), 1, "HTTP 403"),
        ((200, b"<html>Please log in</html>"), 4, "not a whole GeoTIFF"),
        ((200, tile()[:30_000]), 4, "not a whole GeoTIFF"),
        ((200, tile(50, 11)), 4, "of that tile"),
        ((200, b"", 10**12), 1, "larger than 200 MB"),
    ],
)
def test_a_failed_download_leaves_nothing_behind(tmp_path, mirror, reply, tries, message):
    mirror.replies = [reply] * 4
    with pytest.raises(CheckerError, match=f"{NAME}.*{message}"):
        Server(url=mirror.url).fetch(BAVARIA, tmp_path)
    assert len(mirror.asked) == tries and not list(tmp_path.iterdir())


def test_an_interrupt_leaves_nothing_behind(tmp_path, mirror, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    mirror.replies = [(200, tile())]
    monkeypatch.setattr(copernicus.geotiff, "is_whole_tile", interrupt)
    with pytest.raises(KeyboardInterrupt):
        Server(url=mirror.url).fetch(BAVARIA, tmp_path)
    assert not list(tmp_path.iterdir())


def test_bad_options_are_refused_and_no_password_is_shown(tmp_path, mirror):
    with pytest.raises(CheckerError, match="must be 90 or 30"):
        Server(60, mirror.url)
    for url in (
        tmp_path.as_uri(),
        mirror.url.replace("//", "//me:secret@"),
        mirror.url + "?key=secret",
        mirror.url + "x",
        "",
    ):
        with pytest.raises(CheckerError, match="--url must be") as caught:
            Server(url=url)
        assert "secret" not in str(caught.value)


def test_a_url_is_not_taken_for_the_terrain_folder(tmp_path, monkeypatch, mirror, fetch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CheckerError, match="--terrain takes the name of a file or folder") as caught:
        fetch("50.3,11.5", "49.7,11.5", "--terrain", mirror.url.replace("//", "//me:secret@"))
    assert "secret" not in str(caught.value)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "s.csv"]


def test_the_command_gets_only_the_tiles_that_are_needed_and_absent(tmp_path, mirror, fetch):
    listed = fetch("50.3,11.5", "49.7,11.5", "--dry-run")
    assert len(listed.output.splitlines()) == 2 and not mirror.asked and not (tmp_path / "dem").exists()
    mirror.replies = [(200, tile(49, 11)), (200, tile(50, 11))]
    first, again = fetch("50.3,11.5", "49.7,11.5"), fetch("50.3,11.5", "49.7,11.5")
    assert (first.exit_code, again.exit_code) == (0, 0)
    assert "Fetched: 2" in first.output and "Fetched: 0" in again.output
    assert [mirror.url + path for path in mirror.asked] == listed.output.split()


def test_the_options_of_the_scan_decide_which_tiles_are_needed(fetch):
    ends = "50.3,11.5", "49.7,11.5"
    assert fetch(*ends, "--dry-run", "--ignore", "rs1263").output == ""
    assert fetch(*ends, "--dry-run", "--assume", "status=cancelled").output == ""


def test_an_area_needs_the_tiles_under_all_of_it(fetch):
    listed = fetch("50.5,11.9", "50.5,11.2", "--dry-run", "--assume", "radius_km=15").output
    assert [name in listed for name in ("N50_00_E011", "N50_00_E012", "N51_00")] == [True, True, False]


def test_an_absent_tile_matters_only_on_land(fetch):
    assert fetch("56.3,2.5", "56.6,2.5").exit_code == 0
    on_land = fetch("49.3,11.5", "49.6,11.5")
    assert on_land.exit_code == 3 and "no tile for them: N49E011" in on_land.output

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.scans import SONDE, command, ground, saved

EXAMPLE = Path(__file__).parent.parent / "examples" / "plugin"


def test_the_example_installs_and_works(tmp_path):
    source = shutil.copytree(EXAMPLE, tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", source], check=True, capture_output=True)
    env = {"PYTHONPATH": str(tmp_path / "site")}
    assert command("plugins", env=env).stdout.count("invented (invented-regulator 1.0, invented_regulator)") == 4
    words = [EXAMPLE / "register.txt", "--stations", EXAMPLE / "stations.csv", "--out", tmp_path / "out"]
    assert command("scan", *words, "--write", "notices", env=env).returncode == 1
    assert (tmp_path / "out" / "notices.txt").read_text().startswith("NEAR: reduce the EIRP to -")
    assert "OFF-RASTER: fails raster of invented-raster" in (tmp_path / "out" / "notices.txt").read_text()
    assert '"invented-profiler"' in (tmp_path / "out" / "findings.csv").read_text()
    assert "EIRP: at most" in command("explain", tmp_path / "out", "NEAR", env=env).stdout


def scan_with(tmp_path, code, *words, row=None):
    (tmp_path / "trial.py").write_text(f"import checker\n{code}\n")
    (info := tmp_path / "trial-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: trial\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[spectrum_checker]\ntrial = trial\n")
    inputs = [saved(tmp_path / "a.csv", [row or ground()]), "--stations", saved(tmp_path / "s.csv", [SONDE])]
    return command("scan", *inputs, "--out", tmp_path / "out", *words, env={"PYTHONPATH": str(tmp_path)})


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import absent_module", []),
        ("@checker.hookimpl\ndef register_raeders(): return []", []),
        ("@checker.hookimpl\ndef register_readers(): return ['text']", []),
        ("@checker.hookimpl\ndef register_writers(): return [checker.Writer('csv', '', print)]", []),
        (
            "@checker.hookimpl\ndef register_writers(): return [checker.Writer('w', '', lambda *_: 1 / 0)]",
            ["--write", "w"],
        ),
        (
            "@checker.hookimpl\ndef register_readers(): return [checker.Reader('r', '', id, lambda _: map(int, 'a'))]",
            ["--format", "r"],
        ),
    ],
)
def test_a_plugin_that_fails_is_named(tmp_path, code, words):
    run = scan_with(tmp_path, code, *words)
    assert run.returncode == 2
    assert run.stderr.startswith("Error: The plugin trial (trial 1, trial) failed")
    assert not (tmp_path / "out").exists()


def test_a_model_and_a_pattern(tmp_path):
    code = """
import numpy as np

class Fixed:
    missing_tiles = frozenset()
    def __init__(self, paths, surroundings):
        self.slant_km = paths.distance_km
        self.tx_elevation_deg = self.rx_elevation_deg = 0 * self.slant_km
        self.line_of_sight = self.no_terrain = self.slant_km < 0
    def loss_db(self, percents, which):
        return np.full((len(which), len(percents)), 100.0)

@checker.hookimpl
def register_propagation_models():
    return [checker.PropagationModel("fixed", "ground", Fixed)]

@checker.hookimpl
def register_antenna_patterns():
    return [checker.AntennaPattern("cone", lambda angle, peak, width: peak - angle / 10)]
"""
    run = scan_with(tmp_path, code, "--model", "fixed", row=ground(pattern="cone", gain_dbi=9, azimuth_deg=90))
    assert run.returncode == 1
    assert f",{-40 - 9 - 100 + 2},-156.1," in (tmp_path / "out" / "findings.csv").read_text()

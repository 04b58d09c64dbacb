"""The wheel, outside the checkout. It borrows this environment's dependencies."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from checker.errors import CheckerError, import_extra

ROOT = Path(__file__).parent.parent


def test_the_wheel_runs_the_demo_with_nowhere_to_keep_compiled_code(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = {Path(name).name for name in wheel.namelist()}
        wheel.extractall(tmp_path / "site")
    assert {"py.typed", "LICENSE", "CREDITS.md", "rule.schema.json"} <= names
    for folder in [path.parent for path in (tmp_path / "site").rglob("__init__.py")]:
        (folder / "__pycache__").touch()  # a file, where numba would make its folder
    blocked = str(tmp_path / "site" / "checker" / "__pycache__" / "cache")
    environment = (
        os.environ
        | {"PYTHONPATH": str(tmp_path / "site")}
        | dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), blocked)
    )
    run = subprocess.run(
        [sys.executable, "-m", "checker", "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert str(tmp_path / "site") in run.stdout
    assert (tmp_path / "demo-output" / "report.html").exists()
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_missing_extra_names_the_command_that_installs_it():
    with pytest.raises(CheckerError, match=r'pip install "\.\[cluster\]"'):
        import_extra("absent_module", "cluster", "--scheduler")

"""Whole scans against results that were computed by brute force on the ITU's reference implementations."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = os.environ.get("CHECKER_REFERENCE_DATA")
# These must be there. Any other case in the folder is run too.
NEEDED = """
    aircraft bounds broken cantley cantley-sum constellation defaults fleet omni orbits-omm orbits-tle pointed
    queensland quiet rnss satellites sea spreadsheet sums terrain tracking uls-quirks uplinks verdicts
""".split()  # noqa: SIM905
FOUND = [path.parent.name for path in Path(FOLDER).glob("acceptance/*/options")] if FOLDER else []


@pytest.mark.parametrize("case", sorted({*NEEDED, *FOUND}))
def test_case_holds(reference_data, case):
    assert case in FOUND, f"{reference_data} lacks acceptance/{case}"
    command = [sys.executable, reference_data / "acceptance" / "check", case]
    environment = os.environ | {"CHECKER": shlex.join([sys.executable, "-m", "checker"])}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

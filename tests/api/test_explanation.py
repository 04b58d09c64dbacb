import re
import shutil

import pytest

from checker import CheckerError
from checker.api.explanation import answers
from tests.scans import SONDE, finding, ground, satellite, scan, verdicts


def explained(folder, name):
    return "\n".join(text for answer in answers(folder, name) for text in answer.paragraphs())


@pytest.mark.parametrize(("margin_db", "verdict"), [(-9, "violation"), (0.5, "contributes")])
def test_each_remedy_passes_in_a_new_scan_and_a_little_less_does_not(tmp_path, margin_db, verdict):
    row, other = ground("=A", latitude_deg=52.32), ground("B", latitude_deg=52.32)
    allowed_dbw = scan([row], [SONDE], all_pairs=True).assignments.max_eirp_dbw[0]
    row["eirp_dbw"], other["eirp_dbw"] = allowed_dbw - margin_db, allowed_dbw - 4
    result = scan([row, other], [SONDE])
    assert verdicts(result)[0] == verdict
    result.write(tmp_path / "out")
    text = explained(tmp_path / "out", "=A")

    def passes(**change):
        return verdicts(scan([row | change, other], [SONDE]))[0] in ("pass", "not-applicable")

    eirp = float(re.search(r"EIRP: at most (\S+) dBW", text)[1])
    assert passes(eirp_dbw=eirp) and not passes(eirp_dbw=eirp + 0.11)
    mhz = float(re.search(r"Frequency: (\S+) MHz", text)[1])
    assert passes(frequency_mhz=mhz) and not passes(frequency_mhz=mhz + (0.002 if mhz < 403 else -0.002))
    latitude = float(re.search(r"bearing \((\S+),", text)[1])
    assert passes(latitude_deg=latitude) and not passes(latitude_deg=52 + (latitude - 52) / 1.02)


def test_the_budget_needs_only_the_folder(tmp_path):
    result = scan([ground(eirp_dbw=0, height_m=None), satellite("B", altitude_km=500, inclination_deg=97)], [SONDE])
    result.write(tmp_path / "out", "parquet")
    moved = shutil.move(tmp_path / "out", tmp_path / "moved")
    text = explained(moved, "A")
    for part in ("RS.1263-1 Table 1", "P.452-18", "height-assumed", f"{finding(result, 'long-term').level_db:+.2f}"):
        assert part in text
    assert "to or from space" in explained(moved, "B")
    shutil.rmtree(moved / "replay")
    assert "Remedies cannot be checked" in explained(moved, "A")
    with pytest.raises(CheckerError, match="'C'"):
        explained(moved, "C")

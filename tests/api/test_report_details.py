import math

import pytest

from checker.api import report_details
from checker.api.reading import read
from checker.api.report_details import ReportDetails
from checker.api.setup import load
from tests.scans import SONDE, ground, table

MASK = """version: 1
masks:
  - {id: steep, source: Invented, offset_unit: khz, points: [[20, 10], [30, 40]]}
"""


def details_of(rows, stations=(SONDE,), **options):
    setup = load(table(stations), {"zone": "inland", **options})
    intake = setup.intake()
    read(setup, intake, table(rows), "assignments")
    return ReportDetails(setup, intake.take_kept())


def test_only_antennas_with_a_known_direction_have_beams():
    aimed = {"gain_dbi": 20, "azimuth_deg": 45}
    rows = [ground(**aimed, beamwidth_deg=30), ground(**aimed), ground(gain_dbi=20), ground(**aimed, radius_km=5)]
    dish = SONDE | {"station_id": "F", "pointing": "fixed", "gain_dbi": 30, "azimuth_deg": 200, "elevation_deg": 30}
    details = details_of([*rows, ground()], [SONDE, dish])
    assert details.beams([1, 2, 3, 4, 5]) == {1: (45, 30), 2: (45, 17.6)}  # the root of 31,000 / 100
    assert details.station_beams() == {"F": (200, 5.6)}


def test_skirts_follow_each_rows_mask_for_two_bandwidths(tmp_path):
    (tmp_path / "mask.yaml").write_text(MASK)
    rows = [ground(), ground(mask="Steep"), ground(bandwidth_khz=None)]
    spectra = details_of(rows, rules=tmp_path / "mask.yaml", unwanted_emissions=True).spectra([1, 2, 3])
    assert list(spectra) == [1, 2]
    assert (spectra[1]["low_mhz"], spectra[1]["high_mhz"], spectra[1]["skirt"][-1][0]) == (402.9875, 403.0125, 0.05)
    for past_mhz, below_db in spectra[1]["skirt"]:
        assert below_db == pytest.approx(40 * math.log10(past_mhz / 0.0125 + 1), abs=0.1)
    assert spectra[2]["skirt"] == [(0, 0), (0.0075, 0), (0.0075, 10), (0.0175, 40), (0.05, 40)]


def test_own_windows_stop_at_the_limit_of_effort(monkeypatch):
    monkeypatch.setattr(report_details, "_MOST_ROWS_RUN", 3)
    pairs = [{"row": row, "station_id": "S", "rule_id": "rs1263-navaid-omni"} for row in (1, 2)]
    first, second = details_of([ground(), ground(), ground(frequency_mhz=405)]).own_sums(pairs)
    assert ({entry["sources"] for entry in first}, second) == ({2}, [])

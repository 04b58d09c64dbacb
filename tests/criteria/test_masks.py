import re

import numpy as np
import pytest

from checker.errors import CheckerError
from tests.criteria.test_loader import OWN, load

MAKER = """\
version: 1
masks:
  - id: Maker-28
    source: Invented data sheet
    offset_unit: khz
    points: [[14000, 0], [16800, 30], [28000, 45]]
"""


def test_the_generic_mask_follows_its_formula_on_the_safe_side(tmp_path):
    mask = load(tmp_path, OWN).masks["generic"]
    beyond_edge = np.linspace(0, 200, 2001)
    shortfall_db = 40 * np.log10(beyond_edge / 50 + 1) - np.interp(50 + beyond_edge, *zip(*mask.points, strict=True))
    assert 0 <= shortfall_db.min() <= shortfall_db.max() < 0.05
    assert mask.offset_unit == "percent"
    assert "second-hand" in mask.note


def test_a_file_may_hold_only_masks(tmp_path):
    mask = load(tmp_path, MAKER + "    harmonics: {below_carrier_db: 80}\n").masks["maker-28"]
    assert mask.points == ((14000, 0), (16800, 30), (28000, 45))
    assert (mask.harmonics_below_carrier_db, mask.harmonics_floor_dbw) == (80, -43)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("16800", "13000", "line 6, key 'points': the offsets must rise"),
        ("14000", "-14000", "line 6, key 'points': the offset -14000 is negative"),
        (" 30]", " -30]", "line 6, key 'points': the attenuation must be from 0 to 300 dB"),
        (" 30]", " 30, 1]", "line 6, key 'points': it must have 2 values, not 3"),
        ("khz", "mhz", "line 5, key 'offset_unit': 'mhz' is not one of khz, percent"),
        ("Maker-28", "Generic", "line 3, key 'id': there is already a mask"),
        (MAKER, "version: 1", "line 1, key 'rules': it is missing"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_in_a_mask_is_named(tmp_path, old, new, message):
    with pytest.raises(CheckerError, match=re.escape(f"own.yaml, {message}")):
        load(tmp_path, MAKER.replace(old, new))

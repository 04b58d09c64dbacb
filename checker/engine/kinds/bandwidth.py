"""The share of an emission that lies in a reference bandwidth."""

import numpy as np

from checker.arrays import Floats, Mask
from checker.hookspecs import Rows

REFERENCE_BANDWIDTH = {
    "description": "The bandwidth in which the level is measured.",
    "type": "number",
    "minimum": 0.001,
    "maximum": 100_000_000,
}


def share_db(rows: Rows, reference_khz: float) -> tuple[Floats, dict[str, Mask]]:
    """The share in the worst window inside the rule's band (SA.1164-4 Note 1), and why it may be an upper bound."""
    width_khz = rows["width_khz"]
    share = np.fmin(np.minimum(rows["overlap_khz"], reference_khz) / width_khz, 1.0)  # 1 if the width is not known
    range_khz = (rows["frequency_high_mhz"] - rows["frequency_low_mhz"]) * 1e3
    doubts = {"bandwidth-unknown": np.isnan(width_khz), "anywhere-in-range": width_khz < range_khz - 1e-3}
    return 10 * np.log10(share), doubts

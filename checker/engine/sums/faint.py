"""The sources that a sum near its limit can do without."""

import numpy as np

from checker.arrays import Floats, Mask

# In any window, the faint sources together stay this far below the limit: 0.004 dB on a sum that is at its limit, and
# 0.04 dB on one that is NEAR_DB below it.
_TOGETHER_DB, NEAR_DB = 30.0, 10.0


def faint(excess_db: Floats, low_hz: Floats, high_hz: Floats, window_hz: float) -> Mask:
    """`excess_db` is a bound on each source's level, less the limit. All sources below one level are faint."""
    # A window can touch only sources that start in two neighbouring parts of the band.
    part = ((low_hz - low_hz.min()) // ((high_hz - low_hz).max() + window_hz)).astype(np.intp)
    allowed = 10 ** (-_TOGETHER_DB / 10) / 2
    order = np.lexsort((excess_db, part))
    total = np.append(0, np.minimum(10 ** (excess_db[order] / 10), 2 * allowed).cumsum())
    in_part = total[1:] - total[np.searchsorted(part[order], part[order])]
    return np.asarray(excess_db < excess_db[order[in_part > allowed]].min(initial=np.inf))

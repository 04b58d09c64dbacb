"""What a scan must say about its satellites and its sums."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from checker.arrays import Mask
from checker.engine.inputs.orbits import STALE_DAYS
from checker.listing import first_few
from checker.records.arrays import from_integers

_FEW = 10


def about_stations(hit_by_satellites: Sequence[str], without_tracks: Sequence[str]) -> list[str]:
    texts = {
        "Satellites exceed a criterion at stations with no `system` ({}). They may be the satellites that those "
        "stations receive: list those in `system`.": hit_by_satellites,
        "Some stations have satellites among their interferers, and no `tracks` ({}). Orbits were taken as "
        "independent, which can be wrong by tens of dB either way. Give the catalogue number of the satellite that "
        "each receives in `tracks`, and its element set in --orbits.": without_tracks,
    }
    distinct = {text: list(dict.fromkeys(names)) for text, names in texts.items() if names}
    return [text.format(first_few(names, _FEW)) for text, names in distinct.items()]


def about_rows(ids: pa.Array, stale: Mask, lost: Mask, existing_not_summed: Mask) -> list[str]:
    """The masks have one element for each of the ids."""
    texts = {
        "The element sets of {count:,} of the assignments ({}) are over {days} days from the date of the scan, so "
        "their orbits may be out of date. Give newer ones in --orbits.": stale,
        "SGP4 cannot follow {count:,} of the satellites to the end of the simulation ({}). They were assessed by "
        "their statistics.": lost,
        "The sums lack {count:,} of the existing assignments ({}), which are invalid or lack a value. A candidate "
        "for which that matters is unassessed. Scan that register to see why.": existing_not_summed,
    }
    found = []
    for text, where in texts.items():
        if len(index := np.flatnonzero(where)):
            names = ids.take(from_integers(index[:_FEW])).to_pylist()
            found.append(text.format(first_few(names, total=len(index)), count=len(index), days=STALE_DAYS))
    return found

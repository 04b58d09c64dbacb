"""Which candidates must give way, beside the assignments that exist."""

import numpy as np

from checker.arrays import Integers, Mask
from checker.engine.sums.pieces import COUNTED, OUT, SOUGHT, shares
from checker.engine.sums.still import RISE, RISE_DB
from checker.engine.sums.total import Total
from checker.engine.sums.windows import Band

# A run of windows is cleared if its sums are this close, and the candidate raises neither the least nor the most by
# this much. For a steady antenna that is a bound; the factor of three is for statistics.
_CLOSE_DB, _SMALL_RISE_DB = 3.0, RISE_DB / 3


def newcomers(total: Total, band: Band, existing: Mask, joining: Mask, firm: Mask) -> Mask:
    """The sources to name among those that are `joining`. They join one at a time: firm first, and weakest first."""
    named, admitted, pieces = np.zeros_like(joining), existing.copy(), band.pieces
    most = np.bincount(pieces.source, np.minimum(pieces.top, pieces.density * band.width_hz), len(joining))
    source = np.flatnonzero(joining & (most > 0))
    ranks_db = total.exposure.rank_db(total.link[source // 2], 0) + 10 * np.log10(most[source])
    for candidate in source[np.lexsort((-total.link[source // 2], ranks_db.round(6), ~firm[source]))].tolist():
        if not named[candidate - candidate % 2]:
            others = COUNTED * (admitted & firm if firm[candidate] else admitted)
            named[candidate] = gives_way(total, band, others.astype(np.int8), candidate)
            admitted[candidate] = not named[candidate]
    return named


def gives_way(total: Total, band: Band, others: Integers, candidate: int) -> bool:
    """Whether some window exceeds with the candidate, and either complied without it or rises by too much."""
    pieces, starts_hz, width_hz = band
    alone, everyone, newcomer = np.full_like(others, OUT), others.copy(), candidate // 2
    alone[candidate] = everyone[candidate] = SOUGHT
    own = pieces.source == candidate
    touched = np.searchsorted(starts_hz, [pieces.low_hz[own].min() - width_hz, pieces.high_hz[own].max()]).tolist()
    runs = [(min(touched[0], len(starts_hz) - 1), min(touched[1], len(starts_hz) - 1))]
    while runs:
        first, last = runs.pop()
        run = starts_hz[first], starts_hz[last], width_hz
        member, share = shares(pieces, everyone, *run, False, False)
        if (total.ceiling[member] * share).sum() <= 1:
            continue
        added = float(shares(pieces, alone, *run, False, False)[1][0])
        least = shares(pieces, others, *run, True, False)
        if first == last:
            if total.is_raised(*least, newcomer, added):
                return True
            continue
        if (most_db := total.worst(member, share)[0]) <= 0:
            continue
        # Under an antenna that is held, any direction counts, so the candidate itself must be too faint.
        faint = not total.exposure.check.aim.held or total.ceiling[newcomer] * added <= RISE
        if faint and max(most_db - _CLOSE_DB, 0) < total.worst(*least)[0]:
            most = shares(pieces, np.where(others, SOUGHT, OUT).astype(np.int8), *run, False, False)
            rises = (total.rise_db(*background, newcomer, added) for background in (least, most))
            if all(rise_db <= _SMALL_RISE_DB and before_db > 0 for rise_db, before_db in rises):
                continue
        middle = (first + last) // 2
        runs += [(middle + 1, last), (first, middle)]
    return False

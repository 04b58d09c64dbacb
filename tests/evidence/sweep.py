"""Sets the product's sums beside the reference's on many scenes: python -m tests.evidence.sweep FIRST_SEED COUNT"""

import sys
from typing import NamedTuple

import numpy as np

from tests.evidence.compare import scan
from tests.evidence.families import scene
from tests.evidence.plain_sums import PlainSum
from tests.evidence.reference import Reference

SCREENED_DB = 20.0  # a sum with more margin than this is not promised to be exact


class Comparison(NamedTuple):
    family: str
    sources: int
    in_space: bool
    errors_db: list  # the product's margin less the reference's, so a positive one is on the unsafe side
    left_db: float  # the reference's least margin without the named rows
    complies_again: bool  # in a new scan without them


def reference_for(site, rows, more_trials):
    """A function from the rows that are present to each criterion's margin."""
    if not any("altitude_km" in row for row in rows):
        return PlainSum(site, rows).margins_db
    trials = 2_000_000 if site["station_type"].startswith("leo-8200") else 400_000
    simulated = Reference(site, rows, trials=trials * (6 if more_trials else 1))
    return lambda present: {one.name: simulated.worst_sum(one, present)[0] for one in simulated.rule.criteria}


def compare(seed):
    """A simulation of rare events is noisy, so one that disagrees is run again with more trials."""
    found = _compared(seed, more_trials=False)
    return _compared(seed, more_trials=True) if max(map(abs, found.errors_db)) > 0.7 else found


def _compared(seed, more_trials):
    """All the rows are raised alike, until the least margin is near 0."""
    family, site, rows = scene(seed)
    margins_of = reference_for(site, rows, more_trials)
    true_db = margins_of(np.ones(len(rows), bool))
    raised_db = min(true_db.values()) + np.random.default_rng(seed).uniform(-2, 6)
    rows = [row | {"eirp_dbw": row["eirp_dbw"] + raised_db} for row in rows]
    result = scan(site, rows, all_pairs=False)
    found_db = dict(zip(result.stations.criterion, result.stations.margin_db.fillna(np.inf), strict=True))
    errors_db = [found_db[name] - (db - raised_db) for name, db in true_db.items() if db - raised_db < SCREENED_DB]
    passing = (result.assignments.verdict == "pass").to_numpy()
    left_db, complies = np.inf, True
    if passing.any():
        left_db = min((true_db if passing.all() else margins_of(passing)).values()) - raised_db
        again = scan(site, [row for row, kept in zip(rows, passing, strict=True) if kept], all_pairs=False)
        complies = set(again.stations.verdict) == {"pass"}
    return Comparison(family, len(rows), any("platform" in row for row in rows), errors_db, left_db, complies)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    found = []
    for seed in range(first, first + count):
        found.append(one := compare(seed))
        print(
            seed,
            one.family,
            one.sources,
            np.round(one.errors_db, 2),
            round(one.left_db, 2),
            one.complies_again,
            flush=True,
        )
    for in_space in (False, True):
        group = [one for one in found if one.in_space == in_space]
        errors_db = [error for one in group for error in one.errors_db]
        left_db, failing = min(one.left_db for one in group), sum(not one.complies_again for one in group)
        print(f"{len(group)} scenes {'with' if in_space else 'without'} satellites:")
        print(f"  errors from {min(errors_db):+.2f} to {max(errors_db):+.2f} dB")
        print(f"  without the named rows: a least margin of {left_db:+.2f} dB, and {failing} fail a new scan")

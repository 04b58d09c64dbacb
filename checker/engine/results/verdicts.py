"""From margins to verdicts. Arrays with two columns are for a link's first and second reading."""

import numpy as np

from checker.arrays import Floats, Integers, Mask
from checker.engine.results.tables import VERDICT

FIRST, SECOND = range(2)


def of_links(exceeds: Mask, gives_way: Mask, strict: Mask, in_doubt: Mask) -> Integers:
    """Each link takes the first verdict that holds. `strict` links are firm, under a criterion that can be violated."""
    holds = {
        "violation": strict & exceeds[:, FIRST],
        "contributes": strict & gives_way[:, FIRST],
        "study": (exceeds | gives_way).any(axis=1),
        "unassessed": in_doubt,
    }
    return np.select(list(holds.values()), [VERDICT[name] for name in holds], VERDICT["pass"])


def shows_second(share: Floats, exceeds: Mask, gives_way: Mask) -> Mask:
    """Where the second reading is reported: there is no first, or only the second is at fault."""
    at_fault = exceeds | gives_way
    return np.asarray((share == 0) | (at_fault[:, SECOND] & ~at_fault[:, FIRST]))


def of_sum(firm_exceed: bool, all_exceed: bool, unsummed: int) -> str:
    if firm_exceed:
        return "violation"
    if all_exceed:
        return "study"
    return "unassessed" if unsummed else "pass"

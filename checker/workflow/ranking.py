"""The order of verdicts, findings and changes, from the worst."""

import numpy as np
import pyarrow as pa

from checker.arrays import Indices, Integers
from checker.engine.results.tables import VERDICTS
from checker.records.chunks import Cells, floats, places

CHANGE_KINDS = ("new", "worse", "unassessed", "better", "resolved")  # worst first
TOLERANCE_DB = 0.5  # a margin that moves by no more than this has not changed


def severity(verdicts: Cells) -> Integers:
    """Each verdict's place in VERDICTS: 0 is the worst, and no verdict comes last."""
    return places(verdicts, VERDICTS) % (len(VERDICTS) + 1)


def worst_first(table: pa.Table) -> Indices:
    """The order of a table's rows by verdict, then by margin or, with none, by the EIRP allowed. Ties keep theirs."""
    key = floats(table["margin_db"])
    if "max_eirp_dbw" in table.column_names:
        key = np.where(np.isnan(key), 1e4 + floats(table["max_eirp_dbw"]), key)
    return np.lexsort((key, severity(table["verdict"]).astype(np.int8)))

"""Which rows a scan leaves out: receivers, and licences that have ended or expired."""

import re
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from checker.records.arrays import concatenated, map_floats, map_texts, to_floats, to_mask, without
from checker.records.numbers import plain

# Only a whole status counts: "termination pending" and "not expired" are assessed, like any that is unknown.
ENDED = frozenset(
    (
        *("cancelled", "canceled", "expired", "certificate expired", "lapsed", "revoked", "terminated", "surrendered"),
        *("withdrawn", "deleted", "inactive", "decommissioned", "not granted", "refused", "rejected", "dismissed"),
        *("dead", "re entered", "decayed"),
    )
)
ACTIVE = frozenset(
    (
        *("active", "current", "granted", "authorised", "authorized", "licensed", "valid", "in force", "in use"),
        *("in service", "operational", "renewal pending", "pending renewal"),
    )
)
_EPOCH = date(1970, 1, 1)
_EMPTY_UNTIL = date(1904, 1, 2)  # spreadsheets and databases show an empty date as one of 1753, 1899, 1900 or 1904


def not_in_force(batch: pa.RecordBatch, as_of: date) -> pa.StringArray:
    """Why each row is left out of a scan on that day, or null."""
    direction, status, valid_to = batch["direction"], batch["status"], batch["valid_to"]
    if direction.null_count == status.null_count == valid_to.null_count == batch.num_rows:
        return pa.nulls(batch.num_rows, pa.string())
    receives = map_texts(direction, lambda text: "receive-only" if text == "rx" else None)[0]
    ended = map_texts(status, lambda text: f"not in force: status is {text}" if _key(text) in ENDED else None)[0]
    active = map_floats(status, lambda text: _key(text) in ACTIVE)[0] == 1
    days = to_floats(valid_to.cast(pa.int32()))
    past = (days < (as_of - _EPOCH).days) & (days > (_EMPTY_UNTIL - _EPOCH).days)
    day = without(valid_to, ~past | active | to_mask(ended.is_valid())).cast(pa.string())
    lapsed = concatenated("not in force: valid_to was ", day)
    return pc.coalesce(receives, ended, lapsed)


def _key(status: str) -> str:
    return " ".join(re.findall(r"\w+", plain(status).lower().replace("_", " ")))

"""Matches the findings of two scans, although rows move and ids repeat."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Indices, Integers
from checker.records.arrays import from_integers, scalar
from checker.records.chunks import Cells, among, integers
from checker.workflow.ranking import worst_first
from checker.workflow.status import NAMED

KEY = ("assignment_id", "station_id", "rule_id", "criterion")
EMISSION = ("overlap_low_mhz", "overlap_high_mhz", "latitude_deg", "longitude_deg")


def match(before: pa.Table, now: pa.Table) -> Indices:
    """For each finding now, the index of the same one before, or -1.

    Findings of one key pair up worst with worst: first those of the same frequencies and place, then the named ones
    that are left, then the rest.
    """
    both = pa.concat_tables([before, now])
    count = before.num_rows
    key = groups(both, KEY)
    named = among(both["verdict"], NAMED)
    order = worst_first(both)
    partner = np.full(both.num_rows, -1)
    for group, allowed in ((groups(both, EMISSION, key), True), (key, named), (key, True)):
        free = order[((partner < 0) & allowed)[order]]
        old, new = free[free < count], free[free >= count]
        _, in_old, in_new = np.intersect1d(occurrences(group[old]), occurrences(group[new]), True, return_indices=True)
        partner[old[in_old]], partner[new[in_new]] = new[in_new], old[in_old]
    return partner[count:]


def groups(table: pa.Table, names: Sequence[str], within: Indices | None = None) -> Indices:
    """A number for each row, equal where the named columns are."""
    group = np.zeros(table.num_rows, np.int64) if within is None else within
    for name in names:
        group = _codes(from_integers(group << 32 | _codes(table[name])))
    return group


def as_key(*columns: Cells) -> Cells:
    """Several columns of text as one key, with a zero character between them. Null counts as empty text."""
    texts = (column.cast(pa.string()) for column in columns)
    return pc.binary_join_element_wise(*texts, scalar("\0"), null_handling="replace")


def ranks(group: Indices) -> Indices:
    """For each row, how many of its group come before it."""
    order = np.argsort(group, kind="stable")
    rank = np.empty_like(group)
    place, first = np.arange(len(group)), np.diff(group[order], prepend=-1) != 0
    rank[order] = place - np.maximum.accumulate(place * first)
    return rank


def _codes(column: pa.ChunkedArray | pa.Array) -> Integers:
    return integers(pc.index_in(column, value_set=pc.unique(column)))


def occurrences(group: Indices) -> Indices:
    """A number for each row that says: the nth row of this group."""
    return group << 32 | ranks(group)

"""The assignments that need attention, counted by licensee, licence and name, over the whole scan."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.hookspecs import ScanOutput
from checker.records.arrays import from_integers
from checker.records.chunks import floats, integers, one_of, places, whole
from checker.workflow.status import NAMED

KEYS = {"licensee": "Licensee", "licence": "Licence", "name": "Satellite or name"}
MOST_GROUPS = 10


def worst_groups(output: ScanOutput) -> list[dict[str, Any]]:
    """For each key that the register fills: its `title`, the `count` of its groups, and the worst `groups`.

    Keys that most rows lack come last.
    """
    if not any(output.summary["verdicts"].get(verdict) for verdict in NAMED):
        return []
    table = pa.Table.from_batches(
        batch.select([*KEYS, "verdict", "margin_db"]).filter(one_of(batch["verdict"], NAMED))
        for batch in output.batches("assignments")
    )
    filled = [key for key in KEYS if table[key].null_count < table.num_rows]
    filled.sort(key=lambda key: table[key].null_count > table.num_rows / 2)
    return [{"key": key, "title": KEYS[key], **_grouped(table, key)} for key in filled]


def _grouped(table: pa.Table, key: str) -> dict[str, Any]:
    encoded = pc.dictionary_encode(whole(table[key]), null_encoding="encode")
    group, count = integers(encoded.indices), len(encoded.dictionary)
    verdicts = np.bincount(group * len(NAMED) + places(table["verdict"], NAMED), minlength=count * len(NAMED))
    verdicts, least_db = verdicts.reshape(count, -1), np.full(count, np.inf)
    np.minimum.at(least_db, group, np.nan_to_num(floats(table["margin_db"]), nan=np.inf))
    worst = np.lexsort((least_db, (verdicts > 0).argmax(axis=1)))[:MOST_GROUPS]
    names = encoded.dictionary.take(from_integers(worst)).to_pylist()
    groups = [
        {"value": name, "counts": counts, "margin_db": None if margin_db == np.inf else margin_db}
        for name, counts, margin_db in zip(names, verdicts[worst].tolist(), least_db[worst].tolist(), strict=True)
    ]
    return {"count": count, "groups": groups}

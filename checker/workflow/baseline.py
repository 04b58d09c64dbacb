"""What has changed since an earlier scan."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Indices
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.output.stored import CHANGES, read_output, whole_table
from checker.records.chunks import among, floats, one_of, places
from checker.workflow.matching import EMISSION, KEY, match
from checker.workflow.ranking import severity
from checker.workflow.status import NAMED, UNANSWERED

KINDS = ("new", "worse", "unassessed", "better", "resolved")
TOLERANCE_DB = 0.5
_COMPARED = pa.schema(
    {
        **dict.fromkeys((*KEY, "verdict", "waiver"), pa.string()),
        **dict.fromkeys((*EMISSION, "margin_db"), pa.float64()),
        "row": pa.int64(),
    }
)


@dataclass(frozen=True)
class Baseline:
    """An earlier scan, held in memory so that the new one may replace its folder."""

    summary: Mapping[str, Any]
    findings: pa.Table

    def compare(self, output: ScanOutput) -> tuple[pa.Table, dict[str, Any]]:
        """The table of changes, and the summary's `baseline` entry."""
        before, now = self.findings, _findings(output)
        partner = match(before, now)
        successor = np.full(before.num_rows, -1)
        successor[partner[partner >= 0]] = np.flatnonzero(partner >= 0)

        named = among(now["verdict"], NAMED)
        changed = _changed(_taken(before, partner[named]), now.filter(named))
        ended = among(before["verdict"], NAMED) & ~np.append(named, False)[successor]
        gone = _ended(before.filter(ended), _taken(now, successor[ended]), output, self.summary)

        changes = pa.concat_tables([changed, gone])
        kind = places(changes["change"], KINDS)
        counts = dict(zip(KINDS, np.bincount(kind, minlength=len(KINDS)).tolist(), strict=True))
        return changes.take(np.lexsort((floats(changes["margin_db"]), kind))), {
            "as_of": self.summary["as_of"],
            "rows": self.summary["rows"],
            "changes": counts,
            "incomplete": counts["unassessed"] > 0,
            "differences": list(_differences(self.summary, output.summary)),
        }


def load_baseline(folder: str | Path) -> Baseline:
    output = read_output(folder)
    for key in ("as_of", "rows", "options", "inputs", "rule_files", "receivers", "versions"):
        if key not in output.summary:
            raise CheckerError(f"The baseline {folder} is damaged: its summary.json has no {key!r}.")
    return Baseline(output.summary, _findings(output))


def _findings(output: ScanOutput) -> pa.Table:
    def compared(batch: pa.RecordBatch) -> pa.RecordBatch:
        if "waiver" not in batch.schema.names:
            batch = batch.append_column("waiver", pa.nulls(batch.num_rows, pa.string()))
        return batch.select(_COMPARED.names).cast(_COMPARED)

    return pa.Table.from_batches(map(compared, output.batches("findings")), _COMPARED).combine_chunks()


def _changed(before: pa.Table, now: pa.Table) -> pa.Table:
    """The changes among findings that are named now. The two tables go row by row."""
    old_db, new_db = (np.nan_to_num(floats(side["margin_db"]), nan=1e3) for side in (before, now))
    fall_db = np.round(old_db - new_db, 2)
    graver = severity(now["verdict"]) - severity(before["verdict"])
    unwaived = np.asarray(pc.and_(before["waiver"].is_valid(), now["waiver"].is_null()))
    cases = [
        (~among(before["verdict"], NAMED), "new", None),
        (fall_db > TOLERANCE_DB, "worse", None),
        (graver < 0, "new", "its verdict is graver"),
        (unwaived, "new", "it is no longer waived"),
        (fall_db < -TOLERANCE_DB, "better", None),
    ]
    return _table(now, before, now, cases)


def _ended(before: pa.Table, now: pa.Table, output: ScanOutput, earlier: Mapping[str, Any]) -> pa.Table:
    """The findings that were named and are not. One is resolved only if nothing hides it."""
    ids, everywhere = before["assignment_id"], np.ones(before.num_rows, bool)
    present, unanswered, nameless = _whereabouts(pc.unique(ids), output)
    place = _joined(before)
    dropped = _criteria(earlier) - _criteria(output.summary)
    sums, findings = whole_table(output, "stations"), whole_table(output, "findings")
    partial = _joined(sums.filter(pc.greater(sums["unassessed"], 0)))
    lacking = findings.select(KEY).filter(one_of(findings["verdict"], ["unassessed"]))
    hidden = among(_joined(before, KEY[:2]), _joined(lacking, KEY[:2]))
    absent = ~among(ids, present)
    in_sum = ~(floats(before["margin_db"]) < 0)
    cases = [
        (everywhere & (output.summary["rows"] == 0), "unassessed", "the input has no rows"),
        (among(place, list(dropped)), "unassessed", "the station or the criterion is no longer checked"),
        (hidden | among(ids, unanswered), "unassessed", "a row with this id is now invalid or unassessed"),
        (absent & nameless, "unassessed", "it may be one of the invalid rows that have no id"),
        (absent, "resolved", "it is no longer in the register"),
        (in_sum & among(place, partial), "unassessed", "the station's sum now lacks a source"),
        (everywhere, "resolved", None),
    ]
    return _table(before, before, now, cases)


def _whereabouts(ids: pa.Array, output: ScanOutput) -> tuple[list[str], list[str], bool]:
    """Those of the ids that are in the register, those with a row that has no answer, and whether a row has no id."""
    present: list[str] = []
    unanswered: list[str] = []
    nameless = False
    for batch in output.batches("assignments") if len(ids) else ():
        nameless |= batch["assignment_id"].null_count > 0
        found = batch.select(["assignment_id", "verdict"]).filter(pc.is_in(batch["assignment_id"], value_set=ids))
        present += found["assignment_id"].to_pylist()
        unanswered += found["assignment_id"].filter(one_of(found["verdict"], UNANSWERED)).to_pylist()
    return present, unanswered, nameless


def _table(keys: pa.Table, before: pa.Table, now: pa.Table, cases: list[tuple[Any, str, str | None]]) -> pa.Table:
    """A change for each row that meets a case: the first that it meets."""
    conditions, changes, details = zip(*cases, strict=True)
    case = np.select(conditions, range(len(cases)), -1)
    chosen = pa.array(case, mask=case < 0)
    columns = {name: keys[name] for name in KEY}
    columns |= {name: now[name] for name in ("margin_db", "verdict", "row", "waiver")}
    columns |= {f"previous_{name}": before[name] for name in ("margin_db", "verdict", "row")}
    columns |= {"change": pa.array(changes).take(chosen), "detail": pa.array(details, pa.string()).take(chosen)}
    return pa.table(columns, CHANGES).filter(case >= 0)


def _taken(table: pa.Table, indices: Indices) -> pa.Table:
    return table.take(pa.array(indices, mask=indices < 0))


def _joined(table: pa.Table, names: tuple[str, ...] = KEY[1:]) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(*(table[name].cast(pa.string()) for name in names), "\0")


def _criteria(summary: Mapping[str, Any]) -> set[str]:
    return {
        "\0".join((receiver["station_id"], receiver["rule_id"], criterion["criterion"]))
        for receiver in summary["receivers"]
        for criterion in receiver["criteria"]
    }


def _differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    """Causes of change other than the assignments."""
    old, new = ({(file["name"], file["sha256"]) for file in side["rule_files"]} for side in (before, now))
    if names := sorted({name for name, _ in old ^ new}):
        yield f"The rules differ from the baseline's: {', '.join(names)}."
    for role in ("stations", "mapping", "existing"):
        old, new = ({file["sha256"] for file in side["inputs"] if file["role"] == role} for side in (before, now))
        if old != new or (role == "stations" and _sites(before) != _sites(now)):
            yield f"The {role} file differs from the baseline's."
    for name, value in now["options"].items():
        if (earlier := before["options"].get(name)) != json.loads(json.dumps(value)):
            yield f"The option {name} differs from the baseline's: {_shown(value)}, and was {_shown(earlier)}."
    if (version := before["versions"].get("spectrum-checker")) != now["versions"].get("spectrum-checker"):
        yield f"The baseline was made by version {version} of spectrum-checker."
    if now["rows"] < 0.9 * before["rows"]:
        yield f"The input has {now['rows']:,} rows, and the baseline had {before['rows']:,}. Is the export whole?"


def _sites(summary: Mapping[str, Any]) -> set[tuple[Any, ...]]:
    """Stations that were given in memory have no checksum."""
    keys = ("station_id", "station_type", "latitude_deg", "longitude_deg")
    return {tuple(entry[key] for key in keys) for entry in summary["receivers"] if entry["station_type"]}


def _shown(value: object) -> str:
    return "not set" if value in (None, {}, []) else str(value)

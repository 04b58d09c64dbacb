"""What has changed since an earlier scan."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.output.stored import CHANGES, read_output, whole_table
from checker.records.arrays import to_mask
from checker.records.chunks import among, floats, one_of, places, whole
from checker.workflow.differences import differences, dropped_criteria
from checker.workflow.gaps import gaps_of
from checker.workflow.matching import EMISSION, KEY, as_key, match
from checker.workflow.ranking import CHANGE_KINDS, TOLERANCE_DB, severity
from checker.workflow.shrinkage import shrinkage_sentences, shrunk_inputs
from checker.workflow.status import NAMED, UNANSWERED
from checker.workflow.sums import Place, Sum, by_place, changed_sums

_COMPARED = pa.schema(
    {
        **dict.fromkeys((*KEY, "verdict", "waiver", "assumptions"), pa.string()),
        **dict.fromkeys((*EMISSION, "margin_db", "level_db", "limit_db"), pa.float64()),
        "row": pa.int64(),
    }
)
_NO_UNWANTED = "unwanted emissions are no longer checked"


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """An earlier scan, held in memory so that the new one may replace its folder."""

    folder: Path
    summary: Mapping[str, Any]
    findings: pa.Table
    sums: Mapping[Place, Sum]
    gaps: pa.Table | None  # if known gaps are accepted
    accept_shrinkage: bool

    def compare_sums(self, output: ScanOutput) -> list[dict[str, Any]]:
        """The rows of the table station_changes."""
        doubt = self._doubt(output) or (_NO_UNWANTED if self._unwanted_dropped(output) else None)
        dropped = set(dropped_criteria(self.summary, output.summary))
        return changed_sums(self.sums, by_place(whole_table(output, "stations")), dropped, doubt)

    def compare(self, output: ScanOutput, station_changes: pa.Table) -> tuple[pa.Table, dict[str, Any]]:
        """The table of changes, and the summary's `baseline` entry."""
        before, now = self.findings, _findings(output)
        partner = match(before, now)
        successor = np.full(before.num_rows, -1)
        successor[partner[partner >= 0]] = np.flatnonzero(partner >= 0)

        named = among(now["verdict"], NAMED)
        changed = _changed(_taken(before, partner[named]), now.filter(named))
        ended = among(before["verdict"], NAMED) & ~np.append(named, False)[successor]
        gone = self._ended(before.filter(ended), _taken(now, successor[ended]), output)
        changes = pa.concat_tables([changed, gone])
        changes = changes.take(np.lexsort((floats(changes["margin_db"]), places(changes["change"], CHANGE_KINDS))))

        counts, at_stations = _counts(changes), _counts(station_changes)
        shrunk = shrunk_inputs(self.summary, output.summary)
        return changes, {
            "as_of": self.summary["as_of"],
            "rows": self.summary["rows"],
            "changes": counts,
            "incomplete": bool(counts["unassessed"] or at_stations["unassessed"] or self.losses(output)),
            "differences": [
                *shrinkage_sentences(shrunk, self.accept_shrinkage),
                *differences(self.summary, output.summary),
            ],
            "station_changes": at_stations,
            "shrunk": shrunk,
            "shrinkage_accepted": self.accept_shrinkage,
            "gaps": None,
        }

    def losses(self, output: ScanOutput) -> list[str]:
        """A sentence for each input that has shrunk, unless that is accepted."""
        return [] if self.accept_shrinkage else shrinkage_sentences(shrunk_inputs(self.summary, output.summary), False)

    def _doubt(self, output: ScanOutput) -> str | None:
        """Why something that has vanished may still be in the register."""
        if not output.summary["rows"]:
            return "the input has no rows"
        return "an input may be incomplete" if self.losses(output) or output.summary.get("incomplete") else None

    def _unwanted_dropped(self, output: ScanOutput) -> bool:
        was_on, is_on = (side["options"].get("unwanted_emissions") for side in (self.summary, output.summary))
        return bool(was_on and not is_on)

    def _ended(self, before: pa.Table, now: pa.Table, output: ScanOutput) -> pa.Table:
        """The findings that needed attention and no longer do. One is resolved only if it was really checked."""
        ids, everywhere = before["assignment_id"], np.ones(before.num_rows, bool)
        present, unanswered, nameless = _whereabouts(pc.unique(ids), output)
        place = _key_of(before)
        sums, findings = whole_table(output, "stations"), whole_table(output, "findings")
        partial = _key_of(sums.filter(pc.greater(sums["unassessed"], 0)))
        lacking = findings.select(KEY).filter(one_of(findings["verdict"], ["unassessed"]))
        hidden = among(_key_of(before, KEY[:2]), _key_of(lacking, KEY[:2]))
        absent, doubt = ~among(ids, present), self._doubt(output)
        in_sum = ~(floats(before["margin_db"]) < 0)
        by_mask = to_mask(pc.match_substring(whole(before["assumptions"]), "emission-mask"))
        dropped = among(place, dropped_criteria(self.summary, output.summary))
        cases = [
            (dropped, "unassessed", "the station, the rule or the criterion is no longer checked"),
            (hidden | among(ids, unanswered), "unassessed", "a row with this id is now invalid or unassessed"),
            (absent & nameless, "unassessed", "it may be one of the invalid rows that have no id"),
            (everywhere & bool(doubt), "unassessed", doubt),
            (absent, "resolved", "it is no longer in the register"),
            ((by_mask | in_sum) & self._unwanted_dropped(output), "unassessed", _NO_UNWANTED),
            (in_sum & among(place, partial), "unassessed", "the station's sum now lacks a source"),
            (everywhere, "resolved", None),
        ]
        return _table(before, before, now, cases)


def load_baseline(folder: str | Path, *, accept_known_gaps: bool = False, accept_shrinkage: bool = False) -> Baseline:
    output = read_output(folder, "--baseline")
    _check_summary(output.summary, folder)
    return Baseline(
        folder=Path(folder),
        summary=output.summary,
        findings=_findings(output),
        sums=by_place(whole_table(output, "stations")),
        gaps=gaps_of(output) if accept_known_gaps else None,
        accept_shrinkage=accept_shrinkage,
    )


def _check_summary(summary: Mapping[str, Any], folder: str | Path) -> None:
    """Compare it with itself, so that a damaged one is found before the scan."""
    for key in ("as_of", "rows", "options", "inputs", "rule_files", "receivers", "versions"):
        if key not in summary:
            raise CheckerError(f"The baseline {folder} is damaged: its summary.json has no {key!r}.")
    try:
        for compare in (differences, dropped_criteria, shrunk_inputs):
            list(compare(summary, summary))
    except (AttributeError, KeyError, TypeError) as error:
        raise CheckerError(f"The baseline {folder} is damaged: its summary.json was changed after the scan.") from error


def _counts(changes: pa.Table) -> dict[str, int]:
    counts = np.bincount(places(changes["change"], CHANGE_KINDS), minlength=len(CHANGE_KINDS))
    return dict(zip(CHANGE_KINDS, counts.tolist(), strict=True))


def _findings(output: ScanOutput) -> pa.Table:
    def compared(batch: pa.RecordBatch) -> pa.RecordBatch:
        if "waiver" not in batch.schema.names:
            batch = batch.append_column("waiver", pa.nulls(batch.num_rows, pa.string()))
        return batch.select(_COMPARED.names).cast(_COMPARED)

    return pa.Table.from_batches(map(compared, output.batches("findings")), _COMPARED).combine_chunks()


def _changed(before: pa.Table, now: pa.Table) -> pa.Table:
    """The changes among findings that need attention now. Row i of both tables is the same finding."""
    old_db, new_db = (np.nan_to_num(floats(side["margin_db"]), nan=1e3) for side in (before, now))
    fall_db = np.round(old_db - new_db, 2)
    growth = np.round(_excess(now) - _excess(before), 6)
    graver = severity(now["verdict"]) - severity(before["verdict"])
    unwaived = np.asarray(pc.and_(before["waiver"].is_valid(), now["waiver"].is_null()))
    cases = [
        (~among(before["verdict"], NAMED), "new", None),
        ((fall_db > TOLERANCE_DB) | (growth > 0), "worse", None),
        (graver < 0, "new", "its verdict is more serious"),
        (unwaived, "new", "it is no longer waived"),
        ((fall_db < -TOLERANCE_DB) | (growth < 0), "better", None),
    ]
    return _table(now, before, now, cases)


def _excess(findings: pa.Table) -> Floats:
    """How far a quantity that is not in dB, such as a bandwidth, is past its limit. NaN for the others."""
    excess = np.abs(floats(findings["level_db"]) - floats(findings["limit_db"]))
    return np.where(np.isnan(floats(findings["margin_db"])), excess, np.nan)


def _whereabouts(ids: pa.Array, output: ScanOutput) -> tuple[list[str], list[str], bool]:
    """The ids that are in the register, those with an invalid or unassessed row, and whether any row has no id."""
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


def _key_of(table: pa.Table, names: tuple[str, ...] = KEY[1:]) -> pa.ChunkedArray:
    return as_key(*(table[name] for name in names))

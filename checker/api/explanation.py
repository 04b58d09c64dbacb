"""The work of `explain`: a stored scan's findings for one assignment, and remedies."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.api import replay
from checker.api.setup import Setup
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.output.stored import read_output
from checker.reports.text import budgets
from checker.studies.remedies import FARTHEST_KM, Remedies
from checker.workflow.status import NAMED

_MOST_SEPARATIONS = 3


def explanation(folder: Path, assignment_id: str, terrain: Path | None = None) -> Iterator[str]:
    """Paragraphs of text. Budgets come at once; remedies follow as the engine finds them."""
    output = read_output(folder)
    rows, findings = (_rows_of(output, name, assignment_id) for name in ("assignments", "findings"))
    if not rows:
        raise CheckerError(f"No row of the scan in {folder} has the assignment_id {assignment_id!r}.")
    replayed = cache(lambda: replay.read(folder, terrain))
    for row in rows:
        own = budgets.worst_first([finding for finding in findings if finding["row"] == row["row"]])
        yield budgets.heading(row, own)
        yield from (budgets.budget(finding, output.summary) for finding in own)
        if row["verdict"] in NAMED or (row["verdict"] == "unassessed" and row["max_eirp_dbw"] is not None):
            try:
                setup, kept = replayed()
                yield "Remedies. Each was checked by running the engine again with that one change:"
                yield from _remedies(setup, kept, row, own)
            except CheckerError as error:
                yield f"Remedies cannot be checked: {error}"
            yield ""


def _rows_of(output: ScanOutput, name: str, assignment_id: str) -> list[dict[str, Any]]:
    chosen = (batch.filter(pc.equal(batch["assignment_id"], assignment_id)) for batch in output.batches(name))
    return [row for batch in chosen for row in batch.to_pylist()]


def _remedies(setup: Setup, kept: pa.Table, row: dict[str, Any], findings: list[dict[str, Any]]) -> Iterator[str]:
    index = pc.index(kept["row"], row["row"]).as_py()
    if index < 0:
        raise CheckerError("the replay folder is not that of this scan.")
    remedies = Remedies(kept, index, setup.receivers, setup.options)
    now_dbw = kept["eirp_dbw"][index].as_py()
    ceilings_dbw = [value for value in (now_dbw, row["max_eirp_dbw"]) if value is not None]
    yield budgets.eirp_remedy(remedies.highest_eirp_dbw(min(ceilings_dbw)) if ceilings_dbw else None, now_dbw)
    if row["verdict"] not in NAMED:
        return
    yield budgets.frequency_remedy(remedies.nearest_frequency_mhz(), row["frequency_mhz"])
    on_earth = {receiver.station.station_id for receiver in setup.receivers if receiver.platform in ("ground", "air")}
    failing = dict.fromkeys(finding["station_id"] for finding in findings if finding["verdict"] in NAMED)
    for station_id in list(failing)[:_MOST_SEPARATIONS]:
        if kept["platform"][index].as_py() == "space" or station_id not in on_earth:
            yield budgets.no_separation(station_id, "this is a path to or from space")
        elif place := remedies.separation(station_id):
            yield budgets.separation_remedy(station_id, place)
        else:
            yield budgets.no_separation(station_id, f"none within {FARTHEST_KM:,.0f} km passes")

"""Each station's overall result, which more than one report needs."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.engine.results.tables import VERDICTS
from checker.hookspecs import ScanOutput
from checker.output.stored import whole_table
from checker.records.arrays import from_integers
from checker.records.chunks import floats, integers, places
from checker.workflow.ranking import severity
from checker.workflow.status import NAMED

_PLACE = ("station_id", "station_type", "latitude_deg", "longitude_deg")


def station_standings(output: ScanOutput, findings: pa.Table) -> list[dict[str, Any]]:
    """Each station's place, its worst verdict and margin over sums and findings, and the assignments named there."""
    standings: dict[str, dict[str, Any]] = {}
    for receiver in output.summary["receivers"]:
        if receiver["platform"] != "gso-arc":
            standings.setdefault(receiver["station_id"], {key: receiver[key] for key in _PLACE})
    findings = findings.select(["row", "station_id", "verdict", "margin_db"])
    findings = findings.filter(findings["station_id"].is_valid())
    for name in pc.unique(findings["station_id"]).to_pylist():  # the geostationary arc counts only if it has findings
        standings.setdefault(name, {**dict.fromkeys(_PLACE), "station_id": name})
    ids = list(standings)

    worst, least_db = np.full(len(ids), VERDICTS.index("pass")), np.full(len(ids), np.inf)
    for table in (whole_table(output, "stations"), findings):
        index, grade = places(table["station_id"], ids), severity(table["verdict"])
        np.minimum.at(worst, index, grade)
        np.minimum.at(least_db, index, np.nan_to_num(floats(table["margin_db"]), nan=np.inf))
    named = np.isin(grade, [VERDICTS.index(verdict) for verdict in NAMED])
    pairs = pc.unique(from_integers(integers(findings["row"])[named] * len(ids) + index[named]))
    counts = np.bincount(integers(pairs) % max(len(ids), 1), minlength=len(ids))
    return [
        {**standing, "verdict": VERDICTS[rank], "margin_db": None if margin == np.inf else margin, "named": count}
        for standing, rank, margin, count in zip(
            standings.values(), worst, least_db.tolist(), counts.tolist(), strict=True
        )
    ]

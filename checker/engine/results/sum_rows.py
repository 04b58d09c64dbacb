"""A row of the stations table."""

import math
from typing import Any

import numpy as np

from checker.engine.inputs.checks import Check
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.exposure import floored
from checker.engine.sums.aggregate import WorstWindow


def sum_row(
    receiver: Receiver, check: Check, worst: WorstWindow, verdict: str, sources: int, unsummed: int
) -> dict[str, Any]:
    margin_db, limit_db = float(floored(np.array(worst.margin_db))), check.limits_db[worst.point]
    if verdict in ("violation", "study"):
        margin_db = min(margin_db, -0.01)
    has_level = math.isfinite(margin_db)
    return {
        "station_id": receiver.station.station_id,
        "rule_id": receiver.rule.id,
        "criterion": check.criterion.name,
        "verdict": verdict,
        "level_db": round(limit_db - margin_db, 2) if has_level else None,
        "limit_db": limit_db,
        "margin_db": margin_db if has_level else None,
        "window_mhz": round(worst.centre_hz / 1e6, 7) if has_level and not math.isnan(worst.centre_hz) else None,
        "sources": sources,
        "unassessed": unsummed,
        "percent": check.percents[worst.point] if check.timed else None,
    }

"""A criterion that limits the sum of all sources: its worst window, who gives way, and the station's verdict."""

import math
from typing import Any

import numpy as np

from checker.arrays import Floats, Indices, Integers, Mask
from checker.engine.levels import screening
from checker.engine.levels.exposure import Exposure
from checker.engine.results import findings
from checker.engine.results.findings import VERDICT
from checker.engine.sums import giving_way as naming
from checker.engine.sums.total import Sum
from checker.engine.sums.windows import WindowSearch

_SURE_WITHIN_DB = 20.0  # a sum this near its limit needs only the sources that are not negligible


class Aggregate:
    """`audible` indexes the links that have a level. The arrays that methods take have one element a link."""

    def __init__(self, exposure: Exposure, audible: Indices, ceiling_dbw: Floats) -> None:
        links = self._links = exposure.links
        self._exposure, self._audible, self._options = exposure, audible, links.scene.options
        self._joining = audible[
            links.candidate[audible] & (ceiling_dbw >= exposure.limits_dbw.min() - screening.NEGLIGIBLE_DB)
        ]
        self.wanted = not self._options.candidates_only or len(self._joining) > 0
        self._within = (-math.inf, math.inf)
        if not self.wanted:
            return
        if self._options.candidates_only:
            self._within = links.pairs.low_hz[self._joining].min(), links.pairs.high_hz[self._joining].max()
        # Members are chosen by their true level, so screening cannot change who is named.
        floor_dbw = screening.negligible_below_dbw(links.scene, links.receiver, exposure.check)
        self._total = Sum(exposure, audible[ceiling_dbw >= floor_dbw])
        self._margin_db, self._point, self._centre_hz = self._worst(self._total)
        if self._margin_db > _SURE_WITHIN_DB and len(audible) > len(self._total.members):
            self._margin_db, self._point, self._centre_hz = self._worst(Sum(exposure, audible))

    def named(self, alone: Mask) -> Indices:
        """The links that must give way, besides those that exceed the criterion `alone`."""
        members = self._total.members
        if self._margin_db >= 0:
            return members[:0]
        firm, left = self._links.firm[members], ~alone[members]
        if not self._options.coordinating:
            return members[naming.strongest_first(self._total, np.flatnonzero(left), firm)]
        existing, joining = ~self._links.candidate[members], np.isin(members, self._joining) & left
        return members[naming.newcomers(self._total, np.flatnonzero(existing), np.flatnonzero(joining), firm)]

    def row(
        self, verdict: Integers, strict: Mask, own_margin_db: Floats, sources: int, unsummed: int
    ) -> dict[str, Any]:
        """The row of the stations table."""
        check, receiver = self._exposure.check, self._links.receiver
        margin_db, point, centre_hz = float(findings.floored(np.array(self._margin_db))), self._point, self._centre_hz
        if own_margin_db.min(initial=np.inf) < margin_db:  # a sum is never shown below one of its parts
            strongest = np.array([own_margin_db.argmin()])
            margins_db, points = findings.own_margins_db(self._exposure, strongest)
            margin_db, point = float(margins_db[0]), int(points[0])
        outcome = self._verdict(verdict, strict) or ("unassessed" if unsummed else "pass")
        if outcome in ("violation", "study"):
            margin_db = min(margin_db, -0.01)
        has_level = math.isfinite(margin_db)
        return {
            "station_id": receiver.station.station_id,
            "rule_id": receiver.rule.id,
            "criterion": check.criterion.name,
            "verdict": outcome,
            "level_db": round(check.limits_db[point] - margin_db, 2) if has_level else None,
            "limit_db": check.limits_db[point],
            "margin_db": margin_db if has_level else None,
            "window_mhz": round(centre_hz / 1e6, 7) if has_level and not math.isnan(centre_hz) else None,
            "sources": sources,
            "unassessed": unsummed,
            "percent": check.percents[point] if self._exposure.timed else None,
        }

    def _worst(self, total: Sum) -> tuple[float, int, float]:
        search = WindowSearch(total, np.arange(len(total.members)), self._within)
        if (worst := search.worst()) is None or worst.start_hz is None:
            return math.inf, 0, math.nan
        return worst.margin_db, worst.point, worst.start_hz + search.width_hz / 2

    def _verdict(self, verdict: Integers, strict: Mask) -> str | None:
        """None if the criterion holds."""
        given = verdict[self._audible]
        if ((given == VERDICT["violation"]) | (given == VERDICT["contributes"])).any():
            return "violation"
        if self._options.coordinating and self._margin_db < 0:  # assignments in force have no verdicts to go by
            strict_only = WindowSearch(self._total, np.flatnonzero(strict[self._total.members]), self._within)
            if strict_only.worst(0.0):
                return "violation"
        return "study" if self._margin_db < 0 or (given == VERDICT["study"]).any() else None

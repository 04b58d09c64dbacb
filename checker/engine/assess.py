"""One receiver against all its emitters: findings, sums and verdicts. This is the unit of work that is shared out."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from checker.criteria.services import service_key
from checker.engine import findings, naming, screening
from checker.engine.emitters import PLATFORMS
from checker.engine.exposure import Exposure, weather_percent
from checker.engine.findings import VERDICT, Columns
from checker.engine.links import Links
from checker.engine.options import LISTED_WITHIN_DB, UPPER_BOUND
from checker.engine.pairing import Pairs, gap_texts
from checker.engine.receivers import Aim, Check, Receiver
from checker.engine.satellites import Satellites
from checker.engine.scene import Scene
from checker.engine.sums import Sum
from checker.engine.windows import WindowSearch
from checker.radio.distributions import PERCENTS
from checker.radio.jit import Array
from checker.radio.sky import Tracking

_SURE_WITHIN_DB = 20.0  # a sum this near its limit needs only the sources that are not negligible


@dataclass
class Assessment:
    findings: Columns = field(default_factory=dict)
    sums: list[dict[str, Any]] = field(default_factory=list)  # rows of the stations table
    pairs: int = 0
    computed: int = 0
    missing_tiles: set[str] = field(default_factory=set)


def assess(scene: Scene, receiver: Receiver) -> Assessment:
    with np.errstate(invalid="ignore", divide="ignore"):  # NaN and infinite levels have a meaning
        return _Assessor(scene, receiver).run()


def links_to(scene: Scene, receiver: Receiver) -> Links:
    """The links that screening leaves."""
    return Links(scene, receiver, computable(scene, receiver))


def computable(scene: Scene, receiver: Receiver) -> Pairs:
    pairing = scene.pairing(receiver)
    pairs, emitters = pairing.pairs, scene.emitters
    wanted = ~np.isnan(pairs.eirp_dbw) | (emitters.row[pairs.emitter] > 0)
    pairs = pairs.take(np.flatnonzero((pairs.gap == 0) & ~emitters.invalid[pairs.emitter] & wanted))
    return pairs.take(np.flatnonzero(screening.survivors(scene, receiver, pairing, pairs, _mixed(scene, receiver))))


def _mixed(scene: Scene, receiver: Receiver) -> bool:
    return receiver.aggregate and bool(scene.emitters.moving[scene.pairing(receiver).pairs.emitter].any())


class _Assessor:
    def __init__(self, scene: Scene, receiver: Receiver) -> None:
        self.scene, self.receiver = scene, receiver
        self.pairing = scene.pairing(receiver)
        self.links = links_to(scene, receiver)
        self.mixed = _mixed(scene, receiver)
        self.candidate = scene.emitters.row[self.links.pairs.emitter] > 0
        self.powered = ~np.isnan(self.links.pairs.eirp_dbw)
        self.firm = self.links.flags & UPPER_BOUND == 0
        self._aimed: dict[Aim, tuple[Tracking | None, Satellites]] = {}

    def run(self) -> Assessment:
        result = Assessment({}, [], len(self.pairing.pairs.emitter), len(self.candidate), self.links.missing_tiles)
        parts = []
        for index, check in enumerate(self.receiver.checks):
            found, row = self._apply(check)
            parts += [{**part, "check": np.full(len(part["emitter"]), index)} for part in found if len(part["emitter"])]
            result.sums += [row] if row else []
        result.findings = findings.joined(parts)
        return result

    def _apply(self, check: Check) -> tuple[list[Columns], dict[str, Any] | None]:
        """The findings under one criterion and, if it limits the sum, its row of the stations table."""
        options, links = self.scene.options, self.links
        wanted = np.array([name in check.criterion.interferers for name in PLATFORMS])
        applies = wanted[self.scene.emitters.platform[self.pairing.pairs.emitter]]
        lacking, unsummed = self._lacking(check, applies)
        which = np.flatnonzero(wanted[self.scene.emitters.platform[links.pairs.emitter]])
        if math.isnan(check.noise_dbw):
            which = which[:0]

        exposure = self._exposure(check)
        share_db = 10 * np.log10(links.pairs.share(check.window_hz, which))
        ceiling_db = exposure.ceiling_db(which, weather_percent(check, self.mixed)) + share_db
        if (beyond := np.isnan(ceiling_db)).any():
            lost = which[beyond & self.candidate[which]]
            reasons = np.full(len(lost), findings.NO_MODEL, object)
            lacking.append(
                findings.unassessed(links.pairs.emitter[lost], links.flags[lost], reasons, check.limits_db[0])
            )
            unsummed += int((beyond & self.powered[which]).sum())
            which, ceiling_db, share_db = which[~beyond], ceiling_db[~beyond], share_db[~beyond]

        highest_db = exposure.ceiling_db(which, PERCENTS[0]) + share_db if exposure.tracking else ceiling_db
        near = highest_db >= exposure.limits_dbw.min() - LISTED_WITHIN_DB - 0.02
        shown = which[
            (near | ~self.powered[which] | options.all_pairs | (not options.screening)) & self.candidate[which]
        ]
        margin_db = np.full(len(links.moving), np.inf)
        margin_db[shown] = findings.own_margins_db(exposure, shown)[0]
        alone = self.powered & (margin_db < 0)
        verdict = np.where(self.powered, VERDICT["pass"], VERDICT["unassessed"])
        strict = self._strict(check)
        verdict[alone] = np.where(strict[alone], VERDICT["violation"], VERDICT["study"])

        row = None
        if self.receiver.aggregate:
            floor_db = screening.negligible_below_dbw(self.receiver, check, self.pairing)
            audible = self.powered[which] & np.isfinite(ceiling_db)
            total = Sum(exposure, which[audible & (ceiling_db >= floor_db)])
            touching = which[
                audible & self.candidate[which] & (ceiling_db >= exposure.limits_dbw.min() - screening.NEGLIGIBLE_DB)
            ]
            if not options.candidates_only or len(touching):
                row = self._summed(total, which[audible], touching, alone, verdict, strict)
                own = np.where(self.powered, margin_db, np.inf)
                row = _settled(row, exposure, own, unsummed) | {"sources": int(applies.sum()) - unsummed}

        within = np.isfinite(margin_db) if options.all_pairs else margin_db <= LISTED_WITHIN_DB
        listed = which[self.candidate[which] & (within[which] | (verdict[which] != VERDICT["pass"]))]
        return [*lacking, *([findings.computed(exposure, listed, verdict[listed])] if len(listed) else [])], row

    def _exposure(self, check: Check) -> Exposure:
        receiver, aim = self.receiver, check.aim
        if aim not in self._aimed:
            tracking = None
            if aim.kind == "track" and receiver.tracked and len(self.candidate):
                tracking = Tracking(receiver.antenna, receiver.tracked, receiver.site, aim.elevation_deg)
            self._aimed[aim] = tracking, Satellites(receiver, aim, self.scene.emitters.orbits, tracking)
        return Exposure(self.links, check, *self._aimed[aim])

    def _strict(self, check: Check) -> Array:
        """Where exceeding the criterion is a violation, and not a matter for study."""
        strict = self.firm & (check.criterion.if_exceeded == "violation")
        if services := check.criterion.meant_for_services:
            strict &= self.scene.emitters.service.where(
                lambda text: service_key(text) in {"", *services}, self.links.pairs.emitter
            )
        return strict

    def _lacking(self, check: Check, applies: Array) -> tuple[list[Columns], int]:
        """Findings for the pairs whose path cannot be computed, and how many sources cannot be summed."""
        emitters, pairs = self.scene.emitters, self.pairing.pairs
        invalid, no_eirp, no_noise = (
            emitters.invalid[pairs.emitter],
            np.isnan(pairs.eirp_dbw),
            math.isnan(check.noise_dbw),
        )
        blocked = applies & ((pairs.gap > 0) | no_noise)
        lost = np.flatnonzero(blocked & ~invalid & (emitters.row[pairs.emitter] > 0))
        texts = [findings.NO_NOISE, *gap_texts(emitters)[1:]]
        reasons = np.array([*texts, *(f"{text}; {findings.NO_EIRP}" for text in texts)], object)
        reasons = reasons[pairs.gap[lost] + len(texts) * no_eirp[lost]]
        part = findings.unassessed(pairs.emitter[lost], pairs.flags[lost], reasons, check.limits_db[0])
        return [part], int((blocked | (applies & (invalid | no_eirp))).sum())

    def _summed(
        self, total: Sum, audible: Array, touching: Array, alone: Array, verdict: Array, strict: Array
    ) -> dict[str, Any]:
        """Find the worst window, and put the verdicts of those that must give way into `verdict`."""
        options, pairs, members = self.scene.options, self.links.pairs, total.members
        everyone, firm = np.arange(len(members)), self.firm[members]
        within = (
            (pairs.low_hz[touching].min(), pairs.high_hz[touching].max())
            if options.candidates_only
            else (-np.inf, np.inf)
        )
        search = WindowSearch(total, everyone, within)
        worst = search.worst()
        exceeded = worst is not None and worst.margin_db < 0
        if exceeded:
            left = ~alone[members]
            if options.coordinating:
                joining = np.isin(members, touching) & left
                named = naming.newcomers(total, everyone[~self.candidate[members]], everyone[joining], firm)
            else:
                named = naming.strongest_first(total, everyone[left], firm)
            verdict[members[named]] = np.where(strict[members[named]], VERDICT["contributes"], VERDICT["study"])
        elif len(audible) > len(members) and (worst is None or worst.margin_db > _SURE_WITHIN_DB):
            search = WindowSearch(Sum(total.exposure, audible), np.arange(len(audible)), within)
            worst = search.worst()

        verdicts = set(verdict[audible].tolist())
        convicted = bool(verdicts & {VERDICT["violation"], VERDICT["contributes"]})
        if options.coordinating and exceeded and not convicted:  # those in force have no verdicts to go by
            convicted = WindowSearch(total, everyone[strict[members]], within).worst(only_exceeded=True) is not None
        named_any = VERDICT["study"] in verdicts
        row = {
            "verdict": "violation" if convicted else "study" if exceeded or named_any else "pass",
            "margin_db": math.inf,
        }
        if worst:
            centre_hz = search.starts_hz[worst.first] + search.width_hz / 2
            row |= {"margin_db": worst.margin_db, "point": worst.point, "window_mhz": centre_hz / 1e6}
        return row


def _settled(row: dict[str, Any], exposure: Exposure, own_margin_db: Array, unsummed: int) -> dict[str, Any]:
    """A row of the stations table. A sum is never shown below one of its own parts."""
    check, links, receiver = exposure.check, exposure.links, exposure.links.receiver
    margin_db, point, window_mhz = float(findings.floored(row["margin_db"])), row.get("point", 0), row.get("window_mhz")
    if own_margin_db.min(initial=np.inf) < margin_db:
        strongest = own_margin_db.argmin(keepdims=True)
        margin_db, point = (values[0].item() for values in findings.own_margins_db(exposure, strongest))
        if window_mhz is None:
            half_hz = check.window_hz / 2
            window_mhz = (
                np.clip(links.frequency_mhz[strongest[0]] * 1e6, receiver.low_hz + half_hz, receiver.high_hz - half_hz)
                / 1e6
            )
    if row["verdict"] != "pass":
        margin_db = min(margin_db, -0.01)
    has_level = margin_db < 500
    return {
        "station_id": receiver.station.station_id,
        "rule_id": receiver.rule.id,
        "criterion": check.criterion.name,
        "verdict": "unassessed" if row["verdict"] == "pass" and unsummed else row["verdict"],
        "level_db": round(check.limits_db[point] - margin_db, 2) if has_level else None,
        "limit_db": check.limits_db[point],
        "margin_db": margin_db if has_level else None,
        "window_mhz": round(float(window_mhz), 7) if has_level else None,
        "unassessed": unsummed,
        "percent": check.percents[point] if exposure.timed else None,
    }

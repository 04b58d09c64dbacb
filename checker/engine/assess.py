"""One receiver against all its emitters: findings, sums and verdicts. This is the unit of work that is shared out."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from checker.arrays import Indices, Mask
from checker.criteria.services import service_key
from checker.engine.inputs.emitters import PLATFORMS
from checker.engine.inputs.receivers import Check, Receiver
from checker.engine.levels import screening
from checker.engine.levels.exposure import Exposure, exposures
from checker.engine.levels.links import Links
from checker.engine.levels.pairing import Pairs, missing_texts
from checker.engine.levels.scene import Scene
from checker.engine.options import LISTED_WITHIN_DB
from checker.engine.results import findings
from checker.engine.results.findings import VERDICT, Columns
from checker.engine.sums.aggregate import Aggregate


@dataclass
class Assessment:
    findings: Columns = field(default_factory=dict)
    sums: list[dict[str, Any]] = field(default_factory=list)  # rows of the stations table
    events: list[dict[str, Any]] = field(default_factory=list)  # rows of the events table, with `emitter` for the row
    warnings: list[str] = field(default_factory=list)
    pairs: int = 0
    on_ground: int = 0  # pairs with both ends there
    computed: int = 0
    missing_tiles: set[str] = field(default_factory=set)


@np.errstate(invalid="ignore", divide="ignore")  # NaN and infinite levels have a meaning
def assess(scene: Scene, receiver: Receiver) -> Assessment:
    pairing = scene.pairing(receiver)
    result = Assessment(pairs=len(pairing.pairs.emitter), on_ground=pairing.on_ground * (receiver.platform == "ground"))
    if scene.options.candidates_only and not _bears_on(scene, receiver):
        return result
    links = Links(scene, receiver, screening.computable(scene, receiver))
    result.computed, result.missing_tiles = len(links.moving), links.missing_tiles
    parts = []
    for index, exposure in enumerate(exposures(links)):
        found, row = _apply(exposure)
        parts += [{**part, "check": np.full(len(part["emitter"]), index)} for part in found if len(part["emitter"])]
        result.sums += [row] if row else []
    result.findings = findings.joined(parts)
    return result


@np.errstate(invalid="ignore", divide="ignore")
def heard(scene: Scene, receiver: Receiver) -> Indices:
    """The emitters that are not known to be negligible at a receiver."""
    links = Links(scene, receiver, screening.computable(scene, receiver))
    everyone = np.arange(len(links.moving))
    loud = np.zeros(len(everyone), bool)
    for exposure in exposures(links):
        floor_dbw = screening.negligible_below_dbw(scene, receiver, exposure.check)
        loud |= ~(exposure.ceiling_dbw(everyone) < floor_dbw)
    pairs = scene.pairing(receiver).pairs
    return np.union1d(links.pairs.emitter[loud], pairs.emitter[_unsummed(scene, pairs)])


def _bears_on(scene: Scene, receiver: Receiver) -> bool:
    """Whether some candidate may have a finding at the receiver, or add to a sum there."""
    pairs = screening.candidates(scene, receiver)
    if not len(pairs.emitter) or not receiver.aggregate or _unsummed(scene, pairs).any():
        return len(pairs.emitter) > 0
    everyone = np.arange(len(pairs.emitter))
    return not all(
        (exposure.ceiling_dbw(everyone) < exposure.limits_dbw.min() - screening.NEGLIGIBLE_DB).all()
        for exposure in exposures(Links(scene, receiver, pairs))
    )


def _apply(exposure: Exposure) -> tuple[list[Columns], dict[str, Any] | None]:
    """The findings under one criterion and, if it limits the sum, its row of the stations table."""
    links, check = exposure.links, exposure.check
    scene, options = links.scene, links.scene.options
    which = np.flatnonzero(_applies(scene, check, links.pairs) & (not math.isnan(check.noise_dbw)))
    ceiling_dbw = exposure.ceiling_dbw(which)
    covered = ~np.isnan(ceiling_dbw)
    lacking, unsummed = _lacking(links, check, beyond_model=which[~covered])
    which, ceiling_dbw = which[covered], ceiling_dbw[covered]

    shown = which[links.candidate[which]]
    if options.screening and not options.all_pairs:
        near = (
            exposure.ceiling_dbw(shown, min(check.percents))
            if exposure.tracking
            else ceiling_dbw[links.candidate[which]]
        )
        shown = shown[(near >= exposure.limits_dbw.min() - LISTED_WITHIN_DB - 0.02) | ~links.powered[shown]]
    margin_db = np.full(len(links.moving), np.inf)
    if len(shown):
        margin_db[shown] = np.where(links.powered[shown], findings.own_margins_db(exposure, shown)[0], np.inf)
    verdict = np.where(links.powered, VERDICT["pass"], VERDICT["unassessed"])
    strict, alone = _strict(links, check), margin_db < 0
    verdict[alone] = np.where(strict[alone], VERDICT["violation"], VERDICT["study"])

    row = None
    if links.receiver.aggregate:
        audible = links.powered[which] & np.isfinite(ceiling_dbw)
        aggregate = Aggregate(exposure, which[audible], ceiling_dbw[audible])
        if aggregate.wanted:
            named = aggregate.named(alone)
            verdict[named] = np.where(strict[named], VERDICT["contributes"], VERDICT["study"])
            sources = int(_applies(scene, check, scene.pairing(links.receiver).pairs).sum()) - unsummed
            row = aggregate.row(verdict, strict, margin_db, sources, unsummed)

    within = np.isfinite(margin_db) if options.all_pairs else margin_db <= LISTED_WITHIN_DB
    listed = which[links.candidate[which] & (within[which] | (verdict[which] != VERDICT["pass"]))]
    return [*lacking, *([findings.computed(exposure, listed, verdict[listed])] if len(listed) else [])], row


def _applies(scene: Scene, check: Check, pairs: Pairs) -> Mask:
    return np.array([name in check.criterion.interferers for name in PLATFORMS])[scene.emitters.platform[pairs.emitter]]


def _strict(links: Links, check: Check) -> Mask:
    """Where exceeding the criterion is a violation, and not a matter for study."""
    strict = links.firm & (check.criterion.if_exceeded == "violation")
    if services := check.criterion.meant_for_services:
        strict &= links.scene.emitters.service.where(
            lambda text: service_key(text) in {"", *services}, links.pairs.emitter
        )
    return np.asarray(strict)


def _unsummed(scene: Scene, pairs: Pairs) -> Mask:
    return (
        (pairs.missing > 0)
        | scene.emitters.invalid[pairs.emitter]
        | scene.emitters.at_origin[pairs.emitter]
        | np.isnan(pairs.eirp_dbw)
    )


def _lacking(links: Links, check: Check, beyond_model: Indices) -> tuple[list[Columns], int]:
    """Findings for the pairs whose path cannot be computed, and how many sources cannot be summed."""
    emitters, pairs = links.scene.emitters, links.scene.pairing(links.receiver).pairs
    applies, no_noise = _applies(links.scene, check, pairs), math.isnan(check.noise_dbw)
    lost: Indices = np.flatnonzero(applies & ((pairs.missing > 0) | no_noise))
    lost = lost[~emitters.invalid[pairs.emitter[lost]] & ~emitters.existing[pairs.emitter[lost]]]
    parts = []
    if len(lost):
        texts = [findings.NO_NOISE, *missing_texts(emitters)[1:]]
        reasons = np.array([*texts, *(f"{text}; {findings.NO_EIRP}" for text in texts)], object)
        chosen = reasons[pairs.missing[lost] + len(texts) * np.isnan(pairs.eirp_dbw[lost])]
        parts.append(findings.unassessed(pairs.take(lost), chosen, check))
    if len(lost := beyond_model[links.candidate[beyond_model]]):
        parts.append(findings.unassessed(links.pairs.take(lost), np.full(len(lost), findings.NO_MODEL, object), check))
    unsummed = applies & (_unsummed(links.scene, pairs) | no_noise)
    return parts, int(unsummed.sum() + links.powered[beyond_model].sum())

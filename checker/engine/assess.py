"""One receiver against all its emitters. This is the unit of work that is shared out."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from checker.arrays import Indices
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.links import Links
from checker.engine.levels.scene import Scene
from checker.engine.levels.screening import NEGLIGIBLE_DB, Screen
from checker.engine.results import doubts, findings
from checker.engine.results.findings import Columns
from checker.engine.satellites.events import Events
from checker.engine.satellites.exposures import Exposures
from checker.engine.single_criterion import SingleCriterion


@dataclass(kw_only=True)
class Assessment:
    findings: Columns = field(default_factory=dict)
    sums: list[dict[str, Any]] = field(default_factory=list)  # rows of the stations table
    events: Events | None = None
    lost: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # emitters that SGP4 could not follow
    pairs: int = 0
    on_ground: int = 0  # pairs with both ends there
    computed: int = 0
    missing_tiles: set[str] = field(default_factory=set)


@np.errstate(invalid="ignore", divide="ignore")  # NaN and infinite levels have a meaning
def assess(scene: Scene, receiver: Receiver, threads: int = 1) -> Assessment:
    """With several `threads`, the criteria are applied at the same time."""
    emitters, options, pairing = scene.emitters, scene.options, scene.pairing(receiver)
    result = Assessment(pairs=len(pairing.pairs.emitter), on_ground=pairing.on_ground * (receiver.platform == "ground"))
    screen = Screen(emitters, pairing, receiver, options)
    if options.candidates_only and not _candidates_matter(scene, receiver, screen):
        return result
    known = scene.existing_in_sums(receiver) if scene.existing_in_sums and receiver.aggregate else None
    links = Links(emitters, screen.computable(known), receiver, options)
    exposures, parts = Exposures(scene, receiver, links), []
    criteria = [
        SingleCriterion(exposures.of(c), screen, pairing.pairs, emitters, receiver, options) for c in receiver.checks
    ]
    if threads > 1:
        with ThreadPoolExecutor(len(criteria)) as pool:
            applied = list(pool.map(SingleCriterion.apply, criteria))
    else:
        applied = [criterion.apply() for criterion in criteria]
    for index, (found, row) in enumerate(applied):
        parts += [{**part, "check": np.full(len(part["emitter"]), index)} for part in found]
        result.sums += [row] if row else []
    result.findings = findings.joined(parts)
    result.events = exposures.events(np.flatnonzero(links.candidate | (not options.candidates_only)))
    result.lost, result.computed, result.missing_tiles = exposures.lost(), len(links), links.missing_tiles
    return result


@np.errstate(invalid="ignore", divide="ignore")
def not_negligible(scene: Scene, receiver: Receiver) -> tuple[Indices, Indices]:
    """The emitters that may bear on a receiver's sums, and those that may if a moving satellite joins them.

    Beside a satellite, rarer weather counts.
    """
    emitters, pairing = scene.emitters, scene.pairing(receiver)
    joined = replace(pairing, satellites=pairing.satellites + ("space" in receiver.interferers))
    screens = [Screen(emitters, each, receiver, scene.options) for each in (pairing, joined)]
    links = Links(emitters, screens[1].computable(), receiver, scene.options)
    exposures, everyone = Exposures(scene, receiver, links), np.arange(len(links))
    loud = np.tile(links.missing_square >= 0, (2, 1))
    for check in receiver.checks:
        exposure, percents = exposures.of(check), [screen.weather_percent(check) for screen in screens]
        ceilings_dbw = {percent: exposure.ceiling_dbw(everyone, percent) for percent in set(percents)}
        loud |= ~(np.array([ceilings_dbw[percent] for percent in percents]) < screens[0].negligible_below_dbw(check))
    unsummed = pairing.pairs.emitter[doubts.cannot_be_summed(emitters, pairing.pairs)]
    return np.union1d(links.pairs.emitter[loud[0]], unsummed), np.union1d(links.pairs.emitter[loud[1]], unsummed)


def _candidates_matter(scene: Scene, receiver: Receiver, screen: Screen) -> bool:
    """Whether some candidate may have a finding at the receiver, or add to a sum there."""
    pairs = screen.candidates()
    if not len(pairs.emitter):
        return False
    if not receiver.aggregate or receiver.at_origin or doubts.cannot_be_summed(scene.emitters, pairs).any():
        return True
    links = Links(scene.emitters, pairs, receiver, scene.options)
    exposures, everyone = Exposures(scene, receiver, links), np.arange(len(links))
    return bool((links.missing_square >= 0).any()) or not all(
        (exposures.of(c).ceiling_dbw(everyone, screen.weather_percent(c)) < c.limits_dbw.min() - NEGLIGIBLE_DB).all()
        for c in receiver.checks
    )

"""A scan, from the rows that were taken in to its three tables."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from checker.engine.inputs.receivers import Receiver
from checker.engine.intake import Intake
from checker.engine.levels.pairing import pairing_key
from checker.engine.levels.scene import Scene
from checker.engine.results import events, tables, warnings
from checker.engine.results.ledger import Ledger
from checker.engine.results.rows import assignments_table
from checker.engine.workers import assess_all
from checker.records.arrays import from_rows
from checker.records.spool import Spool

Progress = Callable[[str, int, int | None], None]  # what is being counted, how many are done, and of how many

_PARALLEL_FROM_PAIRS = 20_000  # less work than this is done before workers would have started
SATELLITE_COST = 100  # the work for one satellite, in transmitters on the ground


@dataclass(kw_only=True)
class Outcome:
    receivers: Sequence[Receiver]
    assignments: Spool
    findings: Spool
    stations: pa.Table
    events: pa.Table | None = None  # None unless a station gives `tracks`
    worst_passes: list[dict[str, Any]] = field(default_factory=list)  # for each station that has events
    verdicts: Counter[str]
    on_protected_frequencies: int  # rows
    stations_with_sources: set[str]  # the ids of those that share frequencies with some transmitter
    assumptions: Counter[str]
    pairs: dict[str, int]
    pulsed: int  # rows that a rule leaves out because they are pulsed
    missing_tiles: set[str]
    warnings: list[str] = field(default_factory=list)


def run(
    scene: Scene,
    receivers: Sequence[Receiver],
    kept: pa.Table,
    intake: Intake,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """`kept` holds the rows that the intake kept, of which the scene was made."""
    emitters = scene.emitters
    ledger = Ledger(emitters, kept)
    work: dict[tuple[object, ...], int] = {}
    satellites: dict[tuple[object, ...], int] = {}
    pulsed = np.zeros(len(emitters.row), bool)
    for receiver in receivers:
        if (key := pairing_key(receiver)) not in work:
            pairing = scene.pairing(receiver)
            ledger.pair(pairing, receiver.aggregate)
            work[key] = len(pairing.pairs.emitter) + SATELLITE_COST * pairing.satellites
            pulsed[pairing.pulsed], satellites[key] = True, pairing.satellites
    if sum(work[pairing_key(receiver)] for receiver in receivers) < _PARALLEL_FROM_PAIRS:
        jobs = 1

    sums, simulated, missing_tiles, lost = [], [], set(), np.zeros(len(emitters.row), bool)
    with_sources = {receiver.station.station_id for receiver in receivers if work[pairing_key(receiver)]}
    pairs = Counter(total=0, on_ground=0, computed=0)
    with closing(assess_all(scene, receivers, jobs, scheduler)) as assessments:
        for done, (receiver, assessment) in enumerate(zip(receivers, assessments, strict=True), 1):
            ledger.add(receiver, assessment.findings)
            sums += assessment.sums
            simulated += [(receiver.station, assessment.events)] if assessment.events else []
            lost[assessment.lost] = True
            pairs.update(total=assessment.pairs, on_ground=assessment.on_ground, computed=assessment.computed)
            missing_tiles |= assessment.missing_tiles
            if progress:
                progress("Stations assessed", done, len(receivers))

    ledger.close()
    for findings in intake.findings:
        ledger.add_without_station(findings)
    assignments = assignments_table(intake.listed, intake.findings, ledger, emitters.row)
    stations = pa.Table.from_batches([from_rows(sums, tables.STATIONS)])
    pulsed_rows = int((pulsed & ~emitters.existing & ~emitters.invalid).sum())
    events_table, worst_passes = events.events_table(simulated, emitters, ledger.names)
    stale = emitters.orbits.stale & ledger.paired
    without_tracks = [r.station.station_id for r in receivers if satellites[pairing_key(r)] and _should_track(r)]
    return Outcome(
        receivers=receivers,
        assignments=assignments.table,
        findings=ledger.findings,
        stations=stations,
        events=events_table if any(receiver.station.tracks for receiver in receivers) else None,
        worst_passes=worst_passes,
        verdicts=assignments.verdicts,
        on_protected_frequencies=assignments.on_protected_frequencies,
        stations_with_sources=with_sources,
        assumptions=ledger.assumptions,
        pairs=dict(pairs),
        pulsed=pulsed_rows,
        missing_tiles=missing_tiles,
        warnings=[
            *warnings.about_rows(ledger.names["assignment_id"], stale, lost, ledger.existing_not_summed()),
            *warnings.about_stations(ledger.hit_by_satellites, without_tracks),
        ],
    )


def _should_track(receiver: Receiver) -> bool:
    in_reception = any(check.criterion.time_base == "reception" for check in receiver.checks)
    return in_reception and receiver.platform == "ground" and not receiver.simulated

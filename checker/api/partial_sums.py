"""Stations' sums, computed again with some rows left out or changed, where the exit status depends on the cause."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from checker.api import replay
from checker.api.setup import Setup
from checker.arrays import Indices
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.scene import Scene
from checker.engine.results.doubts import NEGLIGIBLE_MARGIN_DB
from checker.engine.workers import assess_all
from checker.records.arrays import from_integers, from_mask
from checker.records.chunks import among, integers
from checker.workflow.baseline import Baseline
from checker.workflow.sums import Place, Sum, place_of, worsening
from checker.workflow.waivers import Waiver, named_rows, used_by


def waive_sums(
    changes: list[dict[str, Any]], setup: Setup, kept: pa.Table, baseline: Baseline, waivers: list[Waiver]
) -> set[Waiver]:
    """Fill in `waiver` for the sums that only waived rows have made worse. Returns the waivers that did so."""
    groups: defaultdict[tuple[Waiver, ...], dict[Place, dict[str, Any]]] = defaultdict(dict)
    for change in changes:
        if change["change"] in ("new", "worse"):
            there = tuple(waiver for waiver in waivers if waiver.station_id in (None, change["station_id"]))
            groups[there][place_of(change)] = change
    used: set[Waiver] = set()
    for there, failing in groups.items():
        for place, causes in _waived(failing, setup, kept, baseline, list(there)):
            failing[place]["waiver"] = "; ".join(dict.fromkeys(waiver.reason for waiver in causes))
            used.update(causes)
    return used


def _waived(
    places: Collection[Place], setup: Setup, kept: pa.Table, baseline: Baseline, waivers: list[Waiver]
) -> Iterator[tuple[Place, list[Waiver]]]:
    """A sum is waived if it would be no worse with the waived rows as the baseline had them, or has no other source."""
    waived = named_rows(waivers, kept)
    if not waived.any():
        return
    rows, others = kept.filter(from_mask(waived)), kept.filter(from_mask(~waived))
    scene, without = setup.scene(rows), _sums(setup, others, places)
    restored: Mapping[Place, Sum] | None = None
    if (earlier := replay.read_rows(baseline.folder)) is not None:
        # A baseline of the first release has no licences, so ids are matched too.
        earlier = earlier.filter(
            from_mask(named_rows(waivers, earlier) | among(earlier["assignment_id"], rows["assignment_id"]))
        )
        restored = _sums(setup, pa.concat_tables([others, earlier]), places) if earlier.num_rows else without
    for place in places:
        before, rest = baseline.sums.get(place), without.get(place)
        if not before or not rest or not rest["sources"]:  # the baseline tells nothing of the other rows' share
            covered = not worsening(None, rest)
        else:
            covered = restored is not None and not worsening(before, restored.get(place))
        if covered and (causes := used_by(waivers, rows.take(from_integers(_paired(scene, setup, place))))):
            yield place, causes


def stations_near_limit(setup: Setup, kept: pa.Table, stations: pa.Table) -> list[str]:
    """The stations at which the candidates' own sum is too strong to be negligible."""

    def near(sums: Collection[Sum]) -> list[Place]:
        levels = (row for row in sums if row["margin_db"] is not None)
        return [place_of(row) for row in levels if row["margin_db"] < NEGLIGIBLE_MARGIN_DB]

    candidates = kept.take(from_integers(np.flatnonzero(integers(kept["row"]))))
    places = near(_sums(setup, candidates, near(stations.to_pylist())).values())
    return list(dict.fromkeys(station_id for station_id, _, _ in places))


def _sums(setup: Setup, rows: pa.Table, places: Collection[Place]) -> dict[Place, Sum]:
    receivers = _receivers(setup, places)
    assessments = assess_all(setup.scene(rows), receivers, 1, None) if receivers and rows.num_rows else ()
    return {place_of(row): row for assessment in assessments for row in assessment.sums}


def _paired(scene: Scene, setup: Setup, place: Place) -> Indices:
    """The scene's rows that can reach this station."""
    return np.concatenate([scene.pairing(receiver).pairs.emitter for receiver in _receivers(setup, [place])])


def _receivers(setup: Setup, places: Collection[Place]) -> list[Receiver]:
    wanted = {place[:2] for place in places}
    return [receiver for receiver in setup.receivers if (receiver.station.station_id, receiver.rule.id) in wanted]

"""`checker.Coordinator`, and the register that it keeps in memory."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date
from typing import Any, Unpack

import numpy as np
import pyarrow as pa

from checker.api.conclusion import conclude, load_policy
from checker.api.options import CommonOptions, several, shows, with_defaults
from checker.api.reading import read
from checker.api.result import Result
from checker.api.setup import load
from checker.arrays import Indices, Mask
from checker.engine.assess import not_negligible
from checker.engine.inputs.emitters import prepare, spectrum_of
from checker.engine.inputs.receivers import Receiver
from checker.engine.intake import Intake, within
from checker.engine.levels.scene import Scene
from checker.engine.scan import run
from checker.records.arrays import from_integers, from_mask
from checker.records.chunks import filled, whole
from checker.records.in_force import not_in_force
from checker.sources.assignments import InputInfo
from checker.studies.neighbours import shared_ranges_hz

_NO_REGISTER = "No existing assignments were given, so the sums hold only the candidates."


class Register:
    """The assignments in force, and the stations. It never changes, so several threads may share it."""

    def __init__(self, existing: Any, stations: Any, options: CommonOptions) -> None:
        given = with_defaults(options, CommonOptions)
        given["existing"] = [existing]  # only candidates give way, even if there is no register
        setup = self.setup = load(stations, given)
        intake = setup.intake()
        self.inputs = read(setup, intake, existing, "existing")
        self.rows, self.unplaced = sum(info.rows for _, info in self.inputs), intake.unplaced
        if not several(existing):
            setup.warnings.insert(0, _NO_REGISTER)
        kept = intake.take_kept()
        scene = setup.scene(kept)
        self._in_sums: dict[tuple[str, str], Indices] = {}  # places in `kept`, by station and rule
        counted = np.zeros(kept.num_rows, bool)
        for receiver in setup.receivers:
            if receiver.aggregate:
                self._in_sums[_key(receiver)], beside_satellites = not_negligible(scene, receiver)
                counted[beside_satellites] = True
        self._keep(kept.filter(from_mask(counted)).combine_chunks(), np.flatnonzero(counted))

    def on(self, day: date) -> "Register":
        """The same register on a later day, without the rows that have expired. No file is read."""
        later = copy(self)
        later.setup = replace(self.setup, as_of=day)
        if not self.inputs:
            later.setup.warnings.insert(0, _NO_REGISTER)
        batch = pa.record_batch([whole(column) for column in self.existing.columns], self.existing.schema)
        in_force = ~filled(not_in_force(batch, day))
        later._keep(self.existing.filter(from_mask(in_force)), self._places[in_force])
        return later

    def assess(self, intake: Intake, inputs: list[tuple[str, InputInfo]]) -> tuple[Result, pa.Table]:
        """`intake` has read the candidates. Returns the result, and the candidates' rows that were kept."""
        setup, candidates = self.setup, intake.take_kept()
        alone, receivers, summed = setup.scene(candidates), [], []
        for receiver in setup.receivers if candidates.num_rows else ():
            pairing = alone.pairing(receiver)
            if len(pairing.pairs.emitter) or any(map(len, pairing.left_out.values())):
                receivers.append(receiver)
            if len(pairing.pairs.emitter) and receiver.aggregate:
                summed.append((receiver, pairing.pairs.emitter))
        kept, near, out_of_band = candidates, np.empty(0, np.intp), setup.options.unwanted_emissions
        if ranges_hz := shared_ranges_hz(candidates, summed, out_of_band):
            near = np.flatnonzero(within(self.existing, self._spectrum, ranges_hz, out_of_band=out_of_band))
            kept = pa.concat_tables([candidates, self.existing.take(from_integers(near))])
        emitters = alone.emitters if kept is candidates else prepare(kept, setup.options)
        places = np.append(np.full(candidates.num_rows, -1), self._places[near])

        def in_sums(receiver: Receiver) -> Mask:
            return np.isin(places, self._in_sums[_key(receiver)], kind="table")

        options = replace(setup.options, candidates_only=True)
        known = None if alone.emitters.moving.any() or options.all_pairs or not options.screening else in_sums
        outcome = run(Scene(emitters, options, known), receivers, kept, intake)
        intake.unplaced = self.unplaced
        result = conclude(setup, intake, kept, outcome, [*inputs, *self.inputs], load_policy(setup.given))
        return result, candidates

    def _keep(self, existing: pa.Table, places: Indices) -> None:
        """`existing` holds the rows that are not negligible at every station, and `places` numbers them."""
        self.existing, self._spectrum, self._places = existing, spectrum_of(existing), places


def _key(receiver: Receiver) -> tuple[str, str]:
    return receiver.station.station_id, receiver.rule.id


class Coordinator:
    """Answers whether new assignments may go ahead, beside a register that is read once.

    The arguments are those of `checker.scan`. Raises CheckerError if they cannot be used.
    """

    @shows(CommonOptions)
    def __init__(self, existing: Any, stations: Any, **options: Unpack[CommonOptions]) -> None:
        self._register = Register(existing, stations, options)

    def check(self, candidates: Any) -> Result:
        """Assess a table of candidates, or one candidate given as a dict of its columns.

        The result's `stations` has only the sums that a candidate adds to, each in the worst window that it touches.
        Several threads may call this at the same time.
        """
        setup = self._register.setup
        intake = setup.intake()
        source = one_row(candidates) if isinstance(candidates, Mapping) else candidates
        return self._register.assess(intake, read(setup, intake, source, "assignments", plain=True))[0]


def one_row(cells: Mapping[str, Any]) -> pa.Table:
    return pa.table(
        {name: pa.array([None if cell is None else str(cell)], pa.string()) for name, cell in cells.items()}
    )

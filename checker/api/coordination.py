"""`checker.Coordinator`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pyarrow as pa

from checker.api.conclusion import conclude, load_policy
from checker.api.options import CommonOptions, shows, with_defaults
from checker.api.reading import read
from checker.api.result import Result
from checker.api.setup import load
from checker.engine.assess import heard
from checker.engine.inputs.emitters import prepare, spectrum_of
from checker.engine.inputs.intake import within
from checker.engine.levels.scene import Scene
from checker.engine.scan import run


class Coordinator:
    """Answers whether new assignments may go ahead, beside a register that is read once.

    The arguments are those of `checker.scan`. Raises CheckerError if they cannot be used.
    """

    @shows(CommonOptions)
    def __init__(self, existing: Any, stations: Any, **options: Unpack[CommonOptions]) -> None:
        given = with_defaults(options, CommonOptions)
        given["existing"] = [existing]
        setup = self._setup = load(stations, given)
        intake = setup.intake()
        self._inputs = read(setup, intake, existing, "existing")
        kept = intake.take_kept()
        scene = setup.scene(kept)
        summed = [receiver for receiver in setup.receivers if receiver.aggregate]
        counted = np.concatenate([np.empty(0, np.intp), *(heard(scene, receiver) for receiver in summed)])
        self._existing = kept.take(np.unique(counted)).combine_chunks()
        self._spectrum = spectrum_of(self._existing)

    def check(self, candidates: Any) -> Result:
        """Assess a table of candidates, or one candidate given as a dict of its columns.

        The result's `stations` has only the sums that a candidate adds to, each in the worst window that it touches.
        """
        setup = self._setup
        if isinstance(candidates, Mapping):
            candidates = pa.table({name: [None if cell is None else str(cell)] for name, cell in candidates.items()})
        intake = setup.intake()
        inputs = read(setup, intake, candidates, "assignments", plain=True)
        kept = intake.take_kept()
        alone = setup.scene(kept)
        receivers, ranges_hz = [], set()
        for receiver in setup.receivers:
            pairing = alone.pairing(receiver)
            if len(pairing.pairs.emitter) or any(map(len, pairing.left_out.values())):
                receivers.append(receiver)
            if len(pairing.pairs.emitter) and receiver.aggregate:
                spare_hz = max(check.window_hz for check in receiver.checks)
                ranges_hz.add((pairing.pairs.low_hz.min() - spare_hz, pairing.pairs.high_hz.max() + spare_hz))
        kept = pa.concat_tables([kept, self._existing.filter(within(self._existing, self._spectrum, ranges_hz))])
        scene = Scene(prepare(kept, setup.options), replace(setup.options, candidates_only=True))
        outcome = run(scene, receivers, kept, intake)
        return conclude(setup, intake, kept, outcome, [*inputs, *self._inputs], load_policy(setup.given))

"""`checker.Coordinator`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from checker.api.result import Result
from checker.api.scanning import conclude
from checker.api.setup import PathLike, Settings, load, several
from checker.engine.assess import heard
from checker.engine.emitters import prepare, spectrum_of
from checker.engine.intake import within
from checker.engine.scan import run
from checker.engine.scene import Scene


class Coordinator:
    """Answers whether new assignments may go ahead, beside a register that is read once.

    The arguments are those of `checker.scan`. Raises CheckerError if they cannot be used.
    """

    def __init__(
        self,
        existing: Any,
        stations: Any,
        *,
        format: str | None = None,
        mapping: PathLike | None = None,
        query: str | None = None,
        orbits: PathLike | Sequence[PathLike] | None = None,
        assume: Mapping[str, Any] | None = None,
        as_of: date | str | None = None,
        rules: PathLike | Sequence[PathLike] | None = None,
        terrain: PathLike | None = None,
        zone: str = "auto",
        delta_n: float = Settings.delta_n,
        n0: float = Settings.n0,
        model: str | Sequence[str] | None = None,
        reserve_db: float = 0.0,
    ) -> None:
        settings = Settings(terrain, zone, delta_n, n0, tuple(several(model)), reserve_db, coordinating=True)
        setup = self._setup = load(stations, settings, rules=rules, orbits=orbits, assume=assume, as_of=as_of)
        intake = setup.intake()
        self._inputs = setup.read(intake, existing, "existing", format=format, mapping=mapping, query=query)
        kept = intake.take_kept()
        scene = Scene(prepare(kept, setup.catalogue), setup.options)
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
        inputs = setup.read(intake, candidates, "assignments")
        kept = intake.take_kept()
        alone = Scene(prepare(kept, setup.catalogue), setup.options)
        receivers, ranges_hz = [], set()
        for receiver in setup.receivers:
            pairing = alone.pairing(receiver)
            if len(pairing.pairs.emitter) or any(map(len, pairing.left_out.values())):
                receivers.append(receiver)
            if len(pairing.pairs.emitter) and receiver.aggregate:
                spare_hz = max(check.window_hz for check in receiver.checks)
                ranges_hz.add((pairing.pairs.low_hz.min() - spare_hz, pairing.pairs.high_hz.max() + spare_hz))
        kept = pa.concat_tables([kept, self._existing.filter(within(self._existing, self._spectrum, ranges_hz))])
        scene = Scene(prepare(kept, setup.catalogue), replace(setup.options, candidates_only=True))
        outcome = run(scene, receivers, kept["assignment_id"], intake.listed)
        return conclude(setup, intake, kept, outcome, [*inputs, *self._inputs])

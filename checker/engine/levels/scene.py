"""All that a worker needs to assess any receiver."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from checker.arrays import Floats, Mask
from checker.engine.inputs.emitters import Emitters
from checker.engine.inputs.ranges import reach_hz
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.pairing import Pairing, pair, pairing_key
from checker.engine.options import Options
from checker.radio.space.ephemeris import Ephemeris

_KEPT_PAIRS = 3_000_000


@dataclass(frozen=True)
class Scene:
    emitters: Emitters
    options: Options
    # If it is already known: which of the existing emitters are not negligible in a receiver's sums
    existing_in_sums: Callable[[Receiver], Mask] | None = None
    _pairings: dict[tuple[object, ...], Pairing] = field(default_factory=dict)

    def pairing(self, receiver: Receiver) -> Pairing:
        """Stations of one type mostly share their pairs, so these are kept."""
        key = pairing_key(receiver)
        found = self._pairings.get(key)
        if found is None:
            if sum(len(kept.pairs.emitter) for kept in list(self._pairings.values())) > _KEPT_PAIRS:
                self._pairings.clear()
            found = self._pairings[key] = pair(self.emitters, self._reach_hz, receiver, self.options.unwanted_emissions)
        return found

    @cached_property
    def ephemeris(self) -> Ephemeris:
        """The positions of the emitters' element sets, shared by all stations."""
        return Ephemeris(self.emitters.orbits.element_sets)

    @cached_property
    def _reach_hz(self) -> tuple[Floats, Floats]:
        return reach_hz(self.emitters.spectrum, self.emitters.moving)

"""What would make one assignment pass. Every answer is a change with which the engine was run again, and passed."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
import pyarrow as pa

from checker.engine.assess import assess
from checker.engine.inputs.emitters import prepare, spectrum_of
from checker.engine.inputs.intake import within
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.scene import Scene
from checker.engine.options import Options
from checker.engine.results.findings import NO_NOISE, VERDICT, Columns
from checker.radio.earth import geodesy

FARTHEST_KM = 3000.0
_CHANNELS = 24  # tried on each side of the frequency, inside the protected ranges
_FREQUENCIES = ("frequency_mhz", "frequency_low_mhz", "frequency_high_mhz")


@dataclass(frozen=True)
class Place:
    distance_km: float
    latitude_deg: float
    longitude_deg: float


class Remedies:
    """`kept` holds a scan's rows on protected frequencies, and `index` is the assignment's place in it."""

    def __init__(self, kept: pa.Table, index: int, receivers: Sequence[Receiver], options: Options) -> None:
        self._receivers, self._options = receivers, options
        self._kept, self._spectrum, self._index = kept, spectrum_of(kept), index
        self._row = kept.slice(index, 1).to_pylist()[0]

    def highest_eirp_dbw(self, allowed_dbw: float) -> float | None:
        """To 0.1 dB, and no more than what it may have alone. None if no EIRP passes."""
        top = math.floor(round(allowed_dbw * 10, 6))

        def passes(cut: int) -> bool:
            return self._passes({"eirp_dbw": (top - cut) / 10})

        cut = 0 if passes(0) else _first(passes, (8 << n for n in range(9)), math.inf)
        return None if cut is None else (top - cut) / 10

    def nearest_frequency_mhz(self) -> float | None:
        """To 1 kHz. Passing includes leaving every protected range."""
        low_hz, high_hz = self._spectrum.low_hz[self._index], self._spectrum.high_hz[self._index]
        step_khz = max((high_hz - low_hz) / 1e3, 12.5)
        found: list[int] = []
        for sign in (1, -1):
            edges_hz = [r.high_hz - low_hz if sign > 0 else high_hz - r.low_hz for r in self._receivers]
            clear_khz = {
                math.ceil(edge / 1e3 + spare) for edge in edges_hz for spare in (0, 25, 4e-6 * high_hz) if edge > 0
            }
            shifts = sorted({*clear_khz, *(round(step_khz * n) for n in range(1, _CHANNELS + 1))})

            def passes(shift_khz: int, sign: int = sign) -> bool:
                return self._passes(self._shifted(sign * shift_khz))

            most_khz = min([low_hz / 2e3, *(abs(shift) + step_khz for shift in found)])
            if (shift_khz := _first(passes, shifts, most_khz)) is not None:
                found.append(sign * shift_khz)
        return self._shifted(min(found, key=abs))["frequency_mhz"] if found else None

    def separation(self, station_id: str) -> Place | None:
        """A place farther from a station, on the same bearing, at which it passes there. To 1 %."""
        receivers = [receiver for receiver in self._receivers if receiver.station.station_id == station_id]
        site = receivers[0].site
        now_km, _, bearing_deg = geodesy.inverse(
            self._row["latitude_deg"], self._row["longitude_deg"], site.latitude_deg, site.longitude_deg
        )
        start_km = max(float(now_km), 0.01)

        def place(steps: int) -> Place:
            distance_km = start_km * 1.01**steps
            latitude_deg, longitude_deg = geodesy.forward(
                site.latitude_deg, site.longitude_deg, bearing_deg, distance_km
            )
            return Place(distance_km, round(float(latitude_deg), 5), round(float(longitude_deg), 5))

        def passes(steps: int) -> bool:
            there = place(steps)
            return self._passes({"latitude_deg": there.latitude_deg, "longitude_deg": there.longitude_deg}, receivers)

        most = math.log(FARTHEST_KM / start_km, 1.01)
        steps = _first(passes, range(32, 2000, 32), most)
        return None if steps is None else place(steps)

    def _shifted(self, shift_khz: int) -> dict[str, float]:
        return {
            name: round(self._row[name] + shift_khz / 1e3, 7) for name in _FREQUENCIES if self._row[name] is not None
        }

    def _passes(self, change: dict[str, float], receivers: Sequence[Receiver] | None = None) -> bool:
        """Alone first, which is quick; then with all the others, at the receivers whose sums it adds to."""
        changed = pa.Table.from_pylist([self._row | change], self._kept.schema)
        alone = Scene(prepare(changed, self._options), replace(self._options, candidates_only=True))
        summed = []
        for receiver in receivers or self._receivers:
            assessment = assess(alone, receiver)
            if _fails(assessment.findings, 0):
                return False
            summed += [receiver] if assessment.sums else []
        if not summed:
            return True
        near = within(self._kept, self._spectrum, {(receiver.low_hz, receiver.high_hz) for receiver in summed})
        before, after = np.flatnonzero(near[: self._index]), self._index + 1 + np.flatnonzero(near[self._index + 1 :])
        table = pa.concat_tables([self._kept.take(before), changed, self._kept.take(after)])
        scene = Scene(prepare(table, self._options), self._options)
        return not any(_fails(assess(scene, receiver).findings, len(before)) for receiver in summed)


def _fails(findings: Columns, emitter: int) -> bool:
    """A finding that lacks the station's data is one that no change to the assignment can mend."""
    if not findings:
        return False
    own = findings["emitter"] == emitter
    mendable = (findings["verdict"] != VERDICT["pass"]) & (findings["reason"] != NO_NOISE)
    return bool((own & mendable).any())


def _first(passes: Callable[[int], bool], trials: Iterable[int], most: float) -> int | None:
    """The first trial that passes, brought as near to the last that fails as whole numbers allow. 0 fails."""
    failing = 0
    for trial in takewhile(lambda trial: trial <= most, trials):
        if passes(trial):
            return failing + 1 + bisect_left(range(failing + 1, trial), True, key=passes)
        failing = trial
    return None

"""Runs the engine again for one assignment of a scan, with some of its values changed."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.engine.assess import assess
from checker.engine.inputs.emitters import EXISTING_ROW, prepare, spectrum_of
from checker.engine.inputs.receivers import Receiver
from checker.engine.intake import within
from checker.engine.kinds.checks import StationlessChecks
from checker.engine.levels.scene import Scene
from checker.engine.options import Options
from checker.engine.results.doubts import BESIDE_UNSUMMED, NO_NOISE
from checker.engine.results.findings import Columns
from checker.engine.results.tables import VERDICT
from checker.radio.earth import geodesy
from checker.radio.earth.landmask import is_sea
from checker.radio.earth.terrain.tiles import name_of, squares_of
from checker.records.arrays import from_floats, from_integers, from_mask, without
from checker.records.chunks import among, integers, whole
from checker.studies.neighbours import Range, shared_ranges_hz

Change = Mapping[str, float]  # new values, by canonical column

_TILE_STEP_KM = 0.1


class Trials:
    """`kept` holds a scan's rows on protected frequencies, and `index` is the assignment's place in it.

    A change is always tried with skirts and harmonics. `masks` are the ids of the known emission masks.
    """

    def __init__(
        self,
        kept: pa.Table,
        index: int,
        receivers: Sequence[Receiver],
        checks: StationlessChecks,
        options: Options,
        masks: Collection[str],
    ) -> None:
        self.row: dict[str, Any] = kept.slice(index, 1).to_pylist()[0]
        self.receivers, self.checks = list(receivers), checks
        self._kept, self._spectrum, self._index = _with_known_masks(kept, masks), spectrum_of(kept), index
        self._own = self._kept.slice(index, 1)
        self._as_scanned, self._options = options, replace(options, unwanted_emissions=True)
        self._only_candidate = options.coordinating and np.count_nonzero(integers(kept["row"])) == 1
        self.met_register_gap = False  # whether a change failed only because an existing row cannot be summed
        self.edges_hz = float(self._spectrum.low_hz[index]), float(self._spectrum.high_hz[index])

    def passes(self, change: Change) -> bool:
        """Try the quick checks first: the rules with no station, then each station alone, and last the sums."""
        changed = self._changed(change)
        if self.checks.findings(changed):
            return False
        if (summed := self._summed(changed)) is None:
            return False
        if not summed:
            return True
        out_of_band = self._options.unwanted_emissions
        if self._only_candidate:
            ranges_hz = shared_ranges_hz(changed, ((receiver, np.arange(1)) for receiver in summed), out_of_band)
        else:  # who gives way in one window can depend on any other window
            ranges_hz = {(receiver.low_hz, receiver.high_hz) for receiver in summed}
        before, after = self._others(ranges_hz, out_of_band)
        options = replace(self._options, candidates_only=self._only_candidate)
        scene = Scene(prepare(pa.concat_tables([before, changed, after]), options), options)
        return not any(self._fails(receiver, assess(scene, receiver).findings, len(before)) for receiver in summed)

    def passes_as_scanned(self, change: Change) -> bool:
        """With skirts and harmonics only if the scan had them."""
        as_scanned = copy(self)
        as_scanned._options = self._as_scanned
        return as_scanned.passes(change)

    def own_sums(self, receivers: Sequence[Receiver]) -> list[dict[str, Any]]:
        """Rows of the stations table, each for the worst of the windows that the unchanged assignment touches."""
        options = replace(self._as_scanned, coordinating=True, candidates_only=True)
        paired = ((receiver, np.arange(1)) for receiver in receivers)
        ranges_hz = shared_ranges_hz(self._own, paired, options.unwanted_emissions)
        others = pa.concat_tables(self._others(ranges_hz, options.unwanted_emissions))
        others = _with_column(others, "row", from_integers(np.full(len(others), EXISTING_ROW)))
        scene = Scene(prepare(pa.concat_tables([self._own, others]), options), options)
        return [row for receiver in receivers for row in assess(scene, receiver).sums]

    def missing_tiles(self, change: Change, station_ids: Collection[str]) -> tuple[str, ...]:
        """The tiles that --terrain lacks on the paths to these stations, and to others where the level is high."""
        terrain, row = self._options.surroundings.terrain, self.row | dict(change)
        if terrain is None or row["platform"] != "ground" or None in (row["latitude_deg"], row["longitude_deg"]):
            return ()
        alone, squares = self._alone(self._changed(change)), set()
        for receiver in self.receivers:
            if receiver.platform != "ground" or not len(alone.pairing(receiver).pairs.emitter):
                continue
            if receiver.station.station_id in station_ids or assess(alone, receiver).findings:
                site = receiver.site.latitude_deg, receiver.site.longitude_deg
                length_km, _, bearing_deg = geodesy.inverse(row["latitude_deg"], row["longitude_deg"], *site)
                steps_km = np.linspace(0, float(length_km), 2 + int(length_km / _TILE_STEP_KM))
                latitude_deg, longitude_deg = geodesy.forward(*site, bearing_deg, steps_km)
                longitude_deg = (longitude_deg + 180) % 360 - 180
                gaps = np.isnan(terrain.heights_m(latitude_deg, longitude_deg)) & ~is_sea(latitude_deg, longitude_deg)
                squares |= set(squares_of(latitude_deg[gaps], longitude_deg[gaps]).tolist())
        return tuple(sorted(map(name_of, squares)))

    def _changed(self, change: Change) -> pa.Table:
        table = self._own
        for name, value in change.items():
            table = _with_column(table, name, from_floats(np.array([value], float)))
        return table

    def _alone(self, changed: pa.Table) -> Scene:
        options = replace(self._options, candidates_only=True)
        return Scene(prepare(changed, options), options)

    def _summed(self, changed: pa.Table) -> list[Receiver] | None:
        """The receivers whose sums the row adds to. None if it fails as a single entry."""
        alone, summed = self._alone(changed), []
        for receiver in self.receivers:
            if len(alone.pairing(receiver).pairs.emitter):
                assessment = assess(alone, receiver)
                if self._fails(receiver, assessment.findings, 0):
                    return None
                summed += [receiver] if assessment.sums else []
        return summed

    def _others(self, ranges_hz: Collection[Range], out_of_band: bool) -> tuple[pa.Table, pa.Table]:
        """The rows that reach the ranges, before and after the assignment. The order decides ties."""
        near = within(self._kept, self._spectrum, ranges_hz, out_of_band=out_of_band)
        near[self._index] = False
        others, count = self._kept.filter(from_mask(near)), np.count_nonzero(near[: self._index])
        return others.slice(0, count), others.slice(count)

    def _fails(self, receiver: Receiver, findings: Columns, emitter: int) -> bool:
        """A finding that lacks the station's noise does not count, since no change to the assignment can fix it."""
        if not findings:
            return False
        failing = (findings["verdict"] != VERDICT["pass"]) & (findings["reason"] != NO_NOISE)
        failing &= findings["emitter"] == emitter
        if fails := bool(failing.any()):
            self.met_register_gap |= bool((findings["reason"][failing] == BESIDE_UNSUMMED).all())
            # The next trial will probably fail there too, so that receiver is tried first.
            self.receivers = [receiver, *(other for other in self.receivers if other is not receiver)]
        return fails


def _with_known_masks(table: pa.Table, masks: Collection[str]) -> pa.Table:
    """A scan without --unwanted-emissions does not check `mask`. An unknown one becomes the default mask."""
    if table["mask"].null_count == len(table):
        return table
    return _with_column(table, "mask", without(whole(table["mask"]), ~among(pc.utf8_lower(table["mask"]), masks)))


def _with_column(table: pa.Table, name: str, cells: pa.Array) -> pa.Table:
    return table.set_column(table.schema.get_field_index(name), table.schema.field(name), cells)

"""Works out what the report shows beyond the tables: beams, skirts, terrain profiles, and a row's own windows.

This is done while the report is written, and only for the rows that it shows.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from checker.api.path_profile import path_profile
from checker.api.setup import Setup
from checker.arrays import Floats, Integers
from checker.criteria.model import EmissionMask
from checker.engine.assess import assess
from checker.engine.inputs.emitters import EXISTING_ROW, Spectrum, prepare, spectrum_of
from checker.engine.intake import within
from checker.engine.levels.scene import Scene
from checker.engine.scan import SATELLITE_COST
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput, Writer
from checker.radio.antennas import natural_beamwidth_deg
from checker.radio.masks import SKIRT_WIDTHS
from checker.records.arrays import from_integers, from_mask
from checker.records.chunks import among, integers

Row = dict[str, Any]
_MOST_RUNS, _MOST_ROWS_RUN = 12, 10_000  # the engine runs again for a row's own windows


def writers_with_details(setup: Setup, kept: pa.Table) -> Mapping[str, Writer]:
    """The setup's writers. That of the report can ask for the details of the rows in `kept`."""

    def write(output: ScanOutput, folder: Path) -> None:
        from checker.reports import html

        html.write(output, folder, ReportDetails(setup, kept))

    writers = setup.plugins.writers
    return {**writers, "html": replace(writers["html"], write=write)}


class ReportDetails:
    """See `reports.html.details.Details`."""

    def __init__(self, setup: Setup, kept: pa.Table) -> None:
        self._setup, self._kept = setup, kept
        self._receivers = {(receiver.station.station_id, receiver.rule.id): receiver for receiver in setup.receivers}

    def beams(self, rows: Sequence[int]) -> dict[int, tuple[float, float]]:
        if not rows:
            return {}
        emitters = prepare(self._table(rows), self._setup.options)
        aimed = emitters.pattern.where(lambda name: name not in ("", "omni"), np.arange(len(emitters.row)))
        aimed &= emitters.radius_km == 0
        beams = zip(emitters.azimuth_deg, _beamwidth_deg(emitters.gain_dbi, emitters.beamwidth_deg), strict=True)
        return {int(row): _rounded(*beam) for row, beam, known in zip(emitters.row, beams, aimed, strict=True) if known}

    def station_beams(self) -> dict[str, tuple[float, float]]:
        return {
            station_id: _rounded(
                check.aim.azimuth_deg, _beamwidth_deg(antenna.peak_dbi, antenna.beamwidth_deg or np.nan)
            )
            for (station_id, _), receiver in self._receivers.items()
            for check, antenna in [(receiver.checks[0], receiver.antenna)]
            if check.aim.kind == "fixed"
        }

    def spectra(self, rows: Sequence[int]) -> dict[int, Row]:
        table = self._table(rows)
        cells = zip(table["row"].to_pylist(), table["mask"].to_pylist(), *spectrum_of(table), strict=True)
        return {
            row: {"low_mhz": low_hz / 1e6, "high_mhz": high_hz / 1e6, "skirt": _skirt(mask, width_hz / 1e6)}
            for row, name, low_hz, high_hz, width_hz, width_unknown in cells
            if not width_unknown and (mask := self._setup.rules.masks.get((name or "generic").lower()))
        }

    def profile(self, pair: Row) -> Row | None:
        assignment = self._kept.slice(int(np.argmax(self._rows == pair["row"])), 1).to_pylist()[0]
        try:
            found = path_profile(assignment, self._receivers[pair["station_id"], pair["rule_id"]], self._setup.options)
        except (CheckerError, OSError):  # the tiles have gone since the scan, whose results still hold
            return None
        return asdict(found) if found and found.has_terrain else None

    def own_sums(self, pairs: Sequence[Row]) -> list[list[Row]]:
        """Each row is assessed as the only candidate, beside all the other rows on its frequencies."""
        options = replace(self._setup.options, coordinating=True, candidates_only=True, naming=False, all_pairs=False)
        found: list[list[Row]] = [[] for _ in pairs]
        effort = 0
        for pair, sums in zip(pairs[:_MOST_RUNS], found, strict=False):
            receiver = self._receivers[pair["station_id"], pair["rule_id"]]
            own = self._rows == pair["row"]
            reach = Scene(prepare(self._kept.filter(from_mask(own)), options), options).pairing(receiver).pairs
            spare_hz = max(check.window_hz for check in receiver.checks)
            range_hz = float(reach.second_low_hz.min() - spare_hz), float(reach.second_high_hz.max() + spare_hz)
            near = own | within(self._kept, self._spectrum, [range_hz], out_of_band=options.unwanted_emissions)
            table = self._kept.filter(from_mask(near))
            effort += table.num_rows + SATELLITE_COST * int(among(table["platform"], ["space"]).sum())
            if effort > _MOST_ROWS_RUN:
                break
            numbers = from_integers(np.where(own[near], pair["row"], EXISTING_ROW))
            table = table.set_column(table.schema.get_field_index("row"), "row", numbers)
            sums += assess(Scene(prepare(table, options), options), receiver).sums
        return found

    @cached_property
    def _rows(self) -> Integers:
        return integers(self._kept["row"])

    @cached_property
    def _spectrum(self) -> Spectrum:
        return spectrum_of(self._kept)

    def _table(self, rows: Sequence[int]) -> pa.Table:
        return self._kept.filter(from_mask(np.isin(self._rows, rows)))


def _beamwidth_deg(peak_dbi: Any, given_deg: Any) -> Floats:
    return np.where(np.isnan(given_deg), natural_beamwidth_deg(peak_dbi), given_deg)


def _rounded(azimuth_deg: Any, beamwidth_deg: Any) -> tuple[float, float]:
    return round(float(azimuth_deg) % 360, 1), round(float(beamwidth_deg), 1)


def _skirt(mask: EmissionMask, width_mhz: float) -> list[tuple[float, float]]:
    """The mask's corners, from the channel's edge to the end of the skirt."""
    offsets, attenuations_db = np.array(mask.points, float).T
    past_edge_mhz = offsets * (width_mhz / 100 if mask.offset_unit == "percent" else 1e-3) - width_mhz / 2
    end_mhz = SKIRT_WIDTHS * width_mhz
    corners_mhz = np.unique(np.clip([0, *past_edge_mhz, end_mhz], 0, end_mhz))
    if past_edge_mhz[0] > 0 and attenuations_db[0] > 0:  # the mask starts with a step
        corners_mhz = np.unique([*corners_mhz, min(past_edge_mhz[0], end_mhz) * (1 - 1e-6)])
    below_db = np.interp(corners_mhz, past_edge_mhz, attenuations_db, left=0)
    return list(zip(corners_mhz.round(6).tolist(), below_db.round(1).tolist(), strict=True))

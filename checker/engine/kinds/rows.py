"""A batch of canonical rows, in the form that a kind of rule is given."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from checker.arrays import Floats, Indices
from checker.engine.inputs.emitters import Spectrum
from checker.radio.space.orbits import EARTH_RADIUS_KM, GSO_RADIUS_KM, orbit_of
from checker.records.arrays import distinct, map_floats, to_floats
from checker.records.chunks import among
from checker.sources.orbits.catalogue import Catalogue


class BatchColumns:
    """Converts a column of the batch when a rule first asks for it."""

    def __init__(self, batch: pa.RecordBatch, spectrum: Spectrum, catalogue: Catalogue | None) -> None:
        self.batch, self.spectrum, self._catalogue = batch, spectrum, catalogue
        self._converted: dict[str, NDArray[Any]] = {}

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self._converted:
            self._converted[column] = self._convert(column)
        return self._converted[column]

    def _convert(self, column: str) -> NDArray[Any]:
        if column == "width_khz":
            unknown = self.spectrum.width_unknown & np.isnan(self["bandwidth_khz"])
            return np.where(unknown, np.nan, self.spectrum.width_hz / 1e3)
        if column == "least_altitude_km":
            return self._least_altitude_km()
        if column not in self.batch.schema.names:
            raise KeyError(f"{column} is not a column of the assignments")
        if self.batch[column].type == pa.float64():
            return to_floats(self.batch[column])
        values, index = distinct(self.batch[column])
        return np.asarray(np.array(values, object)[index])

    def _least_altitude_km(self) -> Floats:
        """As for interference, a place on the arc comes first, then a whole orbit in the row, then an element set."""
        stated_km, perigee_km = self["altitude_km"], map_floats(self.batch["norad_id"], self._perigee_altitude_km)[0]
        use_stated = np.isnan(perigee_km) | ~np.isnan(stated_km + self["inclination_deg"])
        moving_km = np.where(use_stated, stated_km, perigee_km)
        altitude_km = np.where(np.isnan(self["gso_longitude_deg"]), moving_km, GSO_RADIUS_KM - EARTH_RADIUS_KM)
        return np.where(among(self.batch["platform"], ["space"]), altitude_km, np.nan)

    def _perigee_altitude_km(self, norad_id: str) -> float | None:
        for number in norad_id.split(";"):
            if self._catalogue and number in self._catalogue.elements:
                with suppress(ValueError):
                    return orbit_of(self._catalogue.elements[number]).perigee_km - EARTH_RADIUS_KM
        return None


@dataclass(frozen=True)
class RowsInBand:
    """The `Rows` of hookspecs. Each array is a copy, so a kind may change it."""

    columns: BatchColumns
    index: Indices  # in the batch
    low_hz: float
    high_hz: float

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column == "overlap_khz":
            low_hz, high_hz = self.overlap_hz()
            return np.maximum(high_hz - low_hz, 1 / 16) / 1e3
        return self.columns[column][self.index]

    def overlap_hz(self) -> tuple[Floats, Floats]:
        low_hz, high_hz = self.columns.spectrum.low_hz[self.index], self.columns.spectrum.high_hz[self.index]
        return low_hz.clip(self.low_hz, self.high_hz), high_hz.clip(self.low_hz, self.high_hz)

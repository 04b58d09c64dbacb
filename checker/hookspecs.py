"""Every extension point, and the types that cross it. The built-ins use the same hooks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol

import pluggy

if TYPE_CHECKING:
    import pyarrow as pa
    from numpy.typing import NDArray

PROJECT = "spectrum_checker"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@dataclass(frozen=True)
class Reader:
    """An export format.

    `read` yields Arrow tables, record batches or DataFrames under the canonical column names, with text or typed
    cells. A non-empty `problem` cell makes its row invalid; `assumptions` (joined by `;`) reach its findings.
    """

    name: str
    description: str
    recognises: Callable[[Path], bool]
    read: Callable[[Path], Iterable[Any]]


class ScanOutput(Protocol):
    """What a writer is given."""

    @property
    def summary(self) -> Mapping[str, Any]:
        """The content of summary.json."""

    @property
    def table_names(self) -> Sequence[str]:
        """`assignments`, `findings`, `stations` and, after a comparison with a baseline, `changes`."""

    def batches(self, name: str) -> Iterator[pa.RecordBatch]:
        """A table's rows in order, in at least one batch."""


@dataclass(frozen=True)
class Writer:
    """An output format for `--write`. `write` puts its files in the empty folder that it is given."""

    name: str
    description: str
    write: Callable[[ScanOutput, Path], None]


@dataclass(frozen=True)
class AntennaPattern:
    """A value of the `pattern` column.

    `gain_dbi(off_axis_deg, peak_dbi, beamwidth_deg)` takes arrays of one shape; an unknown beamwidth is NaN.
    A result above the peak is cut to the peak.
    """

    name: str
    gain_dbi: Callable[[NDArray[Any], NDArray[Any], NDArray[Any]], NDArray[Any]]


@dataclass(frozen=True)
class Paths:
    """Paths from many transmitters to one receiver. Arrays have one element a path."""

    frequency_mhz: NDArray[Any]
    distance_km: NDArray[Any]  # the WGS84 geodesic, at least 0.01
    tx_latitude_deg: NDArray[Any]
    tx_longitude_deg: NDArray[Any]
    tx_height_m: NDArray[Any]  # above ground, at least 1
    tx_ground_elevation_m: NDArray[Any]
    flat: NDArray[Any]  # true where the flat profile must be used, terrain or not
    rx_latitude_deg: float
    rx_longitude_deg: float
    rx_height_m: float
    rx_ground_elevation_m: NDArray[Any]  # an array, since a missing elevation is the other site's
    rx_azimuth_deg: NDArray[Any]  # the bearing of each transmitter, seen from the receiver
    delta_n: float  # N-units/km
    n0: float  # N-units


class TracedPaths(Protocol):
    """Paths whose geometry is done, ready to give losses at any percentage."""

    tx_elevation_deg: NDArray[Any]  # the angle at which the signal leaves
    rx_elevation_deg: NDArray[Any]  # the angle at which it arrives
    line_of_sight: NDArray[Any]
    slant_km: NDArray[Any]
    no_terrain: NDArray[Any]  # true where the profile is flat, and not the terrain's
    missing_tiles: frozenset[str]  # absent terrain tiles that these paths cross over land

    def loss_db(self, percents: NDArray[Any], which: NDArray[Any]) -> NDArray[Any]:
        """The loss not exceeded for each percentage (columns) on the paths with the indices `which` (rows)."""


@dataclass(frozen=True)
class PropagationModel:
    """A model for paths on the `ground`, or with an end in the `air`. `--model` selects one that is not built in.

    `surroundings` holds the scan's terrain and zone setting, for handing on to a built-in model.
    `bound(paths, percent, surroundings)` returns a loss that is never above the true one and an arrival angle that is
    never below it. It is given spherical distances, cut so as never to exceed the geodesic, and no azimuths (NaN).
    Without it, no path is screened.
    """

    name: str
    kind: Literal["ground", "air"]
    trace: Callable[[Paths, Any], TracedPaths]
    bound: Callable[[Paths, float, Any], tuple[NDArray[Any], NDArray[Any]]] | None = None
    least_percent: float = 0.001  # below it, the loss is held


class Rows(Protocol):
    """Valid assignments in force that overlap a rule's band. `len(rows)` is their number.

    `rows[column]` is a numpy array of a canonical column: floats with NaN, or objects with None, for empty cells.
    There are three more columns, each NaN where it is not known:

    - `width_khz`: the emission's width, from its bandwidth or its edges;
    - `overlap_khz`: how much of the emission, or of its tuning range, lies in the rule's band;
    - `least_altitude_km`: a satellite's lowest altitude, from its columns or from `--orbits`.
    """

    def __len__(self) -> int: ...

    def __getitem__(self, column: str) -> NDArray[Any]: ...


@dataclass(frozen=True)
class CheckKind:
    """A value of a rule's `kind`: a check of each assignment alone, which needs no station.

    `schema` is a JSON Schema for a criterion's own keys (`properties`, `required` and so on).
    `faults(criterion)` may return sentences about mistakes that the schema cannot find.
    `check(rows, rule, criterion)` is given the rule and one of its criteria as they are in the file. It returns a
    dict. Each value is an array with one element a row, or one value for all rows. Only `margin` is required.

    - `margin`: negative where the criterion is not met, and NaN where the row cannot be assessed;
    - `level`, `limit`, and their `unit` (one text). If the unit begins with "dB", the margin is in dB;
    - `reason`: what was checked, in words. Where the margin is NaN, `missing` is shown in its place;
    - `applies`: false for rows that the criterion is not for;
    - `upper_bound`: true where the level may be too high, so that exceeding gives `study`;
    - `assumptions`: a dict from a word to where it holds;
    - `max_eirp_dbw`, `eirp_dbw`, `bandwidth_db`, `path_loss_db`, `distance_km`: these columns of the findings.
    """

    name: str
    description: str
    schema: Mapping[str, Any]
    check: Callable[[Rows, Mapping[str, Any], Mapping[str, Any]], Mapping[str, Any]]
    faults: Callable[[Mapping[str, Any]], Iterable[str]] | None = None


@hookspec
def register_check_kinds() -> Iterable[CheckKind]:  # type: ignore[empty-body]
    """Return kinds of rule."""


@hookspec
def register_readers() -> Iterable[Reader]:  # type: ignore[empty-body]
    """Return export formats."""


@hookspec
def register_rule_packs() -> Iterable[Path]:  # type: ignore[empty-body]
    """Return rule files, or folders of them."""


@hookspec
def register_propagation_models() -> Iterable[PropagationModel]:  # type: ignore[empty-body]
    """Return propagation models."""


@hookspec
def register_antenna_patterns() -> Iterable[AntennaPattern]:  # type: ignore[empty-body]
    """Return antenna patterns."""


@hookspec
def register_writers() -> Iterable[Writer]:  # type: ignore[empty-body]
    """Return output formats."""

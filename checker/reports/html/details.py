"""What the report shows beyond the scan's tables. Reports do no physics, so the caller works these out."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

Row = dict[str, Any]
Beam = tuple[float, float]  # the azimuth and the beamwidth, in degrees


class Details(Protocol):
    """Rows are given by their numbers. A `pair` has `row`, `station_id` and `rule_id`."""

    def beams(self, rows: Sequence[int]) -> Mapping[int, Beam]:
        """Of the transmitters that have a known beam."""

    def station_beams(self) -> Mapping[str, Beam]:
        """Of the stations whose antenna is fixed, by id."""

    def spectra(self, rows: Sequence[int]) -> Mapping[int, Row]:
        """Each channel's `low_mhz` and `high_mhz`, and its `skirt`: points of [MHz past an edge, attenuation in dB]."""

    def profile(self, pair: Row) -> Row | None:
        """The path's terrain profile. None if it has none."""

    def own_sums(self, pairs: Sequence[Row]) -> Sequence[Sequence[Row]]:
        """For each pair, rows of the stations table, in the worst windows that hold a part of that transmitter.

        Pairs past a limit of effort get no rows.
        """

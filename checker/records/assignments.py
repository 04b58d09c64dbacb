"""Completes parsed assignments: derives values from other columns, fills empty cells, and finds contradictions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Mask
from checker.errors import CheckerError
from checker.records import arrays
from checker.records.cells import CellParser, Parsed
from checker.records.codes import ASSIGNMENT_CODES, read_codes
from checker.records.columns import ASSIGNMENT_COLUMNS
from checker.records.defaults import Assumed, Default, matching_rows
from checker.records.emissions import widths_khz
from checker.records.far_ends import FROM_FAR_END, azimuths_to_far_ends
from checker.records.headers import Binding, recognise
from checker.records.schema import ASSIGNMENTS
from checker.records.units import DIPOLE_GAIN_DBI

_NOT_ASSUMED = ("assignment_id", "assumptions")
_ORDERED = ("frequency_mhz", "emission", "bandwidth_khz", "erp_dbw", "power_dbw", "line_loss_db", "eirp_dbw")


def parse_assumed(assume: Mapping[str, Any]) -> dict[str, Assumed]:
    """The values of `--assume`, by column. They are read as cells are, so `eirp_dbm=40` works too."""
    assumed = {}
    for header, given in assume.items():
        text = str(given).strip()
        _, binding = recognise(header, ASSIGNMENT_COLUMNS) or (0, None)
        if not binding or binding.column.name in _NOT_ASSUMED or (binding.doubt and binding.unit is not None):
            known = ", ".join(column.name for column in ASSIGNMENT_COLUMNS if column.name not in _NOT_ASSUMED)
            raise CheckerError(f"--assume {header}={text}: '{header}' is not one of the columns {known}.")
        name = binding.column.name
        if name in assumed:
            raise CheckerError(f"--assume gives {name} twice.")
        try:
            assumed[name] = Assumed.of(parse_value(text, binding), header, text)
        except ValueError as error:
            raise CheckerError(f"--assume {header}={text}: {error}.") from None
    return assumed


def parse_value(text: str, binding: Binding) -> Any:
    """Parse a value that stands for a whole column, so that a mistake in it is reported only once."""
    name = binding.column.name
    parsed = CellParser().parse(pa.record_batch([arrays.from_texts([text])], binding.headers), {name: binding})
    read_codes(parsed, ASSIGNMENT_CODES)
    if name == "emission":
        parsed.blame(name, parsed.values[name], arrays.parse_distinct(parsed.values[name], widths_khz)[2])
    if parsed.faults or _is_empty(parsed.values[name])[0]:
        raise ValueError(parsed.faults.get(0, ["a value is needed"])[0])
    return parsed.values[name][0]


def complete(parsed: Parsed, assumed: Mapping[str, Assumed], defaults: Sequence[Default], from_register: bool) -> None:
    """Derive, assume and check, in place. What the row implies comes first, then `defaults`, then `assumed`."""
    read_codes(parsed, ASSIGNMENT_CODES)
    rows = _Rows(parsed, assumed, defaults)
    if from_register:  # registers store a missing position as 0, 0
        latitude, longitude = rows["latitude_deg"], rows["longitude_deg"]
        nowhere = (latitude == 0) & (longitude == 0)
        latitude[nowhere] = longitude[nowhere] = np.nan
    for name in dict.fromkeys([*(name for line in defaults for name in line.values), *assumed]):
        if name not in (*_ORDERED, "azimuth_deg"):
            rows.assume(name)
    _frequencies(rows)
    _widths(rows)
    _eirp(rows)
    _azimuths(rows)
    rows["gso_longitude_deg"][rows["gso_longitude_deg"] > 180] -= 360
    parsed.values["platform"] = pc.coalesce(rows["platform"], arrays.from_texts(["ground"])[0])


class _Rows:
    """A batch in which every column exists, if only as empty."""

    _KINDS = {column.name: column.kind for column in ASSIGNMENT_COLUMNS}  # noqa: RUF012

    def __init__(self, parsed: Parsed, assumed: Mapping[str, Assumed], defaults: Sequence[Default]) -> None:
        self.parsed = parsed
        self._lines: list[tuple[Mapping[str, Assumed], Mask | bool]] = [(assumed, True)]
        if defaults:
            middle = (self["frequency_low_mhz"] + self["frequency_high_mhz"]) / 2
            centre = np.where(np.isnan(self["frequency_mhz"]), np.round(middle, 9), self["frequency_mhz"])
            service, platform = (
                self[name].fill_null(assumed[name].value) if name in assumed else self[name]
                for name in ("service", "platform")
            )
            masks = matching_rows(defaults, centre, service, platform)
            self._lines[:0] = zip((line.values for line in defaults), masks, strict=True)

    def __getitem__(self, name: str) -> Any:
        values, length = self.parsed.values, self.parsed.length
        if name not in values:
            number = self._KINDS[name] == "number"
            values[name] = np.full(length, np.nan) if number else pa.nulls(length, ASSIGNMENTS.field(name).type)
        return values[name]

    def fill(self, name: str, values: Any, where: Mask | bool = True) -> None:
        """Put numbers in a column's empty cells."""
        np.copyto(self[name], values, where=np.isnan(self[name]) & where)

    def assume(self, name: str, where: Mask | bool = True) -> None:
        """Fill a column's empty cells, each from the first line that applies and has a value."""
        offers = [(values[name], rows) for values, rows in self._lines if name in values]
        if not offers:
            return
        empty = _is_empty(self[name]) & where
        empty[list(self.parsed.faults)] = False
        chosen = np.full(self.parsed.length, -1)
        for place, (_, rows) in enumerate(offers):
            chosen[empty & rows] = place
            empty &= np.logical_not(rows)
        index = arrays.from_indices(chosen)
        if isinstance(self[name], np.ndarray):
            self.fill(name, np.array([*(offer.value for offer, _ in offers), np.nan])[chosen])
        else:
            values = pa.concat_arrays([pa.repeat(offer.value, 1) for offer, _ in offers])
            self.parsed.values[name] = pc.coalesce(self[name], values.take(index))
        self.note(arrays.from_texts([offer.word for offer, _ in offers]).take(index))

    def note(self, words: pa.Array) -> None:
        """Add to each row's `assumptions`."""
        self.parsed.values["assumptions"] = arrays.joined(self["assumptions"], words, ";")

    def refuse(self, where: Mask, clause: str, *names: str) -> None:
        """Mark rows as invalid, unless a bad cell has done so. The clause has a {} for each named column."""
        for row in np.flatnonzero(where).tolist():
            if row not in self.parsed.faults:
                self.parsed.add_fault(row, clause.format(*(f"{name} {self[name][row]:.12g}" for name in names)))


def _is_empty(values: Any) -> Mask:
    return np.isnan(values) if isinstance(values, np.ndarray) else arrays.to_mask(values.is_null())


def _frequencies(rows: _Rows) -> None:
    centre, low, high = rows["frequency_mhz"], rows["frequency_low_mhz"], rows["frequency_high_mhz"]
    edges = ("frequency_low_mhz", "frequency_high_mhz")
    rows.refuse(~np.isnan(low) & np.isnan(high) & (low != centre), "{} has no frequency_high_mhz", edges[0])
    rows.refuse(np.isnan(low) & ~np.isnan(high) & (high != centre), "{} has no frequency_low_mhz", edges[1])
    rows.refuse(low > high, "{} is above {}", *edges)
    rows.refuse((centre < low) | (centre > high), "{} is not between {} and {}", "frequency_mhz", *edges)
    rows.fill("frequency_mhz", np.round((low + high) / 2, 9))
    rows.assume("frequency_mhz")
    rows.refuse(np.isnan(centre), "frequency_mhz is empty")
    no_range = ~(low < high)
    low[no_range] = high[no_range] = np.nan


def _widths(rows: _Rows) -> None:
    centre, width = rows["frequency_mhz"], rows["bandwidth_khz"]
    zero = width == 0
    width[zero] = np.nan
    no_edges = np.isnan(rows["frequency_low_mhz"])
    rows.assume("emission", np.isnan(width) & no_edges)
    if rows["emission"].null_count < rows.parsed.length:
        found, index, faults = arrays.parse_distinct(rows["emission"], widths_khz)
        # Beside a stated width the designator is only a label, and a bad one does no harm.
        rows.parsed.blame(
            "emission", rows["emission"], {row: why for row, why in faults.items() if np.isnan(width[row])}
        )
        narrowest, widest = np.array([pair or (np.nan, np.nan) for pair in found])[index].T
        several = np.isnan(width) & no_edges & (widest > narrowest)
        rows.fill("frequency_low_mhz", np.round(centre - widest / 2000, 9), several)
        rows.fill("frequency_high_mhz", np.round(centre + widest / 2000, 9), several)
        rows.fill("bandwidth_khz", narrowest)
    rows.assume("bandwidth_khz", no_edges)
    width[zero & no_edges & np.isnan(width)] = 0  # nothing else gives a width: a bare carrier
    too_wide = (width / 2000 > centre) | (rows["frequency_low_mhz"] < 0)
    rows.refuse(too_wide, "{} around {} reaches below 0 Hz", "bandwidth_khz", "frequency_mhz")


def _azimuths(rows: _Rows) -> None:
    azimuth = rows["azimuth_deg"]
    azimuth[azimuth < 0] += 360
    if {"rx_latitude_deg", "rx_longitude_deg"} <= set(rows.parsed.values):
        site, ends = (rows["latitude_deg"], rows["longitude_deg"]), (rows["rx_latitude_deg"], rows["rx_longitude_deg"])
        links = np.flatnonzero(~np.isnan(site[0] + site[1] + ends[0] + ends[1]))
        ends = ends[0][links], ends[1][links]
        wrong, bearing = azimuths_to_far_ends(azimuth, rows["gain_dbi"], rows["beamwidth_deg"], site, links, ends)
        azimuth[wrong] = bearing[wrong]
        rows.note(arrays.text_where(wrong, FROM_FAR_END))
    rows.assume("azimuth_deg")
    azimuth[azimuth < 0] += 360


def _eirp(rows: _Rows) -> None:
    eirp, gain = rows["eirp_dbw"], rows["gain_dbi"]
    rows.fill("eirp_dbw", rows["erp_dbw"] + DIPOLE_GAIN_DBI)
    for last_resort in (False, True):
        if last_resort:
            rows.assume("erp_dbw", np.isnan(eirp))
            rows.fill("eirp_dbw", rows["erp_dbw"] + DIPOLE_GAIN_DBI)
            rows.assume("power_dbw", np.isnan(eirp) & ~np.isnan(gain))
        at_antenna = rows["power_dbw"] + gain
        rows.assume("line_loss_db", np.isnan(eirp) & ~np.isnan(at_antenna))
        rows.fill("eirp_dbw", at_antenna - np.fmax(rows["line_loss_db"], 0))
    rows.assume("eirp_dbw")

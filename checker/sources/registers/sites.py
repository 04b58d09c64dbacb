"""What several registers say about a site: how many units it has, and how tall its mast is."""

import pyarrow as pa
import pyarrow.compute as pc

from checker.records import arrays
from checker.sources.registers.cells import add_assumption, floats, unless_zero

_DEFAULT_HEIGHT_M = 30.0  # what a scan assumes where a row has no height


def count_units(row: dict[str, pa.Array], units: pa.Array) -> None:
    """Set `count`. The units of one licence may take turns on their channel, so their sum is an upper bound."""
    row["count"] = unless_zero(units)
    add_assumption(row, floats(units) > 1, "units-take-turns")


def height_from_structure(row: dict[str, pa.Array], structure_m: pa.Array) -> None:
    """An antenna with no height is put at the top of its structure, if that is above the default height."""
    absent = arrays.to_mask(unless_zero(row["height_m"]).is_null())
    taller = absent & (floats(structure_m) > _DEFAULT_HEIGHT_M) & arrays.to_mask(row["platform"].is_null())
    row["height_m"] = pc.if_else(arrays.from_mask(taller), structure_m, row["height_m"])
    add_assumption(row, taller, "height-from-structure")

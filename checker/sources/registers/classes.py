"""The ITU's classes of station, which several registers use."""

import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Mask
from checker.records import arrays
from checker.sources.registers.cells import is_any
from checker.sources.registers.pointing import drop_tracking

EARTH_STATION = "satellite"  # the service of an earth station whose class says no more
SERVICES = {
    **dict.fromkeys(("TW", "EW"), "earth exploration-satellite"),
    **dict.fromkeys(("TM", "EM"), "meteorological-satellite"),
    **dict.fromkeys(("TC", "EC"), "fixed-satellite"),
    **dict.fromkeys(("TT", "ET"), "space operation"),
    **dict.fromkeys(("TH", "EH"), "space research"),
    "EA": "amateur-satellite",
    "EN": "radionavigation-satellite",
}


def apply_class(row: dict[str, pa.Array], classes: pa.Array, satellite_service: Mask) -> Mask:
    """Set a row's platform and service, and drop what does not hold for its class. True for earth stations."""
    space = arrays.to_mask(pc.match_substring_regex(classes, "^E[A-WYZ0-9]$"))  # EX is an experimental station
    earth = ~space & (satellite_service | arrays.to_mask(pc.match_substring_regex(classes, "^T[A-Z]$")))
    air = is_any(classes, "MA")
    row["platform"] = pc.coalesce(arrays.text_where(space, "space"), arrays.text_where(air, "air"))
    row["service"] = pc.coalesce(arrays.map_texts(classes, SERVICES.get)[0], arrays.text_where(earth, EARTH_STATION))
    row["height_m"] = arrays.without(row["height_m"], air)  # it is not the height of flight
    drop_tracking(row, earth)
    return earth

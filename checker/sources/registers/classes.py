"""The ITU's classes of station, which several registers use."""

import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Mask
from checker.records import arrays
from checker.sources.registers.cells import is_any, matches
from checker.sources.registers.pointing import drop_azimuth_of_omni, drop_tracking

EARTH_STATION = "satellite"  # the service of an earth station whose class says no more
SERVICES = {
    **dict.fromkeys(("TW", "EW"), "earth exploration-satellite"),
    **dict.fromkeys(("TM", "EM"), "meteorological-satellite"),
    **dict.fromkeys(("TC", "EC"), "fixed-satellite"),
    **dict.fromkeys(("TT", "ET"), "space operation"),
    **dict.fromkeys(("TH", "EH"), "space research"),
    **dict.fromkeys(("FB", "ML"), "land mobile"),
    **dict.fromkeys(("SA", "SM"), "meteorological aids"),
    "EA": "amateur-satellite",
    "EN": "radionavigation-satellite",
    "FX": "fixed",
    "RA": "radio astronomy",
}
# Aircraft stations, their navigation transmitters, their earth stations of two services, and radiosondes
AIRBORNE = ("MA", "AM", "TJ", "TO", "SA")
_SPACE_STATION = "^E[A-WYZ0-9]$"  # EX is an experimental station
_EARTH_STATION = "^([TU][A-Z]|VA)$"
_TERRESTRIAL = "^[ABFLMNORS][A-Z]$"  # radio astronomy among them


def apply_class(
    row: dict[str, pa.Array], classes: pa.Array, earth_licence: Mask, space_licence: Mask | bool = False
) -> Mask:
    """Set a row's platform and service, and drop what does not hold for its class. True where the antenna may track.

    The class counts for more than the kind of licence, which the two masks give.
    """
    earth_class, terrestrial = matches(classes, _EARTH_STATION), matches(classes, _TERRESTRIAL)
    space = matches(classes, _SPACE_STATION) | (space_licence & ~earth_class & ~terrestrial)
    may_track = ~space & (earth_licence | earth_class)
    air = is_any(classes, *AIRBORNE)
    row["platform"] = pc.coalesce(arrays.text_where(space, "space"), arrays.text_where(air, "air"))
    row["service"] = pc.coalesce(
        arrays.map_texts(classes, lambda code: SERVICES.get(code.upper()))[0],
        arrays.text_where(may_track & ~terrestrial, EARTH_STATION),
    )
    row["height_m"] = arrays.without(row["height_m"], air)  # it is not the height of flight
    drop_tracking(row, may_track)
    drop_azimuth_of_omni(row, ~may_track)
    return may_track

"""One spelling for each radio service, so that a rule and a register can be compared."""

import re

_UNKNOWN = {"", "unknown", "unspecified", "not-specified", "none", "na", "n-a", "other", "tbd"}
# Plain "radionavigation" is not RNSS: it includes the radars and beacons that share its bands.
_SPELLINGS = {
    "radionavigation-satellite": ("rnss", "gnss", "radio-navigation-satellite", "satellite-radionavigation"),
    "space-operation": ("sos", "space-operations", "space-ops", "tt-c", "ttc"),
    "earth-exploration-satellite": ("eess", "earth-exploration"),
    "meteorological-satellite": ("metsat",),
    "meteorological-aids": ("metaids",),
    "space-research": ("srs",),
    "fixed-satellite": ("fss",),
    "mobile-satellite": ("mss",),
    "broadcasting-satellite": ("bss",),
}
_KEYS = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings}


def service_key(text: str | None) -> str:
    """The form in which a rule holds a service. Empty if the text names none."""
    without_direction = re.sub(r"\((?:space|earth)[ -]to[ -](?:space|earth)\)", "", (text or "").casefold())
    key = "-".join(re.findall(r"[^\W_]+", without_direction)).removesuffix("-service")
    return "" if key in _UNKNOWN else _KEYS.get(key, key)

"""The words of a finding's `assumptions`, explained."""

_BOUND = "The level is an upper bound."
GLOSSARY = {
    "pointing-unknown": f"An antenna's direction or gain is not given, so the worst direction is used. {_BOUND}",
    "bandwidth-unknown": f"No bandwidth is given, so all the power is put at one frequency. {_BOUND}",
    "anywhere-in-area": f"The transmitter may be anywhere in a circle, and is put at the worst point of it. {_BOUND}",
    "anywhere-in-range": "The emission may be anywhere in a frequency range, and is put at the worst frequency. "
    + _BOUND,
    "doppler-shift": f"The satellite's emission is moved toward the protected range by its Doppler shift. {_BOUND}",
    "emission-mask": f"The level includes unwanted emissions, which are taken from an emission mask. {_BOUND}",
    "skirt": "The level comes from a skirt: the out-of-band emission on either side of the channel.",
    "harmonic": "The level comes from the second or third harmonic of the emission.",
    "unwanted-emission": "The channel is outside the protected range. The level is that of the unwanted emission "
    "that the register gives (unwanted_eirp_dbw_mhz).",
    "units-take-turns": f"The licence has several units. They are summed as if all transmit at once. {_BOUND}",
    "height-assumed": "An antenna's height is not given. A transmitter is put at 30 m, and a station at 10 m.",
    "height-from-structure": "The antenna's height is not given, so the height of its mast or building is used.",
    "peak-density": f"The filing's maximum power density is used, at any place in the channel. {_BOUND}",
    "frequency-drift": "The frequency includes the drift that SatNOGS observers measured.",
    "station-type-assumed": "The station's antenna is not published, so its type, gain and height are assumed.",
    "azimuth-from-far-end": "The antenna is pointed at the far end of the link.",
    "co-sited": "The sites are less than 10 m apart. They are put 10 m apart, with both antennas at peak gain.",
    "no-terrain": "The path was computed over flat ground. Real terrain can raise or lower its loss by tens of dB.",
    "missing-tile": "A terrain tile is missing on the path, so the whole path was computed over flat ground. "
    "Such a path passes only if it also passes in free space, or is over 800 km long.",
    "percent-held": "The propagation model does not cover such a small percentage of time. The loss at its smallest "
    "percentage is used.",
    "orbits-independent": "The satellites are assumed to move independently of each other, and of the station's "
    "antenna.",
    "simulated": "The satellite's orbit was stepped in time with SGP4.",
    "not-simulated": "The station gives tracks, but this satellite counts by its statistics. It has no usable or "
    "recent element set, or its count is above 1, or SGP4 could not follow it.",
    "stale-orbit": "The satellite's element set is more than 30 days from the date of the scan.",
    "measured-pattern": "The station's own measured antenna pattern is used.",
    "site-shielding": "The station's horizon profile adds a diffraction loss.",
    "assumed:": "An empty cell was filled with this value, from --assume or --defaults.",
}


def explained(word: str) -> str:
    """What a word means. Empty for a plugin's own word."""
    return GLOSSARY.get("assumed:" if word.startswith("assumed:") else word, "")

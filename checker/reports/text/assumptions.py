"""The words of a finding's `assumptions`, explained."""

GLOSSARY = {
    "pointing-unknown": "An antenna's direction is not given, so the worst one is taken. The level is an upper bound.",
    "bandwidth-unknown": "No bandwidth is given, so all the power is at one frequency. The level is an upper bound.",
    "anywhere-in-area": "The transmitter may be anywhere in a circle, and is put at the point nearest the station. "
    "The level is an upper bound.",
    "anywhere-in-range": "The emission may be anywhere in a frequency range, and is put at the worst place. "
    "The level is an upper bound.",
    "height-assumed": "An antenna's height is not given: 30 m is taken for a transmitter, and 10 m for a station.",
    "co-sited": "The sites are under 10 m apart. They are taken as 10 m apart, with both antennas at peak gain.",
    "no-terrain": "The path is taken as flat. Real terrain can change its loss by tens of dB, either way.",
    "percent-held": "The propagation model stops short of this percentage, so the loss at its last one is used.",
    "orbits-independent": "Satellites' positions are taken as independent of each other and of any pointing.",
    "measured-pattern": "The station's own measured antenna pattern is used.",
    "site-shielding": "The station's horizon profile adds a diffraction loss.",
    "unwanted-emission": "The emission is outside the protected range. This level is that of its unwanted emissions.",
    "doppler-shift": "The satellite's emission reaches the protected range only through Doppler shift.",
    "azimuth-from-far-end": "The antenna is pointed at the link's far end, in place of the register's azimuth.",
    "assumed:": "An empty cell was filled with the value given by --assume.",
}


def explained(word: str) -> str:
    """What a word means. Empty for one that a plugin made up."""
    return GLOSSARY.get("assumed:" if word.startswith("assumed:") else word, "")

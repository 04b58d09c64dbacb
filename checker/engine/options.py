"""What a scan is told, and the assumptions that it can attach to a finding."""

from collections.abc import Mapping
from dataclasses import dataclass

from checker.hookspecs import AntennaPattern, PropagationModel
from checker.radio.ground import Surroundings

LISTED_WITHIN_DB = 10.0

ASSUMPTIONS = (
    "pointing-unknown",
    "bandwidth-unknown",
    "anywhere-in-area",
    "anywhere-in-range",
    "doppler-shift",
    "unwanted-emission",
    "height-assumed",
    "co-sited",
    "no-terrain",
    "percent-held",
    "orbits-independent",
    "measured-pattern",
    "site-shielding",
)
FLAG = {name: 1 << bit for bit, name in enumerate(ASSUMPTIONS)}
UPPER_BOUND = sum(FLAG[name] for name in ASSUMPTIONS[:4])


@dataclass(frozen=True)
class Options:
    patterns: Mapping[str, AntennaPattern]
    models: Mapping[str, PropagationModel]  # for `ground` and for `air`
    surroundings: Surroundings
    delta_n: float = 45.0
    n0: float = 325.0
    reserve_db: float = 0.0
    all_pairs: bool = False
    screening: bool = True
    coordinating: bool = False  # sums hold assignments in force, and only candidates give way
    candidates_only: bool = False  # give only the sums, and the windows, that a candidate bears on

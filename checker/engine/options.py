"""What a scan is told, and the assumptions that it can attach to a finding."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from checker.hookspecs import AntennaPattern, PropagationModel
from checker.radio.propagation.ground import Surroundings
from checker.sources.orbits.catalogue import Catalogue

LISTED_WITHIN_DB = 10.0

# With one of these, a level is an upper bound (the true one may be much lower).
_UPPER_BOUNDS = ("pointing-unknown", "bandwidth-unknown", "anywhere-in-area", "anywhere-in-range")
ASSUMPTIONS = (
    *_UPPER_BOUNDS,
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
UPPER_BOUND = sum(FLAG[name] for name in _UPPER_BOUNDS)


@dataclass(frozen=True, kw_only=True)
class Options:
    patterns: Mapping[str, AntennaPattern]
    models: Mapping[str, PropagationModel]  # for `ground` and for `air`
    surroundings: Surroundings
    catalogue: Catalogue | None
    as_of: date
    delta_n: float
    n0: float
    days: int = 30  # simulated at a station that says which satellite it tracks
    unwanted_emissions: bool = False
    reserve_db: float = 0.0
    all_pairs: bool = False
    screening: bool = True
    coordinating: bool = False  # sums hold assignments in force, and only candidates give way
    candidates_only: bool = False  # give only the sums, and the windows, that a candidate bears on

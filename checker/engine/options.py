"""What a scan is told, and the assumptions that it can attach to a finding."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from checker.criteria.model import EmissionMask
from checker.hookspecs import AntennaPattern, PropagationModel
from checker.radio.propagation.ground import Surroundings
from checker.sources.orbits.catalogue import Catalogue

LISTED_WITHIN_DB = 10.0  # a finding that passes by more is not listed
CURVE_PERCENTS = (0.001, 0.01, 0.1, 1.0, 3.0, 10.0, 20.0, 50.0)  # at which a finding shows its level

# With one of these, a level is an upper bound: the true one may be much lower. A row's own `assumptions` can give them.
UPPER_BOUNDS = ("pointing-unknown", "bandwidth-unknown", "anywhere-in-area", "anywhere-in-range", "units-take-turns")
ASSUMPTIONS = (
    *UPPER_BOUNDS,
    "doppler-shift",
    "emission-mask",
    "skirt",
    "harmonic",
    "unwanted-emission",
    "height-assumed",
    "co-sited",
    "no-terrain",
    "missing-tile",
    "percent-held",
    "orbits-independent",
    "simulated",
    "not-simulated",
    "stale-orbit",
    "measured-pattern",
    "site-shielding",
)
FLAG = {name: 1 << bit for bit, name in enumerate(ASSUMPTIONS)}
UPPER_BOUND = sum(FLAG[name] for name in UPPER_BOUNDS)


@dataclass(frozen=True, kw_only=True)
class Options:
    patterns: Mapping[str, AntennaPattern]
    models: Mapping[str, PropagationModel]  # for `ground` and for `air`
    masks: Mapping[str, EmissionMask]  # by lower-case id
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
    coordinating: bool = False  # sums hold existing assignments, and only candidates give way
    naming: bool = True  # without it, nobody is named for a sum
    candidates_only: bool = False  # give only the sums, and the windows, that a candidate adds to

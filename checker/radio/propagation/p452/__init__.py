"""ITU-R P.452-18: clear-air basic transmission loss between stations on the ground.

Equation and section numbers in this package are those of its Annex 1. Paths are rows of one record array, filled in
stages: `new_paths`, the zones, `analyse_profiles` or `analyse_flat`, then `prepare`. `loss_db` gives any percentage.
"""

from checker.radio.propagation.p452.bound import least_loss_db
from checker.radio.propagation.p452.flat import analyse_flat
from checker.radio.propagation.p452.loss import loss_db, prepare
from checker.radio.propagation.p452.path import ZONES, effective_radius_km, in_range, new_paths
from checker.radio.propagation.p452.profile import analyse_profiles
from checker.radio.propagation.p452.zones import COASTAL, INLAND, SEA, summarise_zones

__all__ = [
    "COASTAL",
    "INLAND",
    "SEA",
    "ZONES",
    "analyse_flat",
    "analyse_profiles",
    "effective_radius_km",
    "in_range",
    "least_loss_db",
    "loss_db",
    "new_paths",
    "prepare",
    "summarise_zones",
]

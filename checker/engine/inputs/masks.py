"""The emission mask of each emitter."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.criteria.model import EmissionMask
from checker.engine.inputs.columns import Labels
from checker.radio.masks import Skirt, skirt_of

DEFAULT = "generic"
_skirt_of = lru_cache(maxsize=256)(skirt_of)


class Masks(NamedTuple):
    code: Indices  # for each emitter, an index into the others
    skirts: tuple[Skirt, ...]
    in_percent: Mask  # offsets are percentages of the bandwidth, and not kHz
    below_carrier_db: Floats
    floor_dbw: Floats

    def unit_hz(self, code: Indices, width_hz: Floats) -> Floats:
        """What an offset of 1 stands for."""
        return np.where(self.in_percent[code], width_hz / 100, 1e3)


def masks_of(names: Labels, known: Mapping[str, EmissionMask]) -> Masks:
    """A name that is not known gets the default mask. With --unwanted-emissions, the intake made its row invalid."""
    ids = [text.lower() if text.lower() in known else DEFAULT for text in names.texts]
    used = [known[name] for name in dict.fromkeys(ids)]
    return Masks(
        code=np.array([used.index(known[name]) for name in ids], np.int32)[names.codes],
        skirts=tuple(_skirt_of(mask.points) for mask in used),
        in_percent=np.array([mask.offset_unit == "percent" for mask in used]),
        below_carrier_db=np.array([mask.harmonics_below_carrier_db for mask in used]),
        floor_dbw=np.array([mask.harmonics_floor_dbw for mask in used]),
    )

"""Values for empty cells: those of `--assume`, and the lines of `--defaults`, which have conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Mask
from checker.records import arrays


@dataclass(frozen=True)
class Assumed:
    value: Any  # a float, or an Arrow scalar
    word: str  # for `assumptions`

    @classmethod
    def of(cls, value: Any, header: str, text: str) -> "Assumed":
        return cls(value, f"assumed:{header}={text}".replace(";", ","))


@dataclass(frozen=True)
class Default:
    """Values, by column, for the rows that meet every condition. An empty condition is met by any row."""

    values: Mapping[str, Assumed]
    band_low_mhz: float | None = None
    band_high_mhz: float | None = None
    service: str | None = None
    platform: str | None = None


def matching_rows(lines: Sequence[Default], centre_mhz: Floats, service: pa.Array, platform: pa.Array) -> list[Mask]:
    """For each line, the rows that it applies to."""
    (services, service_index), (platforms, platform_index) = arrays.distinct(service), arrays.distinct(platform)
    services = [(text or "").casefold() for text in services]
    masks = []
    for line in lines:
        mask = np.ones(len(centre_mhz), bool)
        if line.band_low_mhz is not None:
            mask &= centre_mhz >= line.band_low_mhz
        if line.band_high_mhz is not None:
            mask &= centre_mhz <= line.band_high_mhz
        if line.service:
            mask &= np.array([line.service.casefold() in text for text in services])[service_index]
        if line.platform:
            mask &= np.array([(text or "ground") == line.platform for text in platforms])[platform_index]
        masks.append(mask)
    return masks

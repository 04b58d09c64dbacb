"""A criterion that limits the sum of all sources: its worst window, and who gives way."""

import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Indices, Mask
from checker.engine.inputs.emitters import Emitters
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.readings import Range
from checker.engine.sums.giving_way import strongest_first
from checker.engine.sums.newcomers import newcomers
from checker.engine.sums.pieces import COUNTED, SOUGHT, pieces_of, window_starts_hz
from checker.engine.sums.total import Total
from checker.engine.sums.windows import Band, WindowSearch


class WorstWindow(NamedTuple):
    margin_db: float = math.inf  # no window has less; infinite if the sum has no level
    point: int = 0
    centre_hz: float = math.nan


class Aggregate:
    """The sum of the links `link`. Masks have a row for each of the receiver's links.

    Those with two columns are for the first reading, and for what the second reading adds.
    """

    def __init__(self, exposure: Exposure, link: Indices, emitters: Emitters, protected: Range, sought: Mask) -> None:
        """Only the windows that hold a part of a `sought` link are looked at."""
        link = link[np.argsort(exposure.links.pairs.second_low_hz[link], kind="stable")]  # a window then reads in order
        self._link, self._protected, self._total = link, protected, Total(exposure, link)
        self._links, self._sought, width_hz = exposure.links, np.repeat(sought[link], 2), exposure.check.window_hz
        pieces = pieces_of(emitters, self._links.pairs.take(link), protected, protected.windows_hz.index(width_hz))
        self._band = Band(pieces, window_starts_hz(pieces, width_hz, protected, every_edge=False), width_hz)
        found = self._search(np.ones_like(self._sought)).worst()
        self.worst = (
            WorstWindow(-found.bound_db, found.point, found.start_hz + width_hz / 2) if found else WorstWindow()
        )

    def exceeds_with(self, counted: Mask) -> bool:
        """Whether the first readings of these links exceed the criterion."""
        search = self._search(self._sources(np.column_stack([counted, np.zeros_like(counted)])))
        worst = int(np.searchsorted(self._band.starts_hz, self.worst.centre_hz - self._band.width_hz / 2))
        if worst < len(self._band.starts_hz) and search.tried(worst).excess_db > 0:
            return True
        return search.worst(0.0) is not None

    def giving_way(self, exceeds_alone: Mask) -> Mask:
        left = self._sources(~exceeds_alone)
        return self._by_link(strongest_first(self._total, self._band, left, self._firm))

    def newcomers(self, joining: Mask) -> Mask:
        pieces, _, width_hz = self._band
        band = Band(pieces, window_starts_hz(pieces, width_hz, self._protected, every_edge=True), width_hz)
        existing = np.repeat(~self._links.candidate[self._link], 2)
        return self._by_link(newcomers(self._total, band, existing, self._sources(joining), self._firm))

    @property
    def _firm(self) -> Mask:
        return self._sources(np.column_stack([self._links.firm, np.zeros_like(self._links.firm)]))

    def _search(self, counted: Mask) -> WindowSearch:
        return WindowSearch(
            self._total, self._band, (np.where(self._sought, SOUGHT, COUNTED) * counted).astype(np.int8)
        )

    def _sources(self, by_link: Mask) -> Mask:
        return by_link[self._link].ravel()

    def _by_link(self, sources: Mask) -> Mask:
        found = np.zeros((len(self._links), 2), bool)
        found[self._link] = sources.reshape(-1, 2)
        return found

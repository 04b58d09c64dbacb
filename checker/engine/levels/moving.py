"""What the engine asks about moving satellites. `engine.satellites` answers by statistics, or by simulation in time.

A *path gain* is the receiving antenna's gain less 20 log10(distance in km).
"""

from typing import NamedTuple, Protocol

from checker.arrays import Floats, Indices, Integers
from checker.engine.inputs.checks import Check
from checker.radio.distributions import exceeded
from checker.radio.space.constellations import Histogram, mixed


class Distribution(NamedTuple):
    """The chances of a level, on a grid of decibels, with a column for each way of pointing."""

    levels: Histogram
    step_db: float
    weights: Floats  # the chance of each column, if the antenna tracks
    regions: Indices  # and the region of the sky in which it lies

    def percentiles_db(self, percents: Floats) -> Floats:
        """Of all the columns together."""
        chances = mixed(self.levels.chances, self.weights)
        return self.levels.origin_db + self.step_db * exceeded(chances, percents)


class SatelliteSum(Protocol):
    """The sum of some satellites. `member` indexes them, and `power` is what each gives at a path gain of 0 dB."""

    @property
    def error_db(self) -> float:
        """By how much rounding may raise the sum when a satellite is taken away."""

    @property
    def boxes(self) -> Floats | None:
        """For an antenna that is held, the directions of each column, as in `radio.held_antenna`."""

    def distribution(self, member: Indices, power: Floats) -> Distribution: ...

    def worst_pass(self, member: Indices, power: Floats) -> Floats:
        """For each column, the strongest satellite at its worst position and the others at their mean power."""


class MovingSources(Protocol):
    """`link` indexes a receiver's links. A link stands for all the satellites that its `count` sums."""

    def flags(self, link: Indices) -> Integers:
        """The assumptions behind each link's levels."""

    def peak_db(self, link: Indices) -> Floats:
        """A path gain that is never exceeded; -inf for a satellite that is never in view."""

    def nearest_km(self, link: Indices) -> Floats: ...

    def own_db(self, link: Indices, check: Check, percents: Floats) -> Floats:
        """The path gain that is exceeded for each percentage (columns), and last its mean. -inf for no level."""

    def sum_of(self, link: Indices, check: Check) -> SatelliteSum:
        """Each of these is sometimes in view."""

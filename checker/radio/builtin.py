"""The built-in antenna patterns and propagation models."""

from collections.abc import Iterable

from checker.hookspecs import AntennaPattern, PropagationModel, hookimpl
from checker.radio import antennas
from checker.radio.propagation import air, ground


@hookimpl
def register_antenna_patterns() -> Iterable[AntennaPattern]:
    return [AntennaPattern(pattern.__name__, pattern) for pattern in (antennas.omni, antennas.sector, antennas.dish)]


@hookimpl
def register_propagation_models() -> Iterable[PropagationModel]:
    return (
        PropagationModel("P.452-18", "ground", ground.trace, ground.bound),
        PropagationModel("P.528-5", "air", air.trace, air.bound, least_percent=1.0),
    )

"""Checks frequency assignments against ITU-R interference criteria. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from checker.api.coordination import Coordinator
    from checker.api.result import Result
    from checker.api.scanning import scan
    from checker.errors import CheckerError
    from checker.hookspecs import (
        AntennaPattern,
        CheckKind,
        Paths,
        PropagationModel,
        Reader,
        ScanOutput,
        TracedPaths,
        Writer,
        hookimpl,
    )

__all__ = [
    "AntennaPattern",
    "CheckKind",
    "CheckerError",
    "Coordinator",
    "Paths",
    "PropagationModel",
    "Reader",
    "Result",
    "ScanOutput",
    "TracedPaths",
    "Writer",
    "hookimpl",
    "scan",
]
_HOMES = {"scan": "api.scanning", "Result": "api.result", "Coordinator": "api.coordination", "CheckerError": "errors"}


def __getattr__(name: str) -> Any:
    """Import late, so that `--help` and plugins do not wait for the engine."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"checker.{_HOMES.get(name, 'hookspecs')}"), name)


def __dir__() -> list[str]:
    return __all__

"""The built-in kinds of rule."""

from collections.abc import Iterable

from checker.engine.kinds import surface_pfd, transmitter
from checker.hookspecs import CheckKind, hookimpl


@hookimpl
def register_check_kinds() -> Iterable[CheckKind]:
    return transmitter.KIND, surface_pfd.KIND

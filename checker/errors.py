"""The one error that users see, and the import of optional packages."""

from importlib import import_module
from types import ModuleType


class CheckerError(Exception):
    """The job could not run. The message says what is wrong and where; the command exits with status 2."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional package, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise CheckerError(
            f"{purpose} needs the '{extra}' extra ({error}). In the project's folder, run: pip install '.[{extra}]'"
        ) from error

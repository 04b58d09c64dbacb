"""The one error that users see, and checks that raise it."""

import os
import re
from importlib import import_module
from types import ModuleType

from checker.safe_text import passwords_in, redact, without_controls


class CheckerError(Exception):
    """The job could not run. The message says what is wrong and where; the command exits with status 2.

    The message never holds a password or an escape code.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*(without_controls(redact(each)) if isinstance(each, str) else each for each in args))


def refuse_url(path: str | os.PathLike[str], option: str) -> None:
    """Stop if a URL or a connection string was given as the name of a file or folder."""
    text = os.fspath(path)
    if (re.match(r"\W*(\w+:)?[A-Za-z][\w+.-]+:[/\\]", text) or passwords_in(text)) and not os.path.exists(text):
        raise CheckerError(f"{option} takes the name of a file or folder, but {text.strip()} is a URL.")


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional package, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise CheckerError(
            f"{purpose} needs the '{extra}' extra ({error}). In the project's folder, run: pip install \".[{extra}]\""
        ) from error

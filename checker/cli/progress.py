"""Shows progress on a terminal. A log gets none."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from checker.cli.streams import SafeStream

COMPILING = "Compiling the models. Only a first run does this. It can take a minute."


@contextmanager
def shown() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """One line that is written over. It needs no thread, which would not survive the workers' fork."""
    if not sys.stderr.isatty():
        yield None
        return
    _show("Starting.")
    try:
        with _telling_of_compilation():
            yield lambda what, done, total: _show(f"{what}: {done:,}" + (f" of {total:,}" if total else ""))
    finally:
        _show("")


def _show(text: str) -> None:
    write = sys.stderr.write_unfiltered if isinstance(sys.stderr, SafeStream) else sys.stderr.write
    write(f"\r{text:<79}\r")


def _telling_of_compilation() -> AbstractContextManager[Any]:
    """numba sends this event when it compiles a kernel, and not when it loads one from its cache."""
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            _show(COMPILING)

        def on_end(self, _: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())

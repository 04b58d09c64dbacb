"""Progress in a terminal, and silence in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def shown() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """One line that is written over. It needs no thread, which would not survive the workers' fork."""
    if not sys.stderr.isatty():
        yield None
        return

    def show(text: str) -> None:
        print(f"\r{text:<79}\r", end="", file=sys.stderr, flush=True)

    show("Starting. The first run compiles the models, which takes up to a minute.")
    try:
        yield lambda what, done, total: show(f"{what}: {done:,}" + (f" of {total:,}" if total else ""))
    finally:
        show("")

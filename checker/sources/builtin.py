"""The built-in readers."""

from collections.abc import Iterable

from checker.hookspecs import Reader, hookimpl


@hookimpl
def register_readers() -> Iterable[Reader]:
    from checker.sources.formats import TABLE_READERS

    return TABLE_READERS

"""Standard output and standard error, as every command sees them."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from checker.errors import CheckerError
from checker.safe_text import redact, without_controls
from checker.system import is_closed_pipe


class SafeStream(io.TextIOBase):
    """Removes escape codes, and keeps a closed pipe or a full disk from ending the command with status 1."""

    def __init__(self, stream: TextIO | None, *, is_stderr: bool) -> None:
        self._stream, self._is_stderr = stream, is_stderr
        self.must_arrive = not is_stderr  # whether the command fails if its text cannot be written
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding if self._stream else "utf-8"

    def isatty(self) -> bool:
        return bool(self._stream and self._stream.isatty())

    def fileno(self) -> int:
        return self._stream.fileno() if self._stream else super().fileno()

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        self.write_unfiltered(without_controls(redact(text) if self._is_stderr else text))
        return len(text)

    def write_unfiltered(self, text: str) -> None:
        if not (self._stream and text):
            return
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # or Python fails again as it exits
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._is_stderr or is_closed_pipe(error):
                return
            if self.must_arrive:
                raise CheckerError(f"Cannot write to standard output: {error.strerror}.") from error
            print(f"Warning: the work is done, but its summary was not printed: {error.strerror}.", file=sys.stderr)


def install() -> None:
    sys.stdout, sys.stderr = SafeStream(sys.stdout, is_stderr=False), SafeStream(sys.stderr, is_stderr=True)


def keep_status_if_printing_fails() -> None:
    """For a command that changes files, since status 2 would say that it had changed nothing."""
    if isinstance(sys.stdout, SafeStream):
        sys.stdout.must_arrive = False

"""The records of a JSON document or of JSON Lines, one at a time."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from checker.errors import CheckerError
from checker.sources.io import limits
from checker.sources.io.text import Text

# The keys under which an envelope holds its records. Such a list is streamed; any other must fit in one record.
_LISTS = ("items", "features", "data", "results", "records", "rows", "assignments", "stations", "waivers", "value")
_NOT_SPACE = re.compile(r"\S")
_CONTAINERS = (dict, list)


@dataclass(frozen=True)
class Broken:
    """Stands for a record that cannot be read."""

    fault: str


def fault_of(value: Any) -> str:
    """Why something that stands in a record's place is not one."""
    return value.fault if isinstance(value, Broken) else f"it is not a record: {str(value)[:60]!r}"


def looks_like_json(head: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*([\[{\]"]|$))', head))


class Records:
    """Iterates over (line, record). `envelope` holds the keys around the list: all of them once it has been read."""

    def __init__(self, text: Text) -> None:
        self._text, self._name = text, text.member.name
        self._decoder = json.JSONDecoder(object_pairs_hook=_object, strict=False)
        self._blocks = text.blocks()
        self._buffer, self._at = "", 0
        self._line, self._counted = 1, 0  # the line at a place in the buffer
        self.envelope: dict[str, Any] = {}
        self.listed_under = ""  # the envelope's key for the records, if they have one
        self.documents = 0  # a file may hold several, one after the other

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        if self._is_json_lines():
            yield from self._lines()
            return
        while start := self._peek():
            if start not in "[{":
                raise self._corrupt("expected [ or {")
            self.documents += 1
            yield from self._list() if start == "[" else self._top_object()

    def _is_json_lines(self) -> bool:
        first, _, rest = self._text.head().lstrip().partition("\n")
        if not first.startswith("{") or not rest.lstrip().startswith("{"):
            return False
        try:
            return not any(isinstance(self._decoder.decode(first).get(key), list) for key in _LISTS)
        except (ValueError, RecursionError):
            return self._text.member.key.endswith((".jsonl", ".ndjson"))

    def _lines(self) -> Iterator[tuple[int, Any]]:
        number = 0
        for block in self._text.line_blocks():
            lines = block.decode().removesuffix("\n").split("\n")
            for place, line in enumerate(lines, 1):
                try:
                    if line.strip():
                        yield number + place, self._checked(self._decoder.decode(line))
                except RecursionError:
                    raise self._too_deep() from None
                except ValueError as error:
                    if place == len(lines) and not block.endswith(b"\n"):
                        raise CheckerError(f"{self._name} is cut short in line {number + place}.") from None
                    yield number + place, Broken(f"it is not JSON ({getattr(error, 'msg', error)}): {line[:60]!r}")
            number += len(lines)

    def _top_object(self) -> Iterator[tuple[int, Any]]:
        line, streamed = self._current_line(), None
        self.envelope = {}
        for _ in self._entries("}"):
            key = self._value()
            if not isinstance(key, str) or self._peek() != ":":
                raise self._corrupt("expected a key and a colon")
            self._at += 1
            if key.lower() in _LISTS and self._peek() == "[":
                if streamed:
                    raise CheckerError(f"{self._name} holds two tables, '{streamed}' and '{key}'. Save one alone.")
                streamed = self.listed_under = key
                yield from self._list()
            else:
                self.envelope[key] = self._value()
                if len(self.envelope) > limits.COLUMNS:
                    raise CheckerError(f"{self._name} is not a list of records: it has over {limits.COLUMNS:,} keys.")
        if not streamed:
            keys = [key for key, v in self.envelope.items() if isinstance(v, list) and v and isinstance(v[0], dict)]
            self.listed_under = keys[0] if len(keys) == 1 else ""
            yield from ((line, record) for record in (self.envelope[keys[0]] if len(keys) == 1 else [self.envelope]))

    def _list(self) -> Iterator[tuple[int, Any]]:
        for _ in self._entries("]"):
            yield self._current_line(), self._value()

    def _entries(self, closer: str) -> Iterator[None]:
        """Stops at each entry of the list or object that opens here."""
        self._at += 1
        while self._peek() != closer:
            yield
            if self._peek() == ",":
                self._at += 1
            elif self._peek() != closer:
                raise self._corrupt(f"expected a comma or {closer}")
        self._at += 1

    def _peek(self) -> str:
        """The next character that is not a space, with a whole record's room after it. Empty at the end."""
        while True:
            found = _NOT_SPACE.search(self._buffer, self._at)
            self._at = found.start() if found else len(self._buffer)
            if len(self._buffer) - self._at > limits.RECORD_BYTES or (block := next(self._blocks, None)) is None:
                return found[0] if found else ""
            self._current_line()
            self._buffer, self._at, self._counted = self._buffer[self._at :] + block.decode(), 0, 0

    def _value(self) -> Any:
        self._peek()
        start = self._at
        too_long = f"{self._name}, line {self._current_line()}: a record is broken or over 1 MiB, which is the limit."
        try:
            value, self._at = self._decoder.raw_decode(self._buffer, start)
        except RecursionError:
            raise self._too_deep() from None
        except ValueError as error:
            self._at, cause = getattr(error, "pos", start), getattr(error, "msg", str(error))
            endless = cause.startswith("Unterminated") or self._at - start > limits.RECORD_BYTES
            if endless and len(self._buffer) - start > limits.RECORD_BYTES:
                raise CheckerError(too_long) from None
            raise self._corrupt(cause) from None
        if self._at - start > limits.RECORD_BYTES:
            raise CheckerError(too_long)
        return self._checked(value)

    def _checked(self, value: Any) -> Any:
        level = [value] if isinstance(value, _CONTAINERS) else []
        for _ in range(limits.NESTING):
            inside = (held.values() if isinstance(held, dict) else held for held in level)
            level = [item for items in inside for item in items if isinstance(item, _CONTAINERS)]
            if not level:
                return value
        raise self._too_deep()

    def _current_line(self) -> int:
        self._line += self._buffer.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _corrupt(self, cause: str) -> CheckerError:
        return CheckerError(f"{self._name} is cut short or is not JSON: line {self._current_line()}: {cause}.")

    def _too_deep(self) -> CheckerError:
        return CheckerError(f"{self._name} is nested over {limits.NESTING} levels deep, which is the limit.")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A key that is given twice keeps both values, so that neither wins unseen."""
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, value in pairs:
            if value != record[key]:
                record[key] = [value, record[key]]
    return record

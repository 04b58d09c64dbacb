"""A YAML file as plain data, which remembers the line of each key."""

import codecs
import hashlib
import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml

from checker.errors import CheckerError

MAX_BYTES, MAX_DEPTH = 1 << 20, 10
Place = tuple[str | int, ...]

# Decimal numbers only. YAML 1.1 would read 0402 as octal, 1e-3 as text and `no` as false.
_NUMBER = re.compile(r"[-+−]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


class Document:
    """Only text, numbers, lists and mappings are read. Nothing is evaluated or expanded."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Place, int] = {(): 1}
        try:
            with open(path, "rb") as file:
                content = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise CheckerError(f"Cannot read the rule file {path}: {error.strerror}.") from error
        if len(content) > MAX_BYTES:
            raise CheckerError(f"{path} is over {MAX_BYTES >> 20} MiB, the limit for a rule file. Split it.")
        self.sha256 = hashlib.sha256(content).hexdigest()
        self.data = self._parse(_decoded(content))

    def error(self, place: Place, fault: str) -> CheckerError:
        """An error that gives the file, the line and the key."""
        line = next(self._lines[place[:end]] for end in range(len(place), -1, -1) if place[:end] in self._lines)
        key = next((f", key {part!r}" for part in reversed(place) if isinstance(part, str)), "")
        return CheckerError(f"{self.path}, line {line}{key}: {fault}.")

    def _parse(self, text: str) -> Any:
        try:
            events: Iterator[Any] = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            next(events)
            if isinstance(next(events), yaml.StreamEndEvent):
                raise self.error((), "the file is empty")
            data = self._value(next(events), events, ())
            next(events)
            if not isinstance(after := next(events), yaml.StreamEndEvent):
                raise CheckerError(f"{self.path}, line {_line(after)}: a file holds one YAML document.")
            return data
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line if error.problem_mark else 0
            shown = "".join(text.split("\n")[line : line + 1])
            hint = "Indent with spaces, not tabs" if "\t" in shown else "Check the indentation, quotes and brackets"
            fault = f"{error.problem}, at {shown.strip()[:60]!r}. {hint}"
            raise CheckerError(f"{self.path}, line {line + 1}: not valid YAML: {fault}.") from error
        except yaml.YAMLError as error:
            raise CheckerError(f"{self.path} is not a YAML text file.") from error

    def _value(self, event: Any, events: Iterator[Any], place: Place) -> Any:
        self._lines.setdefault(place, _line(event))
        if isinstance(event, yaml.AliasEvent) or event.tag:
            raise self.error(place, "YAML aliases (*) and tags (!) are not read. Write the value out")
        if len(place) > MAX_DEPTH:
            raise self.error(place, f"nested more than {MAX_DEPTH} deep")
        if isinstance(event, yaml.ScalarEvent):
            return event.value if event.style else _scalar(event.value)
        if isinstance(event, yaml.SequenceStartEvent):
            items: list[Any] = []
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                items.append(self._value(item, events, (*place, len(items))))
            return items
        mapping: dict[str, Any] = {}
        while not isinstance(key := next(events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self.error(place, "a key must be a word")
            self._lines[*place, key.value] = _line(key)
            if key.value in mapping:
                raise self.error((*place, key.value), "it is given twice")
            mapping[key.value] = self._value(next(events), events, (*place, key.value))
        return mapping


def suggestion(word: str, known: list[str]) -> str:
    """The end of a message about a word that is not known."""
    close = get_close_matches(word.lower(), known, 1)
    return f"the nearest is {close[0]!r}" if close else f"the known ones are {', '.join(known)}"


def _line(event: Any) -> int:
    return int(event.start_mark.line + 1)


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _scalar(text: str) -> Any:
    if _NUMBER.fullmatch(text) and math.isfinite(number := float(text.replace("−", "-"))):
        return number
    return _WORDS.get(text.lower(), text)

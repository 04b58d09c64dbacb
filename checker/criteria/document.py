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
from jsonschema import Draft202012Validator, ValidationError

from checker.errors import CheckerError

MAX_BYTES, MAX_DEPTH = 1 << 20, 10
Place = tuple[str | int, ...]

# Decimal numbers only. YAML 1.1 would read 0402 as octal, 1e-3 as text and `no` as false.
_NUMBER = re.compile(r"[-+−]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_TYPES = {
    "number": "a number, with a decimal point and no unit",
    "string": "text (put it in quotes)",
    "boolean": "true or false",
    "array": "a list, such as [a, b]",
    "object": "a set of keys and values",
}
_BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above", "exclusiveMaximum": "below"}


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

    def check(self, validator: Draft202012Validator) -> None:
        """Raise the first fault. A misspelt key comes before the missing one that it leaves."""
        order = {"const": 0, "additionalProperties": 1}
        errors = validator.iter_errors(self.data)
        if first := min(errors, key=lambda error: order.get(str(error.validator), 2), default=None):
            keys, fault = _explained(first)
            raise self.error((*first.absolute_path, *keys), fault)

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


def _explained(error: ValidationError) -> tuple[Place, str]:
    """The key at fault, if the error's own path stops short of it, and the fault in plain words."""
    kind = error.validator
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    given = "nothing" if value is None else f"{value:.10g}" if isinstance(value, float) else repr(value)[:60]
    if kind == "additionalProperties":
        key = next(key for key in value if key not in schema["properties"])
        return (key,), f"unknown key; {suggestion(key, list(schema['properties']))}"
    if kind == "required":
        return (next(key for key in wanted if key not in value),), "it is missing"
    if kind == "dependentRequired":
        key, need = next((key, need) for key in value for need in wanted.get(key, ()) if need not in value)
        return (need,), f"it is missing, and {key!r} needs it"
    if kind == "const":
        return (), f"this release reads version {wanted}, not {given}"
    if kind == "enum":
        return (), f"{given} is not one of {', '.join(wanted)}"
    if kind in _BOUNDS:
        return (), f"it must be {_BOUNDS[str(kind)]} {wanted}, not {given}"
    if kind in ("minItems", "maxItems") and schema.get("minItems") == schema.get("maxItems"):
        return (), f"it must have {wanted} values, not {len(value)}"
    if kind in ("type", "pattern"):
        expected = _TYPES["number" if isinstance(schema["type"], list) else schema["type"]]
        if "pattern" in schema and schema["type"] == "string":
            expected = "a name of lower-case letters, digits and hyphens"
        return (), f"it must be {expected}, not {given}"
    return (), error.message[-200:]

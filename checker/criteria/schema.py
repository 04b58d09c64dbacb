"""Checks a rule file against rule.schema.json, and a criterion against the schema of its kind."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from checker.criteria.document import Document, Place, suggestion
from checker.criteria.model import INTERFERENCE
from checker.errors import CheckerError
from checker.hookspecs import CheckKind
from checker.resources import data_folder

if TYPE_CHECKING:
    from jsonschema import ValidationError

_TYPES = {
    "number": "a number, with a decimal point and no unit",
    "integer": "a whole number",
    "string": "text (put it in quotes)",
    "boolean": "true or false",
    "array": "a list, such as [a, b]",
    "object": "a set of keys and values",
}
_BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above", "exclusiveMaximum": "below"}
_PATTERNS = {
    "^[a-z0-9][a-z0-9._-]*$": "a name of lower-case letters, digits and hyphens",
    "^[A-Za-z0-9][A-Za-z0-9._-]*$": "a name of letters, digits and hyphens",
    "^from-station$": _TYPES["number"],
}


def check_file(document: Document) -> None:
    _check(document, (), document.data, _file_schema())


def check_criteria(document: Document, place: Place, rule: Mapping[str, Any], kinds: Mapping[str, CheckKind]) -> None:
    """Check the keys that a rule's kind adds. `place` is the rule's place in the document."""
    from referencing.exceptions import Unresolvable

    if not (kind := kinds.get(rule["kind"].lower())):
        hint = suggestion(rule["kind"], [INTERFERENCE, *kinds])
        raise document.error((*place, "kind"), f"no loaded plugin has the kind {rule['kind']!r}; {hint}")
    properties = {**kind.schema.get("properties", {}), **common_keys()}
    schema = {**kind.schema, "properties": properties, "additionalProperties": False}
    for index, criterion in enumerate(rule["criteria"]):
        try:
            _check(document, (*place, "criteria", index), criterion, schema)
        except Unresolvable as error:
            raise CheckerError(f"The schema of the kind {kind.name!r} refers to a part that it lacks.") from error
        for fault in (kind.faults and kind.faults(criterion)) or ():
            raise document.error((*place, "criteria", index), str(fault).rstrip("."))


def check_kind(kind: CheckKind) -> None:
    """Raises an error if a plugin's kind could not be used in a rule file."""
    from jsonschema import Draft202012Validator, SchemaError

    if kind.name.lower() == INTERFERENCE:
        raise CheckerError(f"the kind {INTERFERENCE!r} is built in.")
    try:
        Draft202012Validator.check_schema(dict(kind.schema))
    except SchemaError as error:
        raise CheckerError(f"the schema of the kind {kind.name!r} is not valid: {error.message}.") from error


def common_keys() -> dict[str, Any]:
    """The schemas of the keys that a criterion of any kind may have."""
    return dict(_file_schema()["$defs"]["stationless-rule"]["properties"]["criteria"]["items"]["properties"])


@cache
def _file_schema() -> dict[str, Any]:
    return dict(json.loads((data_folder("schemas") / "rule.schema.json").read_bytes()))


def _check(document: Document, place: Place, data: Any, schema: Mapping[str, Any]) -> None:
    """Raise the first fault. A misspelt key comes before the missing one that it leaves."""
    from jsonschema import Draft202012Validator
    from referencing import Registry

    order = {"const": 0, "additionalProperties": 1}
    errors = Draft202012Validator(schema, registry=Registry()).iter_errors(data)  # an empty registry fetches nothing
    if first := min(errors, key=lambda error: order.get(str(error.validator), 2), default=None):
        keys, fault = in_plain_words(first)
        raise document.error((*place, *first.absolute_path, *keys), fault)


def _expected(schema: Mapping[str, Any]) -> str | None:
    return _PATTERNS.get(schema["pattern"]) if "pattern" in schema else _TYPES.get(str(schema["type"]))


def in_plain_words(error: ValidationError) -> tuple[Place, str]:
    """The key at fault, if the error's own path stops short of it, and the fault in plain words."""
    kind = error.validator
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    given = "nothing" if value is None else f"{value:.10g}" if isinstance(value, float) else repr(value)[:60]
    if kind == "additionalProperties" and "properties" in schema:
        key = next(key for key in value if key not in schema["properties"])
        return (key,), f"unknown key; {suggestion(key, list(schema['properties']))}"
    if kind == "required":
        return (next(key for key in wanted if key not in value),), "it is missing"
    if kind == "dependentRequired":
        key, need = next((key, need) for key in value for need in wanted.get(key, ()) if need not in value)
        return (need,), f"it is missing, and {key!r} needs it"
    if kind == "const" and list(error.absolute_path) == ["version"]:
        return (), f"this release reads version {wanted}, not {given}"
    if kind == "enum":
        return (), f"{given} is not one of {', '.join(map(str, wanted))}"
    if kind in _BOUNDS:
        return (), f"it must be {_BOUNDS[str(kind)]} {wanted}, not {given}"
    if kind in ("minItems", "maxItems") and schema.get("minItems") == schema.get("maxItems"):
        return (), f"it must have {wanted} values, not {len(value)}"
    if kind in ("type", "pattern") and (expected := _expected(schema)):
        return (), f"it must be {expected}, not {given}"
    return (), error.message[-200:]

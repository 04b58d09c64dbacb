"""A mapping's YAML as plain data, checked against its schema, with the line of each key."""

import difflib
import json
import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from checker.criteria.schema import in_plain_words
from checker.errors import CheckerError
from checker.resources import data_folder
from checker.sources.io import limits
from checker.sources.io.files import Member
from checker.sources.io.text import Text

VERSION = 1


class MappingDocument:
    """A YAML file that is valid against the schema. Its scalars stay text: a code NO or 010 is not false or 8."""

    def __init__(self, path: Path) -> None:
        import yaml

        self._name = path.name
        self._lines: dict[tuple[str | int, ...], int] = {}
        if len(Member(path).head(limits.MAPPING_BYTES + 1)) > limits.MAPPING_BYTES:
            raise CheckerError(f"{path.name} is over 1 MiB, which is the limit for a mapping.")
        text = "\n".join(Text(Member(path)).lines())
        try:
            depth = 0
            for event in yaml.parse(text, yaml.BaseLoader):
                depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
                if depth > limits.NESTING or isinstance(event, yaml.AliasEvent):
                    raise CheckerError(f"{path.name} has an alias (*), or is nested over {limits.NESTING} levels deep.")
            self.content = self._value(yaml.compose(text, yaml.BaseLoader), ())
        except yaml.YAMLError as error:
            line = f", line {mark.line + 1}" if (mark := getattr(error, "problem_mark", None)) else ""
            raise CheckerError(f"{path.name}{line} is not YAML: {getattr(error, 'problem', error)}.") from error
        self._validate()

    def error(self, keys: Sequence[str | int], fault: str) -> CheckerError:
        key = f"{'.'.join(map(str, keys))}: " if keys else ""
        return CheckerError(f"{self._name}, line {self._lines.get(tuple(keys), 1)}: {key}{fault}.")

    def _value(self, node: Any, keys: tuple[str | int, ...]) -> Any:
        if node is None:
            return {}
        if node.id == "sequence":
            return [self._value(item, (*keys, place)) for place, item in enumerate(node.value)]
        if node.id == "mapping":
            content = {}
            for key_node, item in node.value:
                key = str(key_node.value)
                self._lines[(*keys, key)] = key_node.start_mark.line + 1
                if keys == ("columns",) and not key.strip("?"):
                    column = self._value(item, (*keys, key))
                    shown = column.get("column") if isinstance(column, dict) else column
                    raise self.error((*keys, key), f"must be replaced with the column that {shown!r} holds")
                if key in content:
                    raise self.error((*keys, key), "is given twice")
                content[key] = self._value(item, (*keys, key))
            return content
        if keys == ("version",) or keys[2:] == ("scale",):
            with suppress(ValueError):
                if math.isfinite(number := float(node.value)):
                    return number
            return node.value
        return "" if node.style is None and node.value in ("null", "~") else node.value

    def _validate(self) -> None:
        from jsonschema import Draft202012Validator
        from jsonschema.exceptions import best_match

        version = self.content.get("version") if isinstance(self.content, dict) else None
        if isinstance(version, float) and version > VERSION:
            raise self.error(("version",), f"this release reads version {VERSION}; upgrade spectrum-checker")
        schema = json.loads((data_folder("schemas") / "mapping.schema.json").read_bytes())
        error = best_match(Draft202012Validator(schema).iter_errors(self.content))
        if error is None:
            return
        keys = tuple(error.absolute_path)
        if "propertyNames" in error.absolute_schema_path:
            key, known = error.instance, error.validator_value
        elif error.validator == "additionalProperties":
            known = list(error.schema["properties"])
            key = next(key for key in error.instance if key not in known)
        else:
            more, fault = in_plain_words(error)
            raise self.error((*keys, *more), fault)
        close = difflib.get_close_matches(key, known, 1)
        raise self.error(
            (*keys, key), f"is not known; {f'did you mean {close[0]}' if close else 'use ' + ', '.join(known)}"
        )

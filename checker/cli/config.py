"""Options from a TOML file."""

import re
from datetime import date
from pathlib import Path
from typing import Any

import typer

from checker.api.options import described
from checker.errors import CheckerError
from checker.safe_text import passwords_in

_VERSION = 1
_MOST_BYTES = 1 << 20
_NOT_A_PATH = re.compile(r"://|^-$|^builtin:")
_PATHS = {"assignments", "stations", "out", "write_to", "channels", "template"}
_PATHS |= {name for name, each in described().items() if each.is_path}


def use_config(context: typer.Context, path: Path | None) -> Path | None:
    """Make the file's values the command's defaults, so that the command line wins."""
    if path is None:
        return None
    content = _read(path)
    if (version := content.pop("version", None)) != _VERSION:
        found = "has no version" if version is None else f"has version {version!r}"
        raise CheckerError(f"{path} {found}. This release reads files that begin with: version = {_VERSION}")
    parameters = {parameter.name: parameter for parameter in context.command.params if parameter.name != "config"}
    defaults: dict[str, Any] = {}
    for key, value in content.items():
        name = key.replace("-", "_")
        if name not in parameters:
            known = ", ".join(str(name).replace("_", "-") for name in parameters)
            raise CheckerError(f"{path}: {key!r} is not an option. The options are: {known}.")
        if name == "assume" and isinstance(value, dict):
            value = [f"{column}={cell}" for column, cell in value.items()]
        values = [_text(path, key, each) for each in (value if isinstance(value, list) else [value])]
        if name in _PATHS:
            values = [
                text if _NOT_A_PATH.search(text) or passwords_in(text) else str(path.parent / text) for text in values
            ]
        several = parameters[name].multiple or parameters[name].nargs == -1
        if not several and len(values) != 1 and name not in ("write", "fail_on"):
            raise CheckerError(f"{path}: {key} takes one value, not {value!r}.")
        defaults[name] = values if several else ",".join(values)
    context.default_map = defaults
    return path


def _read(path: Path) -> dict[str, Any]:
    import tomllib

    try:
        with open(path, "rb") as file:
            data = file.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise CheckerError(f"{path} is larger than 1 MB, the limit for a file of options.")
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise CheckerError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise CheckerError(f"{path} is not TOML in UTF-8: {error}.") from error


def _text(path: Path, key: str, value: object) -> str:
    if not isinstance(value, str | int | float | date):
        raise CheckerError(f"{path}: {key} cannot be {value!r}.")
    return str(value)

"""Gives commands the options of a scan, as `api.options` states them."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, TypeVar, cast

import typer

from checker.api.options import Option, ScanOptions, described
from checker.errors import CheckerError

_Command = TypeVar("_Command", bound=Callable[..., None])


def with_options(names: Iterable[str]) -> Callable[[_Command], _Command]:
    """Add these options to a command. It receives them in `**given`, which `as_keywords` converts for the API."""

    def decorate(command: _Command) -> _Command:
        signature, options = inspect.signature(command), described()
        own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        added = [_parameter(name, options[name]) for name in names if options[name].help]
        vars(command)["__signature__"] = signature.replace(parameters=[*own, *added])
        command.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
        return command

    return decorate


def as_keywords(given: Mapping[str, Any]) -> ScanOptions:
    options: dict[str, Any] = {
        name.removeprefix("no_"): not value if name.startswith("no_") else value for name, value in given.items()
    }
    if "assume" in options:
        options["assume"] = assumed(given["assume"])
    return cast(ScanOptions, options)


def assumed(pairs: list[str] | None) -> dict[str, str]:
    """The values of `--assume`, by column."""
    if malformed := [text for text in pairs or () if "=" not in text]:
        raise CheckerError(f"--assume takes COLUMN=VALUE, such as eirp_dbw=20, not {malformed[0]!r}.")
    return {column.strip(): value.strip() for column, _, value in (text.partition("=") for text in pairs or ())}


def _parameter(name: str, option: Option) -> inspect.Parameter:
    default = option.default
    if default is True:
        name, default = f"no_{name}", False
    kind: Any = list[str] if option.repeats else option.kind
    flag = typer.Option(f"--{name.replace('_', '-')}", metavar=option.metavar, help=option.help)
    annotation = Annotated[kind | None if default is None else kind, flag]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

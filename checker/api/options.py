"""The options of a scan, stated once: the commands, the options file, `scan` and `Coordinator` are built from these."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Annotated, Any, TypedDict, TypeVar, cast, get_type_hints

PathLike = str | os.PathLike[str]
Progress = Callable[[str, int, int | None], None]  # what is being counted, how many are done, and of how many
_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """An option's default, and how the command line takes it. One with no `help` is for Python only."""

    help: str = ""
    metavar: str | None = None
    default: Any = None
    kind: type = str  # a bool is a flag, which is spelt --no-... if its default is true
    repeats: bool = False
    is_path: bool = False  # in an options file, it is relative to that file


def _path(help: str, metavar: str = "FILE", repeats: bool = False) -> Option:
    return Option(help, metavar, repeats=repeats, is_path=True)


def _flag(help: str, default: bool = False) -> Option:
    return Option(help, default=default, kind=bool)


class CommonOptions(TypedDict, total=False):
    """The options of both `scan` and `Coordinator`."""

    format: Annotated[str | None, Option("The assignments' format, if it is not recognised.", "NAME")]
    mapping: Annotated[PathLike | None, _path("The assignments' column names, units and codes.")]
    query: Annotated[str | None, Option("The query that reads the assignments from a database.", "SQL")]
    orbits: Annotated[PathLike | Sequence[PathLike] | None, _path("TLE or OMM element sets.", repeats=True)]
    assume: Annotated[Mapping[str, Any] | None, Option("Fill a column's empty cells.", "COLUMN=VALUE", repeats=True)]
    defaults: Annotated[Any, _path("Values for empty cells, by band, service and platform.")]
    as_of: Annotated[date | str | None, Option("The date of the scan. The default is today.", "DATE")]
    rules: Annotated[
        PathLike | Sequence[PathLike] | None, _path("A rule file, or a folder of them, to add.", "PATH", repeats=True)
    ]
    enable: Annotated[
        str | Sequence[str] | None, Option("Turn on the rules whose id starts with PREFIX.", "PREFIX", repeats=True)
    ]
    ignore: Annotated[
        str | Sequence[str] | None, Option("Leave out the rules whose id starts with PREFIX.", "PREFIX", repeats=True)
    ]
    terrain: Annotated[PathLike | None, _path("A folder of SRTM or GeoTIFF tiles.", "DIR")]
    zone: Annotated[str, Option("Radio-climatic zones; auto uses a land mask.", "auto|inland|sea", "auto")]
    delta_n: Annotated[float, Option("The refractivity lapse rate, in N-units/km.", "N", 45.0, float)]
    n0: Annotated[float, Option("The sea-level refractivity, in N-units.", "N", 325.0, float)]
    model: Annotated[str | Sequence[str] | None, Option("A plugin's propagation model.", "NAME", repeats=True)]
    reserve_db: Annotated[float, Option("Lower every limit at a station by N dB.", "N", 0.0, float)]
    days: Annotated[int, Option("How many days to simulate at a station that gives `tracks`.", "N", 30, int)]
    unwanted_emissions: Annotated[bool, _flag("Also assess each emission's skirts and harmonics.")]
    plugins: Annotated[Any, Option()]


class ScanOptions(CommonOptions, total=False):
    """The options of `scan`."""

    existing: Annotated[
        Any, _path("Assignments in force. They count in the aggregate interference, but get no verdict.", repeats=True)
    ]
    baseline: Annotated[
        PathLike | None, _path("The output of an earlier scan. Only what is new or worse fails.", "DIR")
    ]
    accept_known_gaps: Annotated[bool, _flag("Do not give status 3 for rows that the baseline could not assess.")]
    accept_shrinkage: Annotated[bool, _flag("Do not give status 3 if an input has lost rows since the baseline.")]
    waivers: Annotated[Any, _path("A table of accepted findings, which do not give status 1.")]
    fail_on: Annotated[
        str | Iterable[str] | None,
        Option("The verdicts that give status 1; violation,contributes,study by default.", "VERDICTS"),
    ]
    all_pairs: Annotated[bool, _flag("Also list the findings that pass by over 10 dB.")]
    screening: Annotated[bool, _flag("Compute every pair, even those far below the limit.", default=True)]
    jobs: Annotated[int | None, Option("How many cores to use; all by default.", "N", kind=int)]
    scheduler: Annotated[str | None, Option("Run on this Dask cluster.", "ADDRESS")]
    progress: Annotated[Progress | None, Option()]


@cache
def described(options: type = ScanOptions) -> dict[str, Option]:
    return {name: hint.__metadata__[0] for name, hint in get_type_hints(options, include_extras=True).items()}


def with_defaults(given: Mapping[str, Any], allowed: type = ScanOptions) -> ScanOptions:
    """Every option of a scan. An unknown name is a TypeError, as it is for any Python function."""
    if unknown := [name for name in given if name not in described(allowed)]:
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    return cast(ScanOptions, {name: option.default for name, option in described().items()} | dict(given))


def shows(options: type) -> Callable[[_Function], _Function]:
    """Make `help` and `inspect` list each option in place of a function's `**options`."""

    def decorate(function: _Function) -> _Function:
        signature, hints = inspect.signature(function), get_type_hints(options)
        named = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        named += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=hints[name])
            for name, option in described(options).items()
        ]
        vars(function)["__signature__"] = signature.replace(parameters=named)
        return function

    return decorate


def several(given: Any) -> list[Any]:
    """One source or path, several, or none."""
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]

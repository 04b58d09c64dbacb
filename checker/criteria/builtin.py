"""The built-in rule pack."""

from collections.abc import Iterable
from pathlib import Path

from checker.hookspecs import hookimpl
from checker.resources import data_folder


@hookimpl
def register_rule_packs() -> Iterable[Path]:
    return (data_folder("rules"),)

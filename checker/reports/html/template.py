"""The page's template and its other files."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket

from checker.reports.text.layout import bandwidth, counted

_PAGE = Path(__file__).with_name("page")


def page_file(name: str) -> str:
    return (_PAGE / name).read_text(encoding="utf-8")


def page_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(page_file),
        bytecode_cache=_Cache(str(_PAGE.with_name("__pycache__")), f"%s.jinja-{jinja2.__version__}.cache"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"decibels": _decibels, "figure": _figure, "option": _option}
    environment.filters |= {"thousands": "{:,}".format, "counted": counted, "bandwidth": bandwidth}
    return environment.get_template("report.html.j2")


class _Cache(jinja2.FileSystemBytecodeCache):
    """Keeps the compiled template beside Python's own compiled files, if that folder can be written."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)


def _decibels(value: float | None) -> str:
    return "" if value is None else f"{value:+.1f}".replace("-", "−")


def _figure(value: float) -> str:
    return f"{value:g}".replace("-", "−")


def _option(value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{key} = {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return "none" if value is None else "yes" if value is True else "no" if value is False else str(value)

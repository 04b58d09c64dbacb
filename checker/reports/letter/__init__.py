"""The letter to an applicant: one HTML page, made from a template that an agency can replace."""

import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import StrictUndefined, TemplateSyntaxError
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from checker.errors import CheckerError, refuse_url
from checker.reports.letter.content import Case, variables

_BUILT_IN = Path(__file__).with_name("letter.html.j2")
_MOST_TEMPLATE_BYTES = 2 << 20  # enough for a logo
_MOST_CHARACTERS = 50_000_000


class _Sandbox(ImmutableSandboxedEnvironment):
    """It has no loader, so a template cannot read a file. The variables are plain data, so it cannot reach code."""

    intercepted_binops = frozenset(["*", "**"])

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if not (isinstance(left, int | float) and isinstance(right, int | float)):
            raise SecurityError(f"{operator} is only for numbers")
        result = super().call_binop(context, operator, float(left), float(right))  # a float cannot fill the memory
        return int(result) if isinstance(left, int) and isinstance(right, int) and result.is_integer() else result


class Letters:
    """Raises CheckerError if the template cannot be used."""

    def __init__(self, template: Path | None = None) -> None:
        self._path = template or _BUILT_IN
        environment = _Sandbox(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        environment.globals = {"range": environment.globals["range"]}
        try:
            self._template = environment.from_string(_read(self._path))
        except TemplateSyntaxError as error:
            raise CheckerError(f"The template {self._path}, line {error.lineno}: {error.message}") from error
        except (RecursionError, SyntaxError) as error:
            raise CheckerError(f"The template {self._path} is nested too deeply.") from error

    def render(self, cases: Sequence[Case], summary: Mapping[str, Any]) -> str:
        given, parts, size = variables(cases, summary), [], 0
        try:
            for part in self._template.generate(given):
                parts.append(part)
                if (size := size + len(part)) > _MOST_CHARACTERS:
                    raise ValueError(f"the letter is longer than {_MOST_CHARACTERS:,} characters")
        except Exception as error:  # a template can raise anything
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"
            ]
            where = f", line {lines[-1]}" if lines else ""
            cause = "a template cannot read other files" if "no loader" in str(error) else error
            raise CheckerError(f"The template {self._path}{where}: {cause}.") from error
        return "".join(parts)


def _read(path: Path) -> str:
    refuse_url(path, "--template")
    try:
        with open(path, "rb") as file:
            data = file.read(_MOST_TEMPLATE_BYTES + 1)
        if len(data) > _MOST_TEMPLATE_BYTES:
            raise CheckerError(f"The template {path} is larger than the limit of 2 MB.")
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise CheckerError(f"Cannot read the template {path}: {error.strerror}.") from error
    except UnicodeError as error:
        raise CheckerError(f"The template {path} is not in UTF-8. Save it in that encoding.") from error

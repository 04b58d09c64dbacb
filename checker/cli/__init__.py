"""The command line. Commands parse options, call the library and show progress; each imports what it needs late."""

import gc
import os
import sys
import threading
import traceback
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from checker.cli import audit, contour, convert, demo, explain, plugins, rules, scan, serve, streams, terrain
from checker.errors import CheckerError
from checker.system import press_ctrl_c

_COULD_NOT_RUN = 2
_CHANGE_FILES = ("scan", "convert", "audit", "contour", "demo", "terrain")


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:  # typer would turn these into status 1
            raise CheckerError(f"A file or connection ended too early: {error}") from error


app = typer.Typer(
    cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (
    scan.scan,
    explain.explain,
    serve.serve,
    convert.convert,
    audit.audit,
    contour.contour,
    plugins.plugins,
    demo.demo,
):
    app.command()(command)
app.add_typer(rules.app, name="rules")
app.add_typer(terrain.app, name="terrain")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"spectrum-checker {version('spectrum-checker')}")
        raise typer.Exit


@app.callback()
def _main(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Check frequency assignments against ITU-R interference criteria.

    Example: spectrum-checker scan register.csv --stations stations.csv --out results
    """
    if context.invoked_subcommand in _CHANGE_FILES:
        streams.keep_status_if_printing_fails()


def _interrupt_again(lost: Any) -> None:
    """Repeat a Ctrl-C that Python dropped because it arrived in a callback, such as the compiler's."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.05, press_ctrl_c).start()
    else:
        sys.__unraisablehook__(lost)


def main() -> None:
    sys.unraisablehook = _interrupt_again
    gc.set_threshold(200_000)  # importing numba and pandas makes many objects, and no garbage
    streams.install()
    try:
        app()
    except Exception as error:  # status 1 means that something was found, so no failure may end with it
        if os.environ.get("CHECKER_TRACEBACK"):
            traceback.print_exc()
        unexpected = f"{type(error).__name__}: {error}. Set CHECKER_TRACEBACK=1 to see where."
        typer.echo(f"Error: {error if isinstance(error, CheckerError) else unexpected}", err=True)
        sys.exit(_COULD_NOT_RUN)
    finally:
        gc.freeze()  # skips a slow collection at exit

"""The command line. Commands parse options, call the library and show progress; each imports what it needs late."""

import gc
import os
import signal
import sys
import threading
from typing import Annotated, Any

import typer

from checker.cli import audit, contour, convert, demo, explain, plugins, rules, scan, terrain
from checker.errors import CheckerError

_COULD_NOT_RUN = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (scan.scan, explain.explain, convert.convert, audit.audit, contour.contour, plugins.plugins, demo.demo):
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
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Check frequency assignments against ITU-R interference criteria.

    Example: spectrum-checker scan register.csv --stations stations.csv --out results
    """


def _interrupt_again(lost: Any) -> None:
    """Python drops a Ctrl-C that arrives in a callback, such as the compiler's or a fork's."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(lost)


def main() -> None:
    sys.unraisablehook = _interrupt_again
    gc.set_threshold(200_000)  # importing numba and pandas makes many objects, and no garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app()
    except Exception as error:  # status 1 means that something was found, so no failure may end with it
        if os.environ.get("CHECKER_TRACEBACK"):
            raise
        from checker.sources.formats.databases import redact

        unexpected = f"{type(error).__name__}: {error}. Set CHECKER_TRACEBACK=1 to see where."
        typer.echo(f"Error: {redact(str(error) if isinstance(error, CheckerError) else unexpected)}", err=True)
        sys.exit(_COULD_NOT_RUN)
    finally:
        gc.freeze()  # or all of them are searched once more on the way out

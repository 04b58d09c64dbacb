"""`serve`."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from checker.api.options import CommonOptions, described
from checker.cli.config import use_config
from checker.cli.explain import Channels, Template
from checker.cli.options import as_keywords, with_options
from checker.errors import CheckerError, import_extra
from checker.system import all_cores


@with_options(described(CommonOptions))
def serve(
    *,
    existing: Annotated[list[str] | None, Option(metavar="FILE", help="The register of assignments in force.")] = None,
    stations: Annotated[str | None, Option(metavar="FILE", help="The receivers to protect.")] = None,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Any address but loopback needs a token in SPECTRUM_CHECKER_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    channels: Channels = None,
    template: Template = None,
    jobs: Annotated[int | None, Option(metavar="N", min=1, help="How many requests to work on at a time.")] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", callback=use_config, is_eager=True, help="Options from a TOML file.")
    ] = None,
    **given: Any,
) -> None:
    """Answer coordination requests over HTTP, and in a form.

    Example: spectrum-checker serve --existing register.csv --stations stations.csv
    """
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "service", "serve")
    from checker.service.access import TOKEN_VARIABLE, Access

    access = Access(host, os.environ.get(TOKEN_VARIABLE, "").strip())
    if "-" in (*(existing or ()), stations, channels):
        raise CheckerError("serve reads its files again when they change, so it cannot use standard input.")
    if not existing and not stations:
        raise CheckerError("Name the register with --existing, and the receivers to protect with --stations.")
    from checker.service import server
    from checker.service.keeper import Sources

    sources = Sources(
        existing=existing or (), stations=stations, options=as_keywords(given), channels=channels, template=template
    )
    server.serve(sources, access, port, jobs or all_cores(), typer.echo)

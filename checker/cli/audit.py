"""`audit`."""

from pathlib import Path
from typing import Annotated

import typer

from checker.cli.rules import RuleFiles, all_rules


def audit(
    stations: Annotated[str, typer.Argument(help="The stations file.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for audit.csv.")],
    measurements: Annotated[
        str | None, typer.Option(metavar="FILE", help="Equally spaced samples of the interference at the stations.")
    ] = None,
    rules: RuleFiles = None,
) -> None:
    """Check stations' declared and measured levels.

    Each station's notice, and any measurements, are compared with its rules.

    Example: spectrum-checker audit stations.csv --measurements levels.csv --out audit
    """
    from checker.reports.audit import audit_text, write_audit
    from checker.sources.stations import read_stations
    from checker.workflow.audit import audit_stations, audit_status
    from checker.workflow.samples import read_measurements

    loaded = all_rules(rules)
    notified, info = read_stations(stations)
    inputs, warnings, samples = [*loaded.paths, *info.paths], list(info.warnings), None
    if info.unused_columns:
        warnings.append(f"Columns of {info.name} that were not used: {', '.join(info.unused_columns)}.")
    if measurements is not None:
        samples, remarks, info = read_measurements(measurements, [station.station_id for station in notified])
        inputs += info.paths
        warnings += remarks
    table = audit_stations(notified, loaded, samples)
    write_audit(table, out, inputs)
    typer.echo(audit_text(table, warnings, out))
    raise typer.Exit(audit_status(table))

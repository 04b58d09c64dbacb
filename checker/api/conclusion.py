"""From the engine's tables to a result: the summary, waivers, the baseline and the exit status."""

import os
from dataclasses import dataclass

import pyarrow as pa

from checker.api import replay
from checker.api.options import ScanOptions
from checker.api.partial_sums import stations_near_limit, waive_sums
from checker.api.report_details import writers_with_details
from checker.api.result import Output, Result
from checker.api.setup import Setup
from checker.api.summary import summarise
from checker.engine.intake import Intake
from checker.engine.scan import Outcome
from checker.listing import first_few
from checker.output.stored import STATION_CHANGES
from checker.records.arrays import from_rows
from checker.reports.text.layout import counted
from checker.sources.assignments import InputInfo
from checker.workflow.baseline import Baseline, load_baseline
from checker.workflow.gaps import WithGapColumn, gaps_of, known_and_new
from checker.workflow.status import exit_status, failing_verdicts
from checker.workflow.waivers import Waivers, load_waivers


@dataclass(frozen=True, kw_only=True)
class Policy:
    """What decides whether a finding fails the job."""

    failing: tuple[str, ...]
    baseline: Baseline | None
    waivers: Waivers | None


def load_policy(given: ScanOptions) -> Policy:
    baseline, waivers = given["baseline"], given["waivers"]
    gaps, shrinkage = bool(given["accept_known_gaps"]), bool(given["accept_shrinkage"])
    return Policy(
        failing=failing_verdicts(given["fail_on"]),
        baseline=None
        if baseline is None
        else load_baseline(os.fspath(baseline), accept_known_gaps=gaps, accept_shrinkage=shrinkage),
        waivers=None if waivers is None else load_waivers(waivers),
    )


def conclude(
    setup: Setup, intake: Intake, kept: pa.Table, outcome: Outcome, inputs: list[tuple[str, InputInfo]], policy: Policy
) -> Result:
    waivers, baseline = policy.waivers, policy.baseline
    inputs = [*inputs, *setup.inputs, *([("waivers", waivers.info)] if waivers else [])]
    summary = summarise(setup, intake, outcome, inputs)
    summary["options"]["fail_on"] = list(policy.failing)
    summary["incomplete"] = [f"{info.name} is only a part of a longer list." for _, info in inputs if info.incomplete]
    if reason := _unplaced(setup, intake, kept, outcome):
        summary["warnings"].insert(0, reason)
        if not (baseline and baseline.gaps is not None and reason in baseline.summary.get("warnings", ())):
            summary["incomplete"].append(reason)
    output = Output(summary, {"assignments": outcome.assignments, "findings": outcome.findings})
    output.put("stations", outcome.stations)

    sums = baseline.compare_sums(output) if baseline else []
    if waivers:
        on_sums = waive_sums(sums, setup, kept, baseline, waivers.in_force(setup.as_of)) if baseline else ()
        findings, summary["waivers"] = waivers.apply(output, setup.as_of, on_sums)
        output.put("findings", findings)
    if baseline:
        _compare(output, baseline, pa.Table.from_batches([from_rows(sums, STATION_CHANGES)]))
    elif setup.given["accept_known_gaps"]:
        summary["warnings"].append("--accept-known-gaps has no effect without --baseline.")
    if outcome.events is not None:
        output.put("events", outcome.events)

    summary["exit_status"] = exit_status(output, policy.failing)
    paths = [*(path for _, info in inputs for path in info.paths), *setup.rules.paths]
    return Result(output, writers_with_details(setup, kept), replay.writer(setup, kept), paths)


def _compare(output: Output, baseline: Baseline, station_changes: pa.Table) -> None:
    changes, output.summary["baseline"] = baseline.compare(output, station_changes)
    output.put("changes", changes)
    output.put("station_changes", station_changes)
    output.summary["incomplete"] += baseline.losses(output)
    if baseline.gaps is not None:
        known, new = known_and_new(baseline.gaps, gaps_of(output))
        output.tables["assignments"] = WithGapColumn(output.tables["assignments"], known, new)
        output.summary["baseline"]["gaps"] = {"known": len(known), "new": len(new)}


def _unplaced(setup: Setup, intake: Intake, kept: pa.Table, outcome: Outcome) -> str | None:
    """An existing row with no usable frequency may belong in any sum, so only a negligible candidate is safe."""
    if not intake.unplaced or not (stations := stations_near_limit(setup, kept, outcome.stations)):
        return None
    return (
        f"The sums lack {counted(intake.unplaced, 'existing assignment')} with no usable frequency. "
        f"The candidates are strong enough for that to matter at {first_few(stations)}."
    )

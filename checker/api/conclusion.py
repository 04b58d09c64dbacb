"""From the engine's tables to a result: the summary, waivers, the baseline and the exit status."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from checker.api import replay
from checker.api.options import ScanOptions
from checker.api.result import Output, Result
from checker.api.setup import Setup
from checker.api.summary import summarise
from checker.engine.inputs.intake import Intake
from checker.engine.scan import Outcome
from checker.output.stored import whole_table
from checker.sources.assignments import InputInfo
from checker.workflow.baseline import Baseline, load_baseline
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
    return Policy(
        failing=failing_verdicts(given["fail_on"]),
        baseline=None if baseline is None else load_baseline(Path(baseline)),
        waivers=None if waivers is None else load_waivers(waivers),
    )


def conclude(
    setup: Setup, intake: Intake, kept: pa.Table, outcome: Outcome, inputs: list[tuple[str, InputInfo]], policy: Policy
) -> Result:
    waivers, baseline = policy.waivers, policy.baseline
    inputs = [*inputs, *setup.inputs, *([("waivers", waivers.info)] if waivers else [])]
    output = Output(
        summarise(setup, intake, outcome, inputs), {"assignments": outcome.assignments, "findings": outcome.findings}
    )
    output.put("stations", outcome.stations)
    output.summary["options"]["fail_on"] = list(policy.failing)
    if waivers:
        findings, output.summary["waivers"] = waivers.apply(whole_table(output, "findings"), setup.as_of)
        output.put("findings", findings)
    if baseline:
        changes, output.summary["baseline"] = baseline.compare(output)
        output.put("changes", changes)
    output.summary["exit_status"] = exit_status(output, policy.failing)
    paths = [*(path for _, info in inputs for path in info.paths), *setup.rules.paths]
    return Result(output, setup.plugins.writers, replay.writer(setup, kept), paths)

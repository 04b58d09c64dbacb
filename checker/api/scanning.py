"""`checker.scan`."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.api import replay
from checker.api.result import Output, Result
from checker.api.setup import PathLike, Settings, Setup, load, several
from checker.api.summary import summarise
from checker.engine.emitters import prepare
from checker.engine.intake import Intake
from checker.engine.scan import Outcome, Progress, run
from checker.engine.scene import Scene
from checker.engine.workers import all_cores
from checker.errors import CheckerError
from checker.radio import landmask
from checker.sources.assignments import InputInfo
from checker.workflow.baseline import Baseline, load_baseline
from checker.workflow.status import exit_status, failing_verdicts
from checker.workflow.stored import whole_table
from checker.workflow.waivers import Waivers, load_waivers


def scan(
    assignments: Any,
    stations: Any = None,
    *,
    format: str | None = None,
    mapping: PathLike | None = None,
    query: str | None = None,
    orbits: PathLike | Sequence[PathLike] | None = None,
    assume: Mapping[str, Any] | None = None,
    as_of: date | str | None = None,
    rules: PathLike | Sequence[PathLike] | None = None,
    terrain: PathLike | None = None,
    zone: str = "auto",
    delta_n: float = Settings.delta_n,
    n0: float = Settings.n0,
    model: str | Sequence[str] | None = None,
    existing: Any = None,
    reserve_db: float = 0.0,
    baseline: PathLike | None = None,
    waivers: Any = None,
    fail_on: str | Iterable[str] | None = None,
    all_pairs: bool = False,
    screening: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Assess assignments against stations. The options are those of `spectrum-checker scan`.

    A table is a path, a DataFrame, an Arrow table or a DB-API cursor; `assignments` and `existing` may be lists.
    `progress(what, done, total)` is called as the work goes on. Raises CheckerError if the scan cannot run.
    """
    if jobs is not None and jobs < 1:
        raise CheckerError(f"--jobs must be at least 1, not {jobs}.")
    if not several(assignments):
        raise CheckerError("No assignments were given. Name a register's export, such as register.csv.")
    failing = failing_verdicts(fail_on)
    settings = Settings(
        terrain, zone, delta_n, n0, tuple(several(model)), reserve_db, all_pairs, screening, bool(several(existing))
    )
    if zone == "auto" and stations is not None:
        landmask.load_meanwhile()
    setup = load(stations, settings, rules=rules, orbits=orbits, assume=assume, as_of=as_of)
    earlier = None if baseline is None else load_baseline(Path(baseline))
    waived = None if waivers is None else load_waivers(waivers)

    intake = setup.intake()
    inputs = setup.read(intake, assignments, "assignments", progress, format=format, mapping=mapping, query=query)
    inputs += setup.read(intake, existing, "existing", progress)
    kept = intake.take_kept()
    scene = Scene(prepare(kept, setup.catalogue), setup.options)
    outcome = run(
        scene, setup.receivers, kept["assignment_id"], intake.listed, jobs or all_cores(), scheduler, progress
    )
    return conclude(setup, intake, kept, outcome, inputs, earlier, waived, failing)


def conclude(
    setup: Setup,
    intake: Intake,
    kept: pa.Table,
    outcome: Outcome,
    inputs: list[tuple[str, InputInfo]],
    baseline: Baseline | None = None,
    waivers: Waivers | None = None,
    failing: Iterable[str] | None = None,
) -> Result:
    inputs = [*inputs, *setup.inputs, *([("waivers", waivers.info)] if waivers else [])]
    output = Output(
        summarise(setup, intake, outcome, inputs), {"assignments": outcome.assignments, "findings": outcome.findings}
    )
    output.put("stations", outcome.stations)
    output.summary["options"]["fail_on"] = list(failing_verdicts(failing))
    if waivers:
        findings, output.summary["waivers"] = waivers.apply(whole_table(output, "findings"), setup.as_of)
        output.put("findings", findings)
    if baseline:
        changes, output.summary["baseline"] = baseline.compare(output)
        output.put("changes", changes)
    output.summary["exit_status"] = exit_status(output, failing)
    paths = [*(path for _, info in inputs for path in info.paths), *setup.rules.paths]
    return Result(output, setup.plugins.writers, replay.writer(setup, kept), paths)

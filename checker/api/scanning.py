"""`checker.scan`."""

from typing import Any, Unpack

import pyarrow as pa

from checker.api.conclusion import conclude, load_policy
from checker.api.options import ScanOptions, several, shows, with_defaults
from checker.api.reading import read
from checker.api.result import Result
from checker.api.setup import load
from checker.engine.scan import run
from checker.errors import CheckerError
from checker.radio.earth import landmask
from checker.system import all_cores


@shows(ScanOptions)
def scan(assignments: Any, stations: Any = None, **options: Unpack[ScanOptions]) -> Result:
    """Assess assignments against stations. The options are those of `spectrum-checker scan`.

    A table is a path, a DataFrame, an Arrow table or a DB-API cursor; `assignments` and `existing` may be lists.
    `progress(what, done, total)` is called as the work goes on. Raises CheckerError if the scan cannot run.
    """
    given = with_defaults(options)
    if (jobs := given["jobs"]) is not None and jobs < 1:
        raise CheckerError(f"--jobs must be at least 1, not {jobs}.")
    if not several(assignments):
        raise CheckerError("No assignments were given. Name a register's export, such as register.csv.")
    if given["zone"] == "auto" and stations is not None:
        landmask.load_meanwhile()
    setup, policy = load(stations, given), load_policy(given)

    intake = setup.intake()
    inputs = read(setup, intake, assignments, "assignments")
    inputs += read(setup, intake, given["existing"], "existing", plain=True)
    kept = intake.take_kept()
    pa.default_memory_pool().release_unused()  # what reading has freed, before workers share this process's memory
    outcome = run(
        setup.scene(kept),
        setup.receivers,
        kept,
        intake,
        jobs=jobs or all_cores(),
        scheduler=given["scheduler"],
        progress=given["progress"],
    )
    return conclude(setup, intake, kept, outcome, inputs, policy)

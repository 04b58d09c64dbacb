"""What ten `transmitter` rules add to a scan of a million rows."""

import json
import time
from pathlib import Path

import checker
from benchmarks import workloads

# Each rule covers every row. Few rows come near a limit, as in a register that mostly complies.
_CRITERIA = (
    {"column": "eirp_dbw", "at_most": 62},
    {"column": "erp_dbw", "at_most": 62},
    {"column": "eirp_dbw", "at_most": 45, "reference_bandwidth_khz": 4},
    {"column": "eirp_dbw", "at_most": 52, "reference_bandwidth_khz": 1000},
    {"column": "bandwidth_khz", "at_most": 56_000},
    {"column": "bandwidth_khz", "at_least": 5},
    {"column": "height_m", "at_most": 150},
    {"column": "gain_dbi", "at_most": 60},
    {"column": "latitude_deg", "at_least": 25, "at_most": 53},
    {"forbidden": True, "interferers": ["air"]},
)


def measure(folder: Path) -> dict[str, object]:
    """The least of three runs, with no stations, so that the difference is not lost in the time for paths."""
    register = workloads.nation(folder / "national", 1_000_000, 1) / "assignments.csv"
    band = {"kind": "transmitter", "source": "Invented", "band_low_mhz": 30, "band_high_mhz": 30_000}
    rules = [{"id": f"cap-{n}", **band, "criteria": [{"name": "cap", **each}]} for n, each in enumerate(_CRITERIA)]
    (folder / "rules.yaml").write_text(json.dumps({"version": 1, "rules": rules}))
    seconds: dict[str, list[float]] = {"without": [], "with": []}
    for _ in range(3):
        for name, path in (("without", None), ("with", folder / "rules.yaml")):
            start = time.process_time()
            result = checker.scan(register, rules=path)
            result.write(folder / name)
            seconds[name].append(time.process_time() - start)
    return {
        "processor_s_without": round(min(seconds["without"]), 2),
        "processor_s_added": round(min(seconds["with"]) - min(seconds["without"]), 2),
        "findings": len(result.findings),
    }

"""Runs the benchmarks that are named, or all: python -m benchmarks [NAME...]"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks import air, commands, coordination, p452, peer, report, rules, service, terrain

BENCHMARKS = {
    "start-up": commands.start_up,
    "national": commands.national,
    "pycraf": peer.measure,
    "crowded": commands.crowded,
    "satellites": commands.satellites,
    "in-time": commands.in_time,
    "coordination": coordination.measure,
    "service": service.measure,
    "p452": lambda _: p452.measure(),
    "terrain": lambda _: terrain.measure(),
    "air": lambda _: air.measure(),
    "report": lambda _: report.measure(),
    "rules": rules.measure,
    "continental": commands.continental,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is named {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    with tempfile.TemporaryDirectory() as folder:
        before_s = commands.pandas_s(Path(folder))
        print(name, json.dumps(BENCHMARKS[name](Path(folder)), indent=2))
        print(f"P was {before_s} s before, and {commands.pandas_s(Path(folder))} s after.", flush=True)

"""A reader, a rule pack, a kind of rule and a writer for an invented regulator."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

import checker

_SIGNATURE = b"#INVENTED-REGISTER"
_COLUMNS = ("assignment_id", "frequency_khz", "bandwidth_khz", "eirp_dbw", "latitude_deg", "longitude_deg", "height_m")


def recognises(path: Path) -> bool:
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def read(path: Path) -> Iterator[pa.Table]:
    """Cells stay text: spectrum-checker parses them, converts their units, and reports a bad one."""
    rows = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines()[1:], 2):
        if cells := line.split():
            problem = None if len(cells) == len(_COLUMNS) else f"{path.name}, line {number}: expected 7 values"
            rows.append({**dict(zip(_COLUMNS, cells, strict=False)), "problem": problem})
    yield pa.Table.from_pylist(rows, pa.schema((name, pa.string()) for name in (*_COLUMNS, "problem")))


def check_raster(rows: Any, rule: Mapping[str, Any], criterion: Mapping[str, Any]) -> dict[str, Any]:
    """A channel's centre must be a whole number of steps above the band's lower edge."""
    step_khz, tolerance_khz = criterion["step_khz"], criterion.get("tolerance_khz", 0.0)
    steps = (rows["frequency_mhz"] - rule["band_low_mhz"]) * 1000 / step_khz
    error_khz = (np.abs(steps - np.rint(steps)) * step_khz).round(6)
    return {
        "margin": tolerance_khz - error_khz,
        "level": error_khz,
        "limit": tolerance_khz,
        "unit": "kHz",
        "reason": f"the frequency must be on the {step_khz:g} kHz raster",
    }


def write_notices(output: checker.ScanOutput, folder: Path) -> None:
    with open(folder / "notices.txt", "w", encoding="utf-8") as file:
        for batch in output.batches("assignments"):
            for row in batch.to_pylist():
                if row["verdict"] == "violation" and row["station_id"]:
                    file.write(f"{row['assignment_id']}: reduce the EIRP to {row['max_eirp_dbw']} dBW.\n")
                elif row["verdict"] == "violation":
                    file.write(f"{row['assignment_id']}: {row['reason']}.\n")


@checker.hookimpl
def register_readers() -> list[checker.Reader]:
    return [checker.Reader("invented", "the invented regulator's export", recognises, read)]


@checker.hookimpl
def register_rule_packs() -> list[Path]:
    return [Path(__file__).with_name("national.yaml")]


@checker.hookimpl
def register_check_kinds() -> list[checker.CheckKind]:
    keys = {"step_khz": {"type": "number", "exclusiveMinimum": 0}, "tolerance_khz": {"type": "number", "minimum": 0}}
    schema = {"required": ["step_khz"], "properties": keys}
    return [checker.CheckKind("channel-raster", "frequencies must be on a raster", schema, check_raster)]


@checker.hookimpl
def register_writers() -> list[checker.Writer]:
    return [checker.Writer("notices", "a line for each licensee's notice", write_notices)]

"""The output folder: what may be replaced in it, and what never."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from checker.errors import CheckerError, refuse_url
from checker.hookspecs import ScanOutput, Writer
from checker.output import swap
from checker.output.running import run_writers
from checker.output.stored import FORMAT_VERSION, SUMMARY, WRITTEN_BY, read_record
from checker.system import is_held_open

_RECORD = ".spectrum-checker.json"  # lists the files of an output that has no summary


def check_destination(folder: str | Path, inputs: Iterable[Path], file_names: Iterable[str]) -> None:
    """Find the faults of an output folder before the scan, so that no time is lost."""
    names = [SUMMARY, *file_names]
    with _explained(folder):
        place = _prepared(folder)
        _refuse_clashes(place, names, _written_earlier(place, SUMMARY), list(inputs))


def write_output(output: ScanOutput, folder: str | Path, writers: Sequence[Writer], inputs: Iterable[Path]) -> None:
    """Write summary.json and each writer's files, in place of the folder's earlier scan."""
    with writing_output(output, folder, writers, inputs):
        pass


def writing_output(
    output: ScanOutput, folder: str | Path, writers: Sequence[Writer], inputs: Iterable[Path]
) -> AbstractContextManager[None]:
    """As `write_output`. The new files are in place inside the block, and the earlier ones come back if it fails."""
    return _publishing(folder, partial(run_writers, writers, output), list(inputs), SUMMARY, output.summary)


def publish(folder: str | Path, fill: Callable[[Path], None], inputs: Iterable[Path]) -> None:
    """Replace what an earlier call put in the folder by what `fill` puts in an empty one. A scan there is kept."""
    with _publishing(folder, fill, list(inputs), _RECORD, {}):
        pass


@contextmanager
def _publishing(
    folder: str | Path, fill: Callable[[Path], None], inputs: list[Path], record: str, content: Mapping[str, Any]
) -> Iterator[None]:
    with _explained(folder):
        place = _prepared(folder)
        with swap.staging(place, _written_earlier(place, record)) as staged:
            fill(staged)
            names = sorted({record, *swap.files_in(staged)})
            listed = {"format_version": FORMAT_VERSION, "written_by": WRITTEN_BY, **content, "files": names}
            (staged / record).write_bytes(json.dumps(listed, indent=2, allow_nan=False).encode() + b"\n")
            old = _written_earlier(place, record)
            _refuse_clashes(place, names, old, inputs)
            with swap.replaced(staged, place, old, record):
                yield


@contextmanager
def _explained(folder: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise CheckerError(f"Cannot write to {folder}: {cause}. Any earlier output is unchanged.") from error


def _prepared(folder: str | Path) -> Path:
    refuse_url(folder, "--out")
    place = Path(os.path.realpath(folder))
    nearest = next(path for path in (place, *place.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise CheckerError(f"Cannot write to {folder}: {nearest} is a file, and --out takes a folder.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise CheckerError(f"Cannot write to {folder}: no permission to write in {nearest}.")
    swap.recover(place)
    return place


def _written_earlier(folder: Path, record: str) -> list[str]:
    """The files that the folder's record lists, but for any that lies outside it or has become a link."""
    paths = {name: folder / name for name in (read_record(folder / record) or {}).get("files", ())}
    return [
        name for name, path in paths.items() if path.is_file() and path.resolve() == path and folder in path.parents
    ]


def _refuse_clashes(folder: Path, new: Sequence[str], old: Sequence[str], inputs: Sequence[Path]) -> None:
    for name in dict.fromkeys([*new, *old]):
        path = folder / name
        if path.exists() and any(os.path.exists(source) and path.samefile(source) for source in inputs):
            raise CheckerError(f"{path} is an input, and the output would replace it. Give --out another folder.")
    if held := [name for name in old if is_held_open(folder / name)]:
        raise CheckerError(f"{folder / held[0]} is open in another program, such as Excel. Close it, and run again.")
    for name in new:
        above = [folder / part for part in Path(name).parents[:-1]]
        in_the_way = [path for path in above if path.is_symlink() or path.is_file()]
        if name not in old and os.path.lexists(folder / name):
            in_the_way.append(folder / name)
        if in_the_way:
            raise CheckerError(
                f"The output would replace {in_the_way[0]}, which is not listed as the output of an earlier run. "
                "Move it, or give --out another folder."
            )

"""Replaces a set of files in a folder, all at once or not at all."""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from checker import system
from checker.errors import CheckerError

_WORK = ".spectrum-checker-writing"


def files_in(folder: Path) -> list[str]:
    """Every file below a folder, by relative name."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def recover(folder: Path) -> None:
    """Undo a replacement that was killed midway, and remove what it left."""
    for work in (folder / _WORK, _beside(folder)):
        if work.is_dir():
            with _working_in(work, folder):
                pass


@contextmanager
def made(folder: Path) -> Iterator[None]:
    """Make a folder and those above it. If the block fails, the new ones are removed again."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for path in missing:
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def staging(folder: Path, old: Sequence[str]) -> Iterator[Path]:
    """An empty folder for the new files, which goes afterwards. `old` names the files that they will replace."""
    work = _beside(folder) if _can_swap_whole(folder, old) else folder / _WORK
    with made(work), _working_in(work, folder):
        shutil.rmtree(work / "new", ignore_errors=True)
        (work / "new").mkdir()
        yield work / "new"


@contextmanager
def replaced(staged: Path, folder: Path, old: Sequence[str], record: str) -> Iterator[None]:
    """Put the staged files in place of the `old` ones. If the block fails, the old ones come back.

    A folder that holds its `record` file is always whole.
    """
    work = staged.parent
    with ExitStack() as undo:
        if not folder.exists():
            staged.rename(folder)
            undo.callback(folder.rename, staged)
        elif work.parent != folder and _can_swap_whole(folder, old) and _exchanged(staged, folder):
            undo.callback(system.exchange, staged, folder)
        else:  # `staging` takes these moves back if it finds the journal
            leaving = sorted(old, key=lambda name: name != record)
            coming = sorted(files_in(staged), key=lambda name: name == record)
            (work / "journal.part").write_text(json.dumps([leaving, coming]), encoding="utf-8")
            (work / "journal.part").rename(work / "journal")
            for source, target in _moves(work, folder):
                _move(source, target)
        yield
        undo.pop_all()
    (work / "journal").unlink(missing_ok=True)
    _prune(folder, old)


def _beside(folder: Path) -> Path:
    return folder.parent / f".{folder.name}{_WORK}"


def _can_swap_whole(folder: Path, old: Sequence[str]) -> bool:
    """Whether the folder itself may be renamed: it holds only our files, and is not the working folder."""
    if not folder.exists():
        return True
    if not system.can_exchange(folder):
        return False
    ours = {Path(name) for name in old} | {above for name in old for above in Path(name).parents}
    return not Path.cwd().is_relative_to(folder) and all(path.relative_to(folder) in ours for path in folder.rglob("*"))


def _exchanged(staged: Path, folder: Path) -> bool:
    shutil.copystat(folder, staged)
    os.utime(staged)
    return system.exchange(staged, folder)


def _moves(work: Path, folder: Path) -> list[tuple[Path, Path]]:
    leaving, coming = json.loads((work / "journal").read_text(encoding="utf-8"))
    out = [(folder / name, work / "old" / name) for name in leaving]
    return out + [(work / "new" / name, folder / name) for name in coming]


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.rename(target)


def _undo(work: Path, folder: Path) -> None:
    """Take back the journal's moves. It may itself be cut off and run again."""
    if not (work / "journal").exists():
        return
    for source, target in reversed(_moves(work, folder)):
        if os.path.lexists(target) and not os.path.lexists(source):
            _move(target, source)
    (work / "journal").unlink()
    _prune(folder, files_in(work / "new"))


def _prune(folder: Path, names: Sequence[str]) -> None:
    """Remove the subfolders that these files have left empty."""
    for above in sorted({above for name in names for above in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / above).rmdir()


@contextmanager
def _working_in(work: Path, folder: Path) -> Iterator[None]:
    """Lock the work folder. Afterwards, take back any unfinished replacement, and remove the work folder."""
    with ExitStack() as stack:
        try:
            stack.enter_context(system.locked(work / "lock"))
        except (BlockingIOError, FileNotFoundError):
            raise CheckerError(f"Another run is writing to {folder}. Try again when it has ended.") from None
        try:
            yield
        finally:
            _undo(work, folder)
            for path in work.iterdir():
                if path.is_dir():
                    shutil.rmtree(path, ignore_errors=True)
            with suppress(OSError):
                (work / "journal.part").unlink()
            stack.close()
            with suppress(OSError):
                work.rmdir()

"""Replaces a set of files in a folder, all at once or not at all."""

import ctypes
import json
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from checker.errors import CheckerError

_WORK = ".spectrum-checker-writing"
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # Linux's fcntl.h and fs.h


def files_in(folder: Path) -> list[str]:
    """Every file below a folder, by relative name."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def recover(folder: Path) -> None:
    """Undo a replacement that was killed midway, and remove what it left."""
    for work in (folder / _WORK, _beside(folder)):
        if (work / "lock").exists():
            with _locked(work, folder):
                _undo(work, folder)
                shutil.rmtree(work)


@contextmanager
def staging(folder: Path, old: Sequence[str]) -> Iterator[Path]:
    """An empty folder for the new files, which goes afterwards. `old` names the files that they will replace."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    work = _beside(folder) if _can_swap_whole(folder, old) else folder / _WORK
    work.mkdir(exist_ok=True)
    with _locked(work, folder):
        try:
            shutil.rmtree(work / "new", ignore_errors=True)
            (work / "new").mkdir()
            yield work / "new"
        finally:
            _undo(work, folder)
            shutil.rmtree(work, ignore_errors=True)


def replace(staged: Path, folder: Path, old: Sequence[str], record: str) -> None:
    """Put the staged files in place of the `old` ones. A folder that holds its `record` file is always whole."""
    work = staged.parent
    if not folder.exists():
        staged.rename(folder)
        return
    if work.parent != folder and _can_swap_whole(folder, old):
        shutil.copystat(folder, staged)
        os.utime(staged)
        if _exchange(staged, folder):
            return
    leaving = sorted(old, key=lambda name: name != record)
    coming = sorted(files_in(staged), key=lambda name: name == record)
    (work / "journal.part").write_text(json.dumps([leaving, coming]), encoding="utf-8")
    (work / "journal.part").rename(work / "journal")
    for source, target in _moves(work, folder):
        _move(source, target)
    (work / "journal").unlink()
    _prune(folder, leaving)


def _beside(folder: Path) -> Path:
    return folder.parent / f".{folder.name}{_WORK}"


def _can_swap_whole(folder: Path, old: Sequence[str]) -> bool:
    """Whether the folder itself may be renamed: it is ours alone, and no shell or mount hangs on it."""
    if not folder.exists():
        return True
    if sys.platform != "linux" or os.path.ismount(folder) or not os.access(folder.parent, os.W_OK):
        return False
    here, parent = folder.stat(), folder.parent.stat()
    if (here.st_uid, here.st_gid, here.st_dev) != (os.geteuid(), os.getegid(), parent.st_dev):
        return False
    mounts = Path("/proc/self/mounts")  # a bind mount shares its parent's device
    if mounts.exists() and b" %s " % os.fsencode(folder).replace(b" ", rb"\040") in mounts.read_bytes():
        return False
    ours = {Path(name) for name in old} | {above for name in old for above in Path(name).parents}
    return not Path.cwd().is_relative_to(folder) and all(path.relative_to(folder) in ours for path in folder.rglob("*"))


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the C library or the file system cannot."""
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None)
    if renameat2 is None:
        return False
    return bool(renameat2(_AT_FDCWD, os.fsencode(first), _AT_FDCWD, os.fsencode(second), _RENAME_EXCHANGE) == 0)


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
def _locked(work: Path, folder: Path) -> Iterator[None]:
    """Tell a live run's work from a killed one's: the system frees the lock when its process ends."""
    with open(work / "lock", "ab") as lock:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise CheckerError(f"Another run is writing to {folder}. Try again when it has ended.") from None
            except OSError:
                pass  # a file system with no locks
        else:
            lock.close()  # Windows cannot remove an open file
        yield

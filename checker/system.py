"""All the code that differs between Linux, macOS and Windows."""

import _thread
import ctypes
import errno
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path, PurePath

LINUX, WINDOWS = sys.platform == "linux", sys.platform == "win32"
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # Linux's fcntl.h and fs.h


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_fork() -> bool:
    """Windows has no fork, and the system libraries of macOS may crash after one."""
    return LINUX


def press_ctrl_c() -> None:
    """Raise KeyboardInterrupt in the main thread."""
    if WINDOWS:  # there, os.kill would end the process with no clean-up
        _thread.interrupt_main()
    else:
        os.kill(os.getpid(), signal.SIGINT)


def is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (WINDOWS and error.errno == errno.EINVAL)


def sqlite_uri(path: PurePath) -> str:
    """SQLite refuses a host in a URI, so the server of a Windows share goes into the path: file:////server/share."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def is_held_open(path: Path) -> bool:
    """Whether another program, such as Excel, keeps a file from being replaced. Only Windows allows that."""
    try:
        if WINDOWS:
            os.rename(path, path)
    except PermissionError:
        return True
    return False


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold a lock file, and remove it afterwards. Raises BlockingIOError if another process holds it.

    The system frees the lock when its process ends, so a killed run leaves none.
    """
    with open(path, "ab") as file:
        _lock(file.fileno())
        if not (path.exists() and os.path.samestat(path.stat(), os.fstat(file.fileno()))):
            raise BlockingIOError  # its last holder has just removed it
        try:
            yield
        finally:
            if WINDOWS:  # it cannot remove an open file, which also protects the next holder's
                file.close()
            with suppress(OSError):
                path.unlink()


def _lock(descriptor: int) -> None:
    try:
        if WINDOWS:
            msvcrt = import_module("msvcrt")
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            fcntl = import_module("fcntl")
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise BlockingIOError from None
    except OSError:
        pass  # a file system with no locks


def can_exchange(folder: Path) -> bool:
    """Whether a new folder could take this one's place: it is the user's own, and is not a mount point."""
    if not LINUX or os.path.ismount(folder) or not os.access(folder.parent, os.W_OK):
        return False
    here, parent = folder.stat(), folder.parent.stat()
    if (here.st_uid, here.st_gid, here.st_dev) != (os.geteuid(), os.getegid(), parent.st_dev):
        return False
    mounts = Path("/proc/self/mounts")  # a bind mount shares its parent's device
    return not (mounts.exists() and b" %s " % os.fsencode(folder).replace(b" ", rb"\040") in mounts.read_bytes())


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the C library or the file system cannot."""
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None)
    if renameat2 is None:
        return False
    return bool(renameat2(_AT_FDCWD, os.fsencode(first), _AT_FDCWD, os.fsencode(second), _RENAME_EXCHANGE) == 0)

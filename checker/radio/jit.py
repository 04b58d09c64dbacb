"""Compiles numerical kernels with numba, and keeps the machine code on disk."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"from (checker[\w.]*) import (\([^)]*\)|.*)")
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
_LAST_KNOWN_NUMBA = (0, 68)  # `_QuickCache` uses numba's private parts. With a later version, each run starts slower.


def kernel(function: _Function) -> _Function:
    """Compile on first use."""
    return _compiled(function, fastmath=False)


def vector_kernel(function: _Function) -> _Function:
    """A kernel whose sums may be taken in any order, so that its loops use vector instructions."""
    return _compiled(function, fastmath={"reassoc", "contract", "nsz", "arcp"})


def inlined(function: _Function) -> _Function:
    """A part of other kernels that makes no array.

    It is copied into each, and counts no references. So their loops stay tight, and can use vector instructions.
    """
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False}
    return cast(_Function, numba.njit(**options)(function))


def _compiled(function: _Function, fastmath: bool | set[str]) -> _Function:
    # numba checks only a kernel's own file for changes, but names the cache's files after the function.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    compiled = numba.njit(**_OPTIONS, nogil=True, fastmath=fastmath)(function)
    if numba.version_info.short <= _LAST_KNOWN_NUMBA:
        compiled._cache = _QuickCache(function)
    else:
        with suppress(RuntimeError):  # no writable cache folder: compile on every run
            compiled.enable_caching()
    return cast(_Function, compiled)


class _QuickCache:
    """numba's cache, opened only when a kernel is first called, and read without starting numba's compiler."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __getattr__(self, name: str) -> Any:
        return getattr(self._opened, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.runtime.nrt import rtsys

        rtsys.initialize(context)  # cached code needs numba's allocator, and nothing else of the compiler
        with suppress(AttributeError, OSError):
            return self._opened._load_overload(signature, context)
        return None

    @cached_property
    def _opened(self) -> Any:
        from numba.core.caching import FunctionCache, NullCache

        try:
            return FunctionCache(self._function)
        except RuntimeError:  # no writable cache folder: compile on every run
            return NullCache()


def cache_file(compiled: Any, suffix: str) -> Path | None:
    """A place beside a kernel's machine code, whose name changes with that code. None if there is no cache."""
    folder = compiled.stats.cache_path if hasattr(compiled, "stats") else None
    return Path(folder, compiled.py_func.__qualname__ + suffix) if folder else None


def imported_by(module: str) -> set[str]:
    """A module of this package, and all those that it imports, directly or not."""
    found, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in found and _source(name) is not None:
            found.add(name)
            waiting += _imports(name)
    return found


@cache
def _digest(module: str) -> str:
    """A checksum of all the code that a kernel in this module can call."""
    sources = (_source(name) or "" for name in sorted(imported_by(module)))
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:12]


@cache
def _imports(module: str) -> list[str]:
    """Names that may be modules."""
    return [
        name
        for package, members in _IMPORT.findall(_source(module) or "")
        for name in (package, *(f"{package}.{word}" for word in re.findall(r"\b[a-z]\w*", members)))
    ]


@cache
def _source(module: str) -> str | None:
    place = _ROOT.joinpath(*module.split("."))
    for path in (place.with_suffix(".py"), place / "__init__.py"):
        with suppress(OSError):
            return path.read_text(encoding="utf-8")
    return None

"""How numba kernels are compiled, and the array type that they share."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the machine code on disk if there is a place for it.

    numba notices a change only in the kernel's own file: the Makefile clears the cache for the others.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # no writable cache folder: compile on every run
        compiled.enable_caching()
    return cast(_Function, compiled)

"""Keeps arrays that are slow to make on disk, beside the compiled kernels."""

import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray


def kept(path: Path | None, make: Callable[[], Sequence[NDArray[Any]]]) -> Sequence[NDArray[Any]]:
    """The name must change whenever the arrays would. A file that is damaged fails its checksum, and is made again."""
    if path is None:
        return make()
    with suppress(OSError, ValueError, EOFError, BadZipFile), open(path, "rb") as file, np.load(file) as stored:
        return [stored[name] for name in stored.files]
    arrays = make()
    with suppress(OSError), tempfile.TemporaryDirectory(dir=path.parent) as folder:
        np.savez(Path(folder, "new.npz"), *arrays)
        os.replace(Path(folder, "new.npz"), path)
    return arrays

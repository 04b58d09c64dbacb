"""The kinds of numpy array that the code passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.integer[Any]]  # positions in another array
Integers: TypeAlias = NDArray[np.integer[Any]]  # counts, codes and bit flags
Records: TypeAlias = NDArray[Any]  # a structured array, whose fields are read by name
Texts: TypeAlias = NDArray[np.object_]  # strings, or None

"""Names for the array types that the Cython modules exchange."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Edges: TypeAlias = NDArray[np.int32]
"""One row per edge: two 0-based node positions."""

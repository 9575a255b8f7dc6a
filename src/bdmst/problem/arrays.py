"""Type aliases for the NumPy arrays that the Python and Cython modules exchange."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]
Edges: TypeAlias = NDArray[np.int32]
"""An array with a row for each edge, which holds the positions of its two nodes."""

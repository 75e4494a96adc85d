"""Array type names shared by the numerical code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Numbers = NDArray[Any]  # real or complex
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

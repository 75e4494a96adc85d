"""Array types shared by the numerical code."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Numbers = NDArray[Any]  # real or complex
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_CHUNK_NUMBERS = 1_500_000
_FEW_NUMBERS = 30_000  # measured: so few cost less than the NumPy calls of one more chunk


class Rows:
    """A dataclass whose arrays all hold one row for each scenario. Indexing picks rows."""

    def __getitem__(self, rows: Ints | Bools) -> Self:
        picked, seen = object.__new__(type(self)), {}
        for name in self.__dataclass_fields__:  # type: ignore[attr-defined]
            value = self.__dict__[name]
            if id(value) not in seen:  # so that two names for one object stay that
                seen[id(value)] = value[rows] if isinstance(value, np.ndarray | Rows) else value
            picked.__dict__[name] = seen[id(value)]
        return picked


def size_class(sizes: Ints) -> Ints:
    """One class for each factor of 4."""
    return np.log2(np.maximum(sizes, 4) - 1).astype(np.int64) // 2


def chunks(labels: Ints, numbers: Ints) -> Iterator[Ints]:
    """Rows with the same label, so few at a time that their `numbers` take bounded memory."""
    for label in np.unique(labels):
        alike = np.flatnonzero(labels == label)
        size = max(1, _CHUNK_NUMBERS // int(numbers[alike].max()))
        yield from (alike[start : start + size] for start in range(0, len(alike), size))


def small_ones_joined(parts: Iterable[Ints], numbers: Ints) -> Iterator[Ints]:
    """`parts`, joined while all their rows, padded to the largest, stay few `numbers`."""
    joined = np.zeros(0, np.int64)
    for part in parts:
        both = np.concatenate([joined, part])
        if len(joined) and len(both) * numbers[both].max() > _FEW_NUMBERS:
            yield joined
            both = part
        joined = both
    if len(joined):
        yield joined


def ceil_div(numerator: Any, denominator: Any) -> Any:
    """⌈numerator / denominator⌉, of whole numbers or arrays of them."""
    return -(-numerator // denominator)

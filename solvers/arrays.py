"""Array types, and the few array helpers that every package needs."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])
_Function = TypeVar("_Function", bound=Callable[..., Any])


def freeze(array: _Array) -> _Array:
    """Make `array` read-only. An `Instance` adopts a frozen cost matrix instead of copying it."""
    array.flags.writeable = False
    return array


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices of about a million entries, so that work on a large matrix needs no large temporary."""
    step = max(1, 2**20 // max(1, columns))
    return (slice(start, start + step) for start in range(0, rows, step))


def kernel(function: _Function) -> _Function:
    """Compile a hot loop with numba, cached on disk and free of the GIL.

    numba is slow to import, so modules that use this are themselves imported late.
    """
    import numba

    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))

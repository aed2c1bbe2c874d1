"""The options that all compiled functions of this package share."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(signature: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile on import, so that no solve spends its time limit in the compiler."""
    return numba.njit(signature, cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)

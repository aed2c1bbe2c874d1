"""How every kernel is compiled: cached on disk, and free of the GIL so that a worker can renew its lease."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba

from collective.scheduling.search.cache import SourceCache


def kernel(signature: str | None = None, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """With a signature the function is compiled at once; without, at its first call with each type."""

    def compile_function(function: Callable[..., Any]) -> Any:
        compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)  # type: ignore[call-overload]
        # Numba tries NUMBA_CACHE_DIR, the package's folder and the user's cache. All may be read-only.
        with suppress(RuntimeError):
            compiled._cache = SourceCache(function)
        if signature:
            compiled.compile(signature)
            compiled.disable_compile()
        return compiled

    return compile_function

"""Compiled code on disk, which never outlives its source.

A kernel holds copies of the kernels that it calls and of the constants that it reads, but Numba checks only
the kernel's own file. So a digest of all the source goes into the names of the cached files. A stamp inside
them would not do: Numba renews the index before the code, and a crash between the two revives the old code.
"""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache

from collective import limits


def _digest_source() -> str:
    files = [Path(limits.__file__), *sorted(Path(__file__).parents[1].rglob("[a-z_]*.py"))]
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()[:16]


_DIGEST = _digest_source()


class _NamedBySource(CompileResultCacheImpl):
    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}.{_DIGEST}"


class SourceCache(FunctionCache):
    """Raises RuntimeError if there is no folder to write to."""

    _impl_class = _NamedBySource

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        _remove_stale_files(self.cache_path)


@cache
def _remove_stale_files(folder: str) -> None:
    """Numba gives each folder of source a folder of its own, so these files are no other program's."""
    for file in Path(folder).glob("*.nb[ci]*"):
        if _DIGEST not in file.name:
            with suppress(OSError):
                file.unlink()

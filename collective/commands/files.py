import sys
from pathlib import Path

from collective.errors import InputError


def read_file(name: str, max_bytes: int) -> bytes:
    """Stops one byte past the limit, so that the file's reader can refuse it. `-` is standard input."""
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as stream:
            return stream.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None

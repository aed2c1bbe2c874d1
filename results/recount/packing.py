"""Files as pieces that are compressed once, then strung together into one gzip stream for each download."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

PIECE_BYTES = 1024 * 1024
_RAW = -zlib.MAX_WBITS
_ALL_BITS = 0xFFFFFFFF
_GZIP_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"


@dataclass
class Packed:
    extension: str
    pieces: int = 0
    size: int = 0
    deflated_size: int = 0
    crc: int = 0

    def pack(self, text: Iterable[bytes]) -> Iterator[bytes]:
        waiting = bytearray()
        for line in text:
            waiting += line
            while len(waiting) > PIECE_BYTES:
                yield self._deflate(waiting[:PIECE_BYTES])
                del waiting[:PIECE_BYTES]
        yield self._deflate(waiting)

    def as_gzip(
        self, beginning: bytes, pieces: Iterable[bytes], ending: bytes
    ) -> tuple[Iterator[bytes], int]:
        """The stream and its length. Only the beginning and the ending have to be compressed."""
        size = len(beginning) + self.size + len(ending)
        first = _GZIP_HEADER + _open_ended(beginning)
        last = zlib.compress(ending, wbits=_RAW) + struct.pack("<II", self.crc_with(beginning, ending), size)
        return chain([first], pieces, [last]), len(first) + self.deflated_size + len(last)

    def as_plain(
        self, beginning: bytes, pieces: Iterable[bytes], ending: bytes
    ) -> tuple[Iterator[bytes], int]:
        inflated = map(zlib.decompressobj(_RAW).decompress, pieces)
        return chain([beginning], inflated, [ending]), len(beginning) + self.size + len(ending)

    def crc_with(self, beginning: bytes, ending: bytes) -> int:
        # A CRC is linear, so the beginning adds to it what it would add to a file of zeros.
        carried = zlib.crc32(beginning) ^ _ALL_BITS
        for done in range(0, self.size if beginning else 0, PIECE_BYTES):
            carried = zlib.crc32(bytes(min(PIECE_BYTES, self.size - done)), carried)
        return zlib.crc32(ending, self.crc ^ carried ^ _ALL_BITS)

    def _deflate(self, text: bytearray) -> bytes:
        piece = _open_ended(text)
        self.pieces += 1
        self.size += len(text)
        self.deflated_size += len(piece)
        self.crc = zlib.crc32(text, self.crc)
        return piece


def _open_ended(text: bytes | bytearray) -> bytes:
    compressor = zlib.compressobj(5, wbits=_RAW)
    # A full flush ends on a whole byte and leaves the stream open, so any other piece can follow.
    return compressor.compress(text) + compressor.flush(zlib.Z_FULL_FLUSH)

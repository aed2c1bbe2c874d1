"""Files as pieces that are compressed once, then strung together into one gzip stream for each download."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

PIECE_BYTES = 1024 * 1024
_RAW = -zlib.MAX_WBITS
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

    def as_gzip(self, pieces: Iterable[bytes], ending: bytes) -> tuple[Iterator[bytes], int]:
        """The stream and its length. Only the ending has to be compressed."""
        totals = struct.pack("<II", zlib.crc32(ending, self.crc), self.size + len(ending))
        last = zlib.compress(ending, wbits=_RAW) + totals
        stream = chain([_GZIP_HEADER], pieces, [last])
        return stream, len(_GZIP_HEADER) + self.deflated_size + len(last)

    def as_plain(self, pieces: Iterable[bytes], ending: bytes) -> tuple[Iterator[bytes], int]:
        inflated = map(zlib.decompressobj(_RAW).decompress, pieces)
        return chain(inflated, [ending]), self.size + len(ending)

    def _deflate(self, text: bytearray) -> bytes:
        compressor = zlib.compressobj(5, wbits=_RAW)
        # A full flush ends on a whole byte and leaves the stream open, so any other piece can follow.
        piece = compressor.compress(text) + compressor.flush(zlib.Z_FULL_FLUSH)
        self.pieces += 1
        self.size += len(text)
        self.deflated_size += len(piece)
        self.crc = zlib.crc32(text, self.crc)
        return piece

"""The schedule as a picture without words, for link previews."""

import re
import struct
import zlib
from functools import cache

import numpy as np
from django.conf import settings

from results.display.plan import Plan

WIDTH, HEIGHT = 1200, 630
_MARGIN = 70
_GROUND, _TRACK = "ffffff", "eef1f5"


def schedule_png(plan: Plan) -> bytes:
    pixels = np.zeros((HEIGHT, WIDTH), np.uint8)
    pitch = min((HEIGHT - 2 * _MARGIN) / len(plan.slots), 110)
    scale = (WIDTH - 2 * _MARGIN) / plan.total
    for row, slot in enumerate(plan.slots):
        middle = HEIGHT / 2 + (row + 0.5 - len(plan.slots) / 2) * pitch
        band = pixels[round(middle - 0.38 * pitch) : round(middle + 0.38 * pitch), _MARGIN:-_MARGIN]
        band[:] = 1
        band[:, int(slot.start * scale) : int(slot.end * scale) + 1] = 1 + slot.job.colour
    lines = np.pad(pixels, ((0, 0), (1, 0)))  # Each line starts with its filter: none.
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        [
            _chunk(b"IHDR", struct.pack(">2I5B", WIDTH, HEIGHT, 8, 3, 0, 0, 0)),
            _chunk(b"PLTE", _palette()),
            _chunk(b"IDAT", zlib.compress(lines.tobytes())),
            _chunk(b"IEND", b""),
        ]
    )


@cache
def _palette() -> bytes:
    stylesheet = (settings.ASSETS / "static/css/site.css").read_text(encoding="utf-8")
    return bytes.fromhex(_GROUND + _TRACK + "".join(re.findall(r"--job: #([0-9a-f]{6})", stylesheet)))


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

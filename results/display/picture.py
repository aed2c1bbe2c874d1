"""The schedule as a picture without words, for link previews."""

import re
from functools import cache
from io import BytesIO

from django.conf import settings
from PIL import Image, ImageDraw

from ballots.timetable import Timetable

WIDTH, HEIGHT = 1200, 630
_MARGIN = 70


def schedule_png(timetable: Timetable) -> bytes:
    picture, slots = Image.new("P", (WIDTH, HEIGHT), "#ffffff"), timetable.slots
    draw = ImageDraw.Draw(picture)
    pitch, scale = min((HEIGHT - 2 * _MARGIN) / len(slots), 110), (WIDTH - 2 * _MARGIN) / timetable.total
    for row, slot in enumerate(slots):
        middle = HEIGHT / 2 + (row + 0.5 - len(slots) / 2) * pitch
        top, bottom = middle - 0.38 * pitch, middle + 0.38 * pitch
        draw.rectangle((_MARGIN, top, WIDTH - _MARGIN, bottom), "#eef1f5")
        left, right = _MARGIN + slot.start * scale, _MARGIN + slot.end * scale
        draw.rectangle((left, top, right, bottom), _job_colours()[slot.job.colour - 1])
    file = BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()


@cache
def _job_colours() -> list[str]:
    stylesheet = (settings.ASSETS / "static/css/site.css").read_text(encoding="utf-8")
    return re.findall(r"--job: (#[0-9a-f]{6})", stylesheet)

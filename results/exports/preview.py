"""The schedule as a picture without words, for link previews."""

from io import BytesIO

from PIL import Image, ImageDraw

from ballots.plans.timetable import Timetable
from results.charts.baseline import in_time_order

WIDTH, HEIGHT = 1200, 630
_MARGIN = 70


def schedule_png(timetable: Timetable) -> bytes:
    picture, slots = Image.new("P", (WIDTH, HEIGHT), "#ffffff"), in_time_order(timetable)
    draw = ImageDraw.Draw(picture)
    # Every job may be left out.
    pitch = min((HEIGHT - 2 * _MARGIN) / max(len(slots), 1), 110)
    scale = (WIDTH - 2 * _MARGIN) / max(timetable.total, 1)
    for row, slot in enumerate(slots):
        middle = HEIGHT / 2 + (row + 0.5 - len(slots) / 2) * pitch
        top, bottom = middle - 0.38 * pitch, middle + 0.38 * pitch
        draw.rectangle((_MARGIN, top, WIDTH - _MARGIN, bottom), "#eef1f5")
        left, right = _MARGIN + slot.start * scale, _MARGIN + slot.end * scale
        draw.rectangle((left, top, right, bottom), "#1f6fb5")
    file = BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()

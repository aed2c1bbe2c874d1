from io import BytesIO

import segno
from django.utils.safestring import SafeString, mark_safe


def qr_svg(link: str) -> SafeString:
    """Black on white in every theme, since many scanners read nothing else."""
    return mark_safe(segno.make_qr(link, error="m").svg_inline(omitsize=True, light="white", svgclass="qr"))


def qr_png(link: str) -> bytes:
    picture = BytesIO()
    segno.make_qr(link, error="m").save(picture, kind="png", scale=24)
    return picture.getvalue()

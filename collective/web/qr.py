from io import BytesIO

import segno
from django.utils.safestring import SafeString, mark_safe


def qr_svg(link: str, mask: int | None = None) -> SafeString:
    """Black on white in every theme, since many scanners read nothing else."""
    code = segno.make_qr(link, error="m", mask=mask)
    return mark_safe(code.svg_inline(omitsize=True, light="white", svgclass="qr"))


def qr_svgs(links: list[str]) -> list[SafeString]:
    """Choosing a mask is most of the work, and links that differ only in their code can share one."""
    mask = segno.make_qr(links[0], error="m").mask
    return [qr_svg(link, mask) for link in links]


def qr_png(link: str) -> bytes:
    picture = BytesIO()
    segno.make_qr(link, error="m").save(picture, kind="png", scale=24)
    return picture.getvalue()

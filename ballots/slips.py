import segno
from django.utils.safestring import SafeString, mark_safe


def qr_svgs(links: list[str]) -> list[SafeString]:
    """Choosing a mask is most of the work, and links that differ only in their code can share one."""
    mask = segno.make_qr(links[0], error="m").mask
    pictures = (segno.make_qr(link, error="m", mask=mask) for link in links)
    return [mark_safe(qr.svg_inline(omitsize=True, light="white", svgclass="qr")) for qr in pictures]

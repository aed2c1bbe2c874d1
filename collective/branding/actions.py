import hashlib
import re

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from collective.accounts.permissions import require_administrator
from collective.branding import current
from collective.branding.colours import DEFAULT_ACCENT
from collective.errors import InputError, InvalidField
from collective.models import ONLY_ROW, Branding
from collective.operations.pictures import resize_in_turn

MAX_LOGO_KB = 200
_IMAGES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/webp": rb"RIFF....WEBP",
    "image/svg+xml": rb"(\xef\xbb\xbf)?\s*(<[?!].{0,2000}?)?<svg\s",
}


def set_branding(
    by: User,
    name: str,
    accent: str,
    privacy_url: str,
    logo: bytes | None = None,
    accessibility_contact: str = "",
) -> None:
    """A logo of None stays as it is, and an empty one removes it."""
    require_administrator(by)
    if not re.fullmatch(r"(#[0-9a-fA-F]{6})?", accent):
        raise InvalidField("accent", _("Give the colour as # and six digits or letters, such as #14508c."))
    if privacy_url and not privacy_url.lower().startswith(("https://", "http://")):
        raise InvalidField("privacy_url", _("Give an address that starts with https://."))
    fields: dict[str, str | bytes] = {
        "name": " ".join(name.split()),
        "accent": "" if accent.lower() == DEFAULT_ACCENT else accent.lower(),
        "privacy_url": privacy_url,
        "accessibility_contact": accessibility_contact.strip(),
    }
    if logo is not None:
        digest = hashlib.sha256(logo).hexdigest()[:16] if logo else ""
        fields |= {"logo": logo, "logo_type": _image_type(logo) if logo else "", "logo_digest": digest}
    Branding.objects.update_or_create(pk=ONLY_ROW, defaults=fields)
    current.refresh()


def _image_type(logo: bytes) -> str:
    if len(logo) > MAX_LOGO_KB * 1024:
        message = _(
            "This logo is larger than %(most)s KB. Every voter loads it, so please save a smaller one."
        )
        raise InvalidField("logo", message % {"most": MAX_LOGO_KB})
    for media_type, opening in _IMAGES.items():
        if re.match(opening, logo, re.DOTALL):
            if media_type != "image/svg+xml":
                _check_pixels(logo)
            return media_type
    raise InvalidField("logo", _("This is not a PNG, JPEG, WebP or SVG picture."))


def _check_pixels(logo: bytes) -> None:
    """It is served as it came, so every voter's browser must be able to read it."""
    try:
        resize_in_turn(logo)
    except InputError as error:
        raise InvalidField("logo", str(error)) from error

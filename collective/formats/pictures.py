"""A picture as a phone or a scanner saves it, turned into JPEGs that hold nothing but the pixels."""

from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageCms, ImageOps

from collective.errors import InputError
from collective.limits import MAX_PICTURE_BYTES, MAX_PICTURE_PIXELS
from collective.translation import gettext as _

# The longer side of each size, in pixels, largest first.
SIZES = {"large": 1600, "medium": 720, "small": 240}
_FORMATS = ["JPEG", "PNG", "WEBP", "AVIF", "HEIF", "GIF"]


class Resized(NamedTuple):
    width: int  # of the largest
    height: int
    jpegs: dict[str, bytes]


def check_picture_size(size: int) -> None:
    if size > MAX_PICTURE_BYTES:
        message = _("This picture is larger than %(most)s MB. Save a smaller copy, and send that.")
        raise InputError(message % {"most": MAX_PICTURE_BYTES >> 20})


def resize_picture(data: bytes) -> Resized:
    check_picture_size(len(data))
    try:
        picture = _upright(data)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError) as error:
        raise InputError(
            _("This is not a JPEG, PNG, WebP or HEIC picture, or it is damaged. Save it again as JPEG.")
        ) from error
    (width, height), jpegs = picture.size, {}
    for name, side in SIZES.items():
        picture.thumbnail((side, side))
        file = BytesIO()
        picture.save(file, "JPEG", quality=82, optimize=True, progressive=True)
        jpegs[name] = file.getvalue()
    return Resized(width, height, jpegs)


def _upright(data: bytes) -> Image.Image:
    from pillow_heif import register_heif_opener

    register_heif_opener()
    # Opening reads only the header, so a refusal costs nothing.
    picture: Image.Image = Image.open(BytesIO(data), formats=_FORMATS)
    if picture.width * picture.height > MAX_PICTURE_PIXELS:
        raise _too_many_pixels()
    if picture.mode == "I;16":
        picture = picture.point(lambda grey: grey / 256).convert("L")
    elif picture.mode in ("1", "P"):
        picture = picture.convert("RGBA")
    picture.thumbnail((SIZES["large"], SIZES["large"]))
    picture = ImageOps.exif_transpose(picture)
    if profile := picture.info.get("icc_profile"):
        # Phones use wider colours than a browser assumes of a file without a profile.
        with suppress(ImageCms.PyCMSError):
            mode, standard = "RGBA" if "A" in picture.mode else "RGB", ImageCms.createProfile("sRGB")
            picture = (
                ImageCms.profileToProfile(picture, BytesIO(profile), standard, outputMode=mode) or picture
            )
    # A new image has none of the old one's metadata, such as where it was taken.
    plain, picture = Image.new("RGB", picture.size, "white"), picture.convert("RGBA")
    plain.paste(picture, mask=picture)
    return plain


def _too_many_pixels() -> InputError:
    message = _("This picture has more than %(most)s million pixels. Save a smaller copy, and send that.")
    return InputError(message % {"most": MAX_PICTURE_PIXELS // 10**6})

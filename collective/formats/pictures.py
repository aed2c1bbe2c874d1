"""A picture as a phone or a scanner saves it, turned into JPEGs that hold nothing but the pixels."""

from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from PIL import ExifTags, Image, ImageChops, ImageCms, ImageOps

from collective.errors import InputError
from collective.limits import MAX_PICTURE_BYTES, MAX_PICTURE_PIXELS
from collective.translation import gettext as _

# The longer side of each size, in pixels, largest first.
SIZES = {"large": 1600, "medium": 720, "small": 240}
_FORMATS = ["JPEG", "PNG", "WEBP", "AVIF", "HEIF", "GIF"]
_WEBP_ANIMATED, _WEBP_ALPHA = 0x02, 0x10


class Resized(NamedTuple):
    width: int  # of the largest
    height: int
    jpegs: dict[str, bytes]


class Unreadable(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("This is not a JPEG, PNG, WebP or HEIC picture, or it is damaged. Save it again as JPEG.")
        )


class TooManyPixels(InputError):
    def __init__(self) -> None:
        message = _("This picture has more than %(most)s million pixels. Save a smaller copy, and send that.")
        super().__init__(message % {"most": MAX_PICTURE_PIXELS // 10**6})


class TooDemanding(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("This picture takes too much memory or time to read. Save a smaller copy, and send that.")
        )


def check_picture_size(size: int) -> None:
    if size > MAX_PICTURE_BYTES:
        message = _("This picture is larger than %(most)s MB. Save a smaller copy, and send that.")
        raise InputError(message % {"most": MAX_PICTURE_BYTES >> 20})


def resize_picture(data: bytes) -> Resized:
    """It can take over a gigabyte, so an upload goes through `collective.operations.pictures`."""
    check_picture_size(len(data))
    try:
        picture = _upright(data)
    except Image.DecompressionBombError:
        raise TooManyPixels from None
    except Exception as error:
        # The decoders keep to no list of errors, and some say only in words that memory ran out.
        raise (TooDemanding if "memory" in repr(error).lower() else Unreadable) from error
    (width, height), jpegs = picture.size, {}
    for name, side in SIZES.items():
        picture.thumbnail((side, side))
        file = BytesIO()
        picture.save(file, "JPEG", quality=82, optimize=True, progressive=True)
        jpegs[name] = file.getvalue()
    return Resized(width, height, jpegs)


def _upright(data: bytes) -> Image.Image:
    picture = _decoded(data)
    orientation, profile = _orientation(picture), picture.info.get("icc_profile")
    picture = _in_plain_mode(picture)
    picture.thumbnail((SIZES["large"], SIZES["large"]))
    # A new image has none of the old one's metadata, such as where it was taken.
    plain = Image.new("RGB", picture.size, "white")
    plain.paste(_in_srgb(picture, profile), mask=picture.getchannel("A") if "A" in picture.mode else None)
    plain.getexif()[ExifTags.Base.Orientation] = orientation
    return ImageOps.exif_transpose(plain)


def _decoded(data: bytes) -> Image.Image:
    """Of an animation, the first frame."""
    from pillow_heif import register_heif_opener

    register_heif_opener()
    if data[8:16] == b"WEBPVP8X" and data[20] & _WEBP_ANIMATED:
        # A frame may leave part of the canvas clear, which Pillow makes black unless this flag is set.
        data = data[:20] + bytes([data[20] | _WEBP_ALPHA]) + data[21:]
    # Opening reads only the header, so a refusal costs nothing.
    picture = Image.open(BytesIO(data), formats=_FORMATS)
    if picture.width * picture.height > MAX_PICTURE_PIXELS:
        raise Image.DecompressionBombError
    stored_as = picture.tile[0].args if picture.format == "PNG" else None
    picture.draft(None, (2 * SIZES["large"], 2 * SIZES["large"]))
    picture.load()
    # Pillow brings a PNG's pixels to 8 bits, but not its transparent colour.
    if (clear := picture.info.get("transparency")) is not None:
        if stored_as == "RGB;16B":
            picture.info["transparency"] = tuple(part >> 8 for part in clear)
        elif stored_as in ("L;2", "L;4"):
            picture.info["transparency"] = clear * (85 if stored_as == "L;2" else 17)
    return picture


def _orientation(picture: Image.Image) -> int:
    """Broken metadata does not spoil the pixels."""
    with suppress(Exception):
        return int(picture.getexif()[ExifTags.Base.Orientation])
    return 1


def _in_plain_mode(picture: Image.Image) -> Image.Image:
    """L, RGB or CMYK, with any transparency as a channel: resizing would blur a transparent colour."""
    if picture.mode == "I;16":
        wide, clear = picture.convert("I"), picture.info.get("transparency")
        grey = wide.point([level >> 8 for level in range(2**16)], "L")
        grey.putalpha(wide.point([255 * (level != clear) for level in range(2**16)], "L"))
        return grey
    mode = "L" if picture.mode in ("1", "L", "LA") else "CMYK" if picture.mode == "CMYK" else "RGB"
    # Even in the same mode this is a copy, which lets go of the decoder and its buffers.
    return picture.convert(mode + "A" * picture.has_transparency_data)


def _in_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    """Phones use wider colours than a browser assumes of a file without a profile."""
    colours = picture.convert(picture.mode.removesuffix("A"))
    # As in a browser, a profile that is damaged or is for other colours is ignored.
    with suppress(ImageCms.PyCMSError, OSError, ValueError):
        if profile:
            source = ImageCms.ImageCmsProfile(BytesIO(profile))
            if source.profile.xcolor_space == "GRAY" and _is_grey(colours):
                colours = colours.convert("L")
            standard = ImageCms.createProfile("sRGB")
            colours = ImageCms.profileToProfile(colours, source, standard, outputMode="RGB") or colours
    return colours.convert("RGB")


def _is_grey(picture: Image.Image) -> bool:
    """Some decoders give grey with transparency as RGBA."""
    return not ImageChops.difference(picture, picture.convert("L").convert(picture.mode)).getbbox()

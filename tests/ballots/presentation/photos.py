from io import BytesIO

from PIL import Image
from pillow_heif import register_heif_opener

RED, BLUE = (220, 30, 30), (30, 30, 220)


def photo(kind="JPEG", size=(400, 200), mode="RGB"):
    """Red on the left and blue on the right, from a phone that was held upright and knew where it was."""
    register_heif_opener()
    picture = Image.new("RGB", size, BLUE)
    picture.paste(RED, (0, 0, size[0] // 2, size[1]))
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Secret Phone"
    exif.get_ifd(0x8825)[2] = (48.0, 51.0, 24.0)
    file = BytesIO()
    picture.convert(mode, dither=Image.Dither.NONE).save(
        file, kind, exif=exif.tobytes(), comment="Secret garden"
    )
    return file.getvalue()

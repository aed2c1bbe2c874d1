import struct
import zlib
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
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


def send(client, url, data, description="A red and blue flag."):
    return client.post(url, {"picture": SimpleUploadedFile("IMG_0001", data), "description": description})


def png_claiming(width, height):
    file = BytesIO()
    Image.new("1", (1, 1)).save(file, "PNG")
    png = file.getvalue()
    header = b"IHDR" + struct.pack(">2I", width, height) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]

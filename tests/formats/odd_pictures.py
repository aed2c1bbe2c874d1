"""Files that Pillow reads but does not write, and colour profiles whose effect is plain to see."""

import struct
import zlib
from io import BytesIO

from PIL import ImageCms
from pillow_heif import register_heif_opener

_D50 = struct.pack(">3i", 63190, 65536, 54061)


def saved(picture, kind, **options):
    register_heif_opener()
    picture.save(file := BytesIO(), kind, **options)
    return file.getvalue()


def png(depth, colour_type, left, right, profile=None, **chunks):
    """16 by 16 pixels, with one pixel's samples for each half."""

    def chunk(name, body):
        return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))

    bits = "".join(f"{sample:0{depth}b}" for sample in [*left * 8, *right * 8])
    row = b"\0" + int(bits, 2).to_bytes(len(bits) // 8)
    parts = {"IHDR": struct.pack(">2I5B", 16, 16, depth, colour_type, 0, 0, 0)}
    parts |= {"iCCP": b"test\0\0" + zlib.compress(profile)} if profile else {}
    parts |= chunks | {"IDAT": zlib.compress(row * 16), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(name.encode(), body) for name, body in parts.items())


def exif(*entries):
    """Each entry is a tag, a type, a count and four bytes, whether or not they belong together."""
    table = b"".join(struct.pack(">2HI4s", *entry) for entry in entries)
    return b"Exif\0\0MM\0*\0\0\0\x08" + struct.pack(">H", len(entries)) + table + bytes(4)


def red_is_blue():
    standard = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return standard.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")


def linear_grey():
    """Under it, a third of white is 156 in sRGB."""
    return _profile(b"mntrGRAYXYZ ", b"kTRC", b"curv" + bytes(8))


def grey_inks():
    """Any full ink but black prints a middle grey, 119 in sRGB."""
    ramp, identity = bytes(range(256)), struct.pack(">9i", *(65536 * (cell % 4 == 0) for cell in range(9)))
    corners = bytes([255, 128, 128, 0, 128, 128, *[128, 128, 128, 0, 128, 128] * 7])
    table = b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) + identity + ramp * 4 + corners + ramp * 3
    return _profile(b"prtrCMYKLab ", b"A2B0", table)


def _profile(spaces, tag, body):
    header = struct.pack(">I4xI12s12x4s28x12s48x", 144 + len(body), 0x02100000, spaces, b"acsp", _D50)
    return header + struct.pack(">I4s2I", 1, tag, 144, len(body)) + body

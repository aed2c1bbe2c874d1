"""Whatever its mode or metadata, a picture keeps its colours."""

import struct
from io import BytesIO

import pytest
from PIL import Image

from collective.formats.pictures import resize_picture
from tests.formats.odd_pictures import exif, grey_inks, linear_grey, png, red_is_blue, saved

WHITE, RED, BLUE = (255, 255, 255), (255, 0, 0), (0, 0, 255)
TURNED = (0x0112, 3, 1, b"\0\x06")


def shown(data):
    return Image.open(BytesIO(resize_picture(data).jpegs["large"]))


def assert_halves(data, left, right):
    picture = shown(data)
    assert picture.getpixel((1, 1)) == pytest.approx(left, abs=12)
    assert picture.getpixel((picture.width - 2, 1)) == pytest.approx(right, abs=12)


def clear(*samples):
    return {"tRNS": struct.pack(f">{len(samples)}H", *samples)}


def half_red(size=(64, 64)):
    picture = Image.new("RGBA", size)
    picture.paste((*RED, 255), (size[0] // 2, 0, *size))
    return picture


@pytest.mark.parametrize("profiled", [False, True])
@pytest.mark.parametrize(
    ("depth", "colour_type", "left", "right", "chunks"),
    [
        (8, 2, [0, 90, 0], [255, 0, 0], clear(0, 90, 0)),
        (16, 2, [0, 0x5A00, 0], [65535, 0, 0], clear(0, 0x5A00, 0)),
        (8, 3, [0], [1], {"PLTE": bytes([0, 0, 0, *RED]), "tRNS": b"\0"}),
        (1, 3, [0], [1], {"PLTE": bytes([0, 0, 0, *RED]), "tRNS": b"\x01\xfe"}),
        (8, 6, [0, 0, 0, 0], [255, 0, 0, 255], {}),
        (16, 6, [0, 0, 0, 0], [65535, 0, 0, 65535], {}),
    ],
)
def test_a_coloured_png_with_a_clear_half(depth, colour_type, left, right, chunks, profiled):
    data = png(depth, colour_type, left, right, profiled and red_is_blue(), **chunks)
    assert_halves(data, WHITE, BLUE if profiled else RED)


@pytest.mark.parametrize("profiled", [False, True])
@pytest.mark.parametrize(
    ("depth", "colour_type", "left", "right", "chunks"),
    [
        (2, 0, [2], [1], clear(2)),
        (4, 0, [2], [5], clear(2)),
        (8, 0, [2], [85], clear(2)),
        (16, 0, [0x5500], [0x5555], clear(0x5500)),
        (16, 0, [65535], [0x5555], {}),
        (8, 4, [0, 0], [85, 255], {}),
        (16, 4, [0, 0], [0x5555, 65535], {}),
    ],
)
def test_a_grey_png_with_a_clear_half(depth, colour_type, left, right, chunks, profiled):
    data = png(depth, colour_type, left, right, profiled and linear_grey(), **chunks)
    assert_halves(data, WHITE, (156 if profiled else 85,) * 3)


@pytest.mark.parametrize("profiled", [False, True])
@pytest.mark.parametrize("kind", ["WEBP", "AVIF", "HEIF"])
def test_the_other_formats_with_a_clear_half(kind, profiled):
    data = saved(half_red(), kind, **{"icc_profile": red_is_blue()} if profiled else {})
    assert_halves(data, WHITE, BLUE if profiled else RED)


@pytest.mark.parametrize(
    ("profile", "colour"),
    [(None, RED), (grey_inks(), (119,) * 3), (linear_grey(), RED), (red_is_blue(), RED), (b"broken", RED)],
    ids=["none", "its own", "grey", "rgb", "broken"],
)
def test_a_cmyk_jpeg_follows_only_a_profile_for_inks(profile, colour):
    picture = Image.new("CMYK", (64, 64))
    picture.paste((0, 255, 255, 0), (32, 0, 64, 64))
    assert_halves(saved(picture, "JPEG", icc_profile=profile), WHITE, colour)


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP", "AVIF"])
def test_an_animation_shows_its_first_frame(kind):
    later = Image.new("RGBA", (64, 64), BLUE)
    assert_halves(saved(half_red(), kind, save_all=True, append_images=[later]), WHITE, RED)


def test_shrinking_leaves_no_fringe_of_the_transparent_colour():
    picture = Image.new("RGB", (3333, 40), "white")
    picture.paste((0, 0, 0), (0, 0, 1001, 40))
    assert shown(saved(picture, "PNG", transparency=(0, 0, 0))).convert("L").getextrema()[0] > 245


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize(
    "odd",
    [(0x011A, 2, 3, b"72"), (0x010F, 11, 1, b"?"), (0x8825, 2, 3, b"no"), (0x8769, 4, 1, b"\xff\xff")],
    ids=["resolution as text", "maker as a number", "place as text", "pointer to nowhere"],
)
def test_a_photo_is_turned_whatever_else_its_exif_holds(kind, odd):
    assert shown(saved(Image.new("RGB", (40, 20)), kind, exif=exif(TURNED, odd))).size == (20, 40)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("broken", [b"Exif\0\0junk", exif(TURNED)[:12], exif((0x0112, 2, 3, b"up"))])
def test_a_photo_whose_exif_cannot_be_read_is_taken_as_it_lies(kind, broken):
    assert shown(saved(Image.new("RGB", (40, 20)), kind, exif=broken)).size == (40, 20)

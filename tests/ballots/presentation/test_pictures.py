import re
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from PIL import Image

from ballots.models.picture import PictureFile, Use
from ballots.presentation.actions import set_picture, set_pins
from ballots.presentation.gallery import Gallery
from ballots.setup.actions import duplicate_consultation
from ballots.setup.jobs.actions import remove_job
from ballots.setup.lifecycle.actions import open_consultation
from collective.errors import InputError
from collective.formats.pictures import resize_picture
from collective.limits import MAX_PICTURE_BYTES
from tests import making
from tests.ballots.presentation.photos import BLUE, RED, photo, png_claiming, send


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("JPEG", "RGB"), ("JPEG", "CMYK"), ("PNG", "P"), ("PNG", "RGBA"), ("WEBP", "RGB"), ("HEIF", "RGB")],
)
def test_a_photo_is_turned_upright_and_loses_its_metadata(kind, mode):
    for jpeg in resize_picture(photo(kind, mode=mode)).jpegs.values():
        picture = Image.open(BytesIO(jpeg))
        assert picture.height == 2 * picture.width
        assert picture.getpixel((20, 20)) == pytest.approx(RED, abs=35)
        assert picture.getpixel((20, picture.height - 20)) == pytest.approx(BLUE, abs=35)
        assert not picture.getexif() and b"Secret" not in jpeg


@pytest.mark.slow
def test_a_large_photo_is_resized_and_a_clear_ground_becomes_white():
    resized = resize_picture(photo(size=(4000, 3000)))
    sizes = [Image.open(BytesIO(jpeg)).size for jpeg in resized.jpegs.values()]
    assert sizes == [(1200, 1600), (540, 720), (180, 240)]
    Image.new("RGBA", (8, 8)).save(clear := BytesIO(), "PNG")
    assert Image.open(BytesIO(resize_picture(clear.getvalue()).jpegs["small"])).getpixel((4, 4)) == (255,) * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (png_claiming(9000, 9000), "65 million pixels"),
        (png_claiming(60_000, 60_000), "65 million pixels"),
        (photo().ljust(MAX_PICTURE_BYTES + 1), "25 MB"),
        (photo()[:900], "damaged"),
        (photo("HEIF")[:300], "damaged"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>", "not a JPEG"),
    ],
    ids=["pixels", "bomb", "bytes", "cut jpeg", "cut heic", "svg"],
)
def test_a_refusal_names_its_cause_and_keeps_the_present_picture(draft, owner, owner_client, data, cause):
    set_picture(draft, owner, Use.COVER, None, photo(), "The old one.")
    page = send(owner_client, reverse("cover-picture", args=[draft.slug]), data, "What I typed.").text
    assert cause in page and "What I typed." in page
    assert Gallery(draft).cover.description == "The old one."


def test_a_picture_reaches_the_public_with_its_description_once_the_vote_opens(draft, owner, owner_client):
    stranger = type(owner_client)()
    send(owner_client, reverse("job-picture", args=[draft.slug, draft.jobs.first().pk]), photo(), '"><b>')
    url = draft.pictures.get().urls["medium"]
    assert (stranger.get(url).status_code, owner_client.get(url)["Cache-Control"][:7]) == (404, "private")
    open_consultation(draft, owner)
    [image] = re.findall(r'<img src="/pictures[^>]*>', stranger.get(draft.get_absolute_url()).text)
    assert url in image and 'alt="&quot;&gt;&lt;b&gt;"' in image and 'loading="lazy"' in image
    assert Image.open(BytesIO(stranger.get(url).content)).size == (200, 400)


def test_a_change_is_logged_and_leaves_no_old_pixels(opened, owner):
    job = opened.jobs.first()
    for _twice in range(2):
        set_picture(opened, owner, Use.JOB, job, photo(), "A tunnel.")
    assert PictureFile.objects.count() == 3
    assert opened.log.filter(action="picture-changed").count() == 2
    with pytest.raises(InputError, match="Say what the picture shows"):
        set_picture(opened, owner, Use.JOB, job, photo(), " ")
    with pytest.raises(PermissionDenied):
        set_picture(opened, making.member(opened, "clerk"), Use.JOB, job, photo(), "Mine.")


def test_pictures_and_pins_follow_their_items_through_a_removal_and_a_copy(draft, owner):
    tunnel, _bridge, park = draft.jobs.all()
    set_picture(draft, owner, Use.MAP, None, photo(), "The town.")
    set_picture(draft, owner, Use.JOB, park, photo(), "A park.")
    set_pins(draft, owner, {tunnel.pk: (1, 2), park.pk: (30, 40.5)})
    remove_job(tunnel, owner)
    copy = duplicate_consultation(draft, owner)
    gallery = Gallery(copy)
    assert [(pin.job.name, pin.across, pin.down) for pin in gallery.pins] == [("Park", 30, 40.5)]
    assert gallery.of_job[copy.jobs.get(name="Park").pk].description == "A park."
    assert PictureFile.objects.count() == 12

"""No upload takes the site's memory, or a voter's turn."""

import fcntl
import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse
from PIL import Image

from ballots.presentation.actions import read_picture
from collective.branding.actions import set_branding
from collective.errors import InputError
from tests import making
from tests.api.calling import Caller, at
from tests.ballots.presentation.photos import photo, png_claiming, send
from tests.formats.odd_pictures import exif, saved
from tests.results.revisions.works import under_way

pytestmark = [pytest.mark.one_database, pytest.mark.slow]


@contextmanager
def another_process_resizing(folder):
    held = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(held, fcntl.LOCK_EX)
        yield
    finally:
        os.close(held)


@pytest.fixture
def decoder_that(tmp_path, monkeypatch):
    """Has the process that resizes run this line in place of reading the picture."""

    def replace(line):
        script = f"import os, PIL.Image\ndef open(*_args, **_options):\n    {line}\nPIL.Image.open = open"
        (tmp_path / "sitecustomize.py").write_text(script)
        monkeypatch.syspath_prepend(tmp_path)

    return replace


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("bytes(1400 * 2**20)", "too much memory"),
        ("raise RuntimeError('Memory allocation error')", "too much memory"),
        ("os.kill(os.getpid(), 9)", "too much memory"),
        ("os.abort()", "damaged"),
    ],
)
def test_a_decoder_that_is_greedy_or_crashes_is_a_refusal(draft, owner_client, decoder_that, line, cause):
    decoder_that(line)
    assert cause in send(owner_client, reverse("cover-picture", args=[draft.slug]), photo()).text


def test_so_is_one_that_never_ends(decoder_that, monkeypatch):
    decoder_that("os.read(os.pipe()[0], 1)")
    monkeypatch.setattr("collective.formats.picture_process.MAX_SECONDS", 0.2)
    with pytest.raises(InputError, match="too much memory or time"):
        read_picture(photo())


def test_the_largest_webp_fits_into_the_memory_that_a_picture_gets():
    data = saved(
        Image.new("RGBA", (8000, 8000), (200, 0, 0, 128)), "WEBP", lossless=True, method=0, quality=0
    )
    assert read_picture(data)[:2] == (1600, 1600)


def test_pictures_wait_for_each_other_and_a_fifth_is_turned_away():
    with ThreadPoolExecutor(5) as threads, another_process_resizing(settings.DATA_DIR):
        sent = [threads.submit(read_picture, photo()) for _each in range(5)]
        first = next(as_completed(sent))
        assert "busy with other pictures" in str(first.exception())
        assert sum(one.done() for one in sent) == 1
    assert [one.result().width for one in sent if one is not first] == [200] * 4


def test_the_api_says_when_to_send_a_picture_again_and_takes_odd_exif(owner, monkeypatch):
    api, url = Caller(owner), at(under_way(owner), "progress/entries/")
    data = saved(
        Image.new("RGB", (40, 20)), "JPEG", exif=exif((0x0112, 3, 1, b"\0\x06"), (0x011A, 2, 3, b"72"))
    )
    report = {"job": 1, "event": "finished", "picture_description": "Done."}
    body = encode_multipart(BOUNDARY, report | {"picture": SimpleUploadedFile("a.jpg", data)})
    monkeypatch.setattr("collective.operations.pictures.PATIENCE", 0)
    with another_process_resizing(settings.DATA_DIR):
        answer = api("POST", url, body, content_type=MULTIPART_CONTENT)
    assert (answer.status_code, answer.json()["code"], answer["Retry-After"]) == (429, "throttled", "10")
    assert api("POST", url, body, content_type=MULTIPART_CONTENT).status_code == 201


@pytest.mark.parametrize(
    ("logo", "cause"), [(photo()[:900], "damaged"), (png_claiming(9000, 9000), "pixels")], ids=["cut", "vast"]
)
def test_a_logo_that_no_browser_could_show_is_refused(db, logo, cause):
    with pytest.raises(InputError, match=cause):
        set_branding(making.organizer(is_superuser=True), "", "", "", logo)

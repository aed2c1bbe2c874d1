"""Every release's data must open in this one. See remake_release.py."""

import json
import tomllib
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.urls import reverse

from ballots.models import Consultation
from collective.commands import verify
from collective.operations.backups import restore
from tests import making
from tests.operations.remake_release import RELEASES, unpacked_database
from tests.operations.servers import ROOT

each_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)


def test_the_migrations_match_the_models(db):
    output = StringIO()
    call_command("makemigrations", check=True, dry_run=True, stdout=output)
    assert output.getvalue() == "No changes detected\n"


def test_this_release_is_among_them():
    assert (RELEASES / tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]).is_dir()


@each_release
def test_its_bundle_verifies(release):
    assert {verify.main([str(bundle)]) for bundle in release.glob("*bundle.json")} == {0}


@each_release
def test_its_database_migrates_and_opens_with_the_same_digest(release, transactional_db, client, tmp_path):
    restore(unpacked_database(release.name, tmp_path))

    organizer = making.signed_in(User.objects.get())
    slugs = dict(Consultation.objects.exclude(title="Revised").values_list("state", "slug"))
    assert slugs.keys() == {"draft", "open", "closed", "published"}
    for consultation in Consultation.objects.all():
        for route in ("manage", "log", "voters", "imports", "team"):
            assert consultation.title in organizer.get(reverse(route, args=[consultation.slug])).text
    assert "Town of Example" in client.get(reverse("vote", args=[slugs["open"]])).text
    assert "Tunnel" in organizer.get(reverse("results", args=[slugs["closed"]])).text
    assert "Tunnel" in client.get(reverse("results", args=[slugs["published"]])).text

    served = tmp_path / "bundle.json"
    served.write_bytes(client.get(reverse("bundle", args=[slugs["published"]])).getvalue())
    digests = {json.loads(bundle.read_bytes())["digest"] for bundle in (served, release / "bundle.json")}
    assert len(digests) == 1
    assert verify.main([str(served)]) == 0

    for revised in Consultation.objects.filter(title="Revised"):
        for name, path in (("planned-bundle.json", ""), ("revision-bundle.json", "revisions/1/")):
            bundle = client.get(f"/c/{revised.slug}/results/{path}bundle.json").getvalue()
            assert json.loads(bundle)["digest"] == json.loads((release / name).read_bytes())["digest"]
        assert "finished" in client.get(reverse("progress", args=[revised.slug])).text
        assert client.get(revised.pictures.get().urls["small"]).status_code == 200

"""Writes what every later release must open, and what it must keep to.

    python -m tests.operations.remake_release

releases/ gets a backup and bundles. promised/ gets a backup of halls, the dates that both backups' results
had, and the manuals for programs. Run it before a release. The folders of a release that is out never change.
"""

import gzip
import io
import json
import os
import shutil
import tempfile
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

from tests.operations.servers import ROOT

RELEASES = Path(__file__).with_name("releases")
PROMISED = Path(__file__).with_name("promised")


def unpacked_database(release: str, folder: Path, name: str = "database") -> Path:
    """A copy of that release's backup, ready to be restored."""
    file, kept = folder / name, RELEASES if name == "database" else PROMISED
    file.write_bytes(gzip.decompress((kept / release / f"{name}.sqlite3.gz").read_bytes()))
    return file


def fill() -> str:
    """A consultation in each state, and each kind of ballot. Returns the slug of the published one."""
    from ballots.paper.actions import enter_paper_ballot
    from ballots.setup.lifecycle.actions import close_consultation
    from ballots.voters.codes.actions import create_codes
    from ballots.voters.email.actions import add_voters
    from collective.branding.actions import set_branding
    from results.counting.actions import publish_result
    from tests import making

    owner = making.organizer(is_superuser=True)
    set_branding(owner, "Town of Example", "#8b0000", "https://example.org/privacy")
    making.draft(owner, title="Draft")
    add_voters(making.opened(owner, title="Open", access="email"), owner, "resident@example.org")
    closed = making.opened(owner, title="Closed", kind="events", unit="hours", rule="max-T")
    making.vote(closed, [2, 3, 1])
    published = making.opened(owner, title="Published", access="codes", min_ranked=1, after={"Bridge": [1]})
    codes = create_codes(published, owner, 4).codes
    for order, code in zip([[1, 2, 3], [3, 1, 2], [3]], codes, strict=False):
        making.vote(published, order, code)
    enter_paper_ballot(published, owner, 1, [1, 3, 2])
    making.imported(published, owner, "Tunnel,Bridge,Park\n2,3,1\n1,2,2\n")
    for consultation in (closed, published):
        close_consultation(consultation, owner)
    making.run_worker()
    publish_result(published, owner)
    making.run_worker()
    return published.slug


def fill_plan() -> str:
    """A vote under a plan, with a picture, a translation, progress and a revision. Returns its slug."""
    from django.contrib.auth.models import User

    from ballots.presentation.actions import set_picture
    from ballots.setup.jobs.actions import change_job
    from tests.ballots.presentation.photos import photo
    from tests.results.revisions.works import revised, under_way

    owner = User.objects.get()
    town = under_way(owner, title="Revised")
    set_picture(town, owner, "cover", None, photo(), "A flag.")
    change_job(town.jobs.first(), owner, translations={"pl": {"name": "Tunel"}})
    revised(town, owner)
    return town.slug


def back_up(packed: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        call_command("backup", backup := Path(scratch) / "backup", stdout=io.StringIO())
        packed.write_bytes(gzip.compress(backup.read_bytes(), mtime=0))


def main() -> None:
    # A key from the environment stays out of the backup.
    os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "COLLECTIVE_SECRET_KEY": os.urandom(32).hex()}
    os.environ |= {"COLLECTIVE_ALLOWED_HOSTS": "testserver", "TEST_DATABASE_URL": ""}
    django.setup()
    from django.contrib.auth.models import User
    from django.test import Client

    from tests import making
    from tests.api.calling import Caller
    from tests.operations import halls

    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    release, promised = RELEASES / version, PROMISED / version
    for folder in (release, promised):
        folder.mkdir(exist_ok=True)

    call_command("migrate", verbosity=0)
    plain, planned = fill(), fill_plan()
    paths = {
        "bundle.json": f"/c/{plain}/results/bundle.json",
        "planned-bundle.json": f"/c/{planned}/results/bundle.json",
        "revision-bundle.json": f"/c/{planned}/results/revisions/1/bundle.json",
    }
    for name, path in paths.items():
        (release / name).write_bytes(Client(SERVER_NAME="localhost").get(path).getvalue())
    back_up(release / "database.sqlite3.gz")
    dates = {"database": halls.counted_dates(Caller(User.objects.get()))}

    call_command("flush", interactive=False)
    api = Caller(making.organizer())
    halls.fill_plain_halls(api)
    halls.fill_planned_halls(api)
    dates["halls"] = halls.counted_dates(api)
    back_up(promised / "halls.sqlite3.gz")
    (promised / "dates.json").write_text(json.dumps(dates) + "\n")
    for manual in ("api.md", "library.md"):
        shutil.copy(ROOT / "docs" / manual, promised)
    print(f"Wrote {release} and {promised}")


if __name__ == "__main__":
    main()

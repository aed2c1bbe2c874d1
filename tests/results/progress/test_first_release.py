import pytest
from django.contrib.auth.models import User

from ballots.models import Consultation
from collective.operations.backups import restore
from tests import making
from tests.ballots.pages import text_of, url
from tests.operations.remake_release import unpacked_database


@pytest.mark.slow
def test_what_the_first_release_published_can_be_followed(transactional_db, client, tmp_path):
    restore(unpacked_database("1.0.0", tmp_path))
    works, owner = Consultation.objects.get(state="published"), making.signed_in(User.objects.get())
    owner.post(url("record-item", works, 1), {"event": "finished"})
    assert "1 of 3 finished." in text_of(client.get(url("progress", works)))
    log = text_of(owner.get(url("log", works)))
    assert log.count(" · Owner") == 1 and f"{User.objects.get().first_name} Published the result." in log

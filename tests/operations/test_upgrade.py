"""A data folder as release 1.0.0 left it, in the middle of two votes. `known.json` is what its users hold."""

import json
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from django.contrib.auth.models import User
from django.core import mail

from ballots.models import Consultation, LogEntry
from ballots.voting.sealing import votes_to_seal
from collective.operations.backups import restore
from results.counting.actions import publish_result
from tests import making
from tests.operations.remake_release import unpacked_database
from tests.operations.servers import Visitor, filled_ballot

FOLDER = Path(__file__).with_name("data_folders") / "1.0.0"
KNOWN = json.loads((FOLDER / "known.json").read_text())


def test_its_votes_go_on_with_the_old_codes_keys_and_tokens(serve, tmp_path):
    with tarfile.open(FOLDER / "data.tar.gz") as archive:
        archive.extractall(tmp_path / "first", filter="data")
    url = serve(DATABASE_URL="", COLLECTIVE_SECRET_KEY="").url

    def api(path, body=None):
        headers = {"Authorization": f"Bearer {KNOWN['token']}", "Content-Type": "application/json"}
        request = Request(f"{url}/api/v1/consultations/{path}", body and json.dumps(body).encode(), headers)
        return json.load(build_opener(ProxyHandler({})).open(request))

    for vote, code in (("by_codes", "unused_code"), ("by_email", "emailed_code")):
        voter, path = Visitor(url), f"/c/{KNOWN[vote]}/vote/"
        assert voter.post(path, filled_ballot(voter, f"{path}?code={KNOWN[code]}", [2, 1, 3])).status == 302
    slug = KNOWN["by_codes"]
    assert api(f"{slug}/ballots/mine/", {"key": KNOWN["key"]})["order"] == [3, 1, 2]
    assert api(f"{slug}/ballots/", {"key": KNOWN["key"], "order": [1, 2, 3]})["replaced"]
    assert api(f"{slug}/codes/")["results"][0]["used"] == 2
    assert [api(f"{KNOWN[vote]}/")["turnout"] for vote in ("by_codes", "by_email")] == [2, 1]

    result = api(f"{KNOWN['published']}/result/")
    assert result["digest"] == KNOWN["digest"]
    for slot, released in zip(result["schedule"], KNOWN["schedule"], strict=True):
        assert slot == slot | released


def test_its_ended_votes_are_sealed_and_only_results_still_to_come_are_mailed(transactional_db, tmp_path):
    file = unpacked_database("1.0.0", tmp_path)
    with closing(sqlite3.connect(file)) as old:
        # Its closed and its published vote each get a voter whom a reminder had not reached.
        old.executescript(
            """
            UPDATE ballots_emailvoter SET due_at = NULL;
            CREATE TEMP VIEW ended AS
                SELECT * FROM ballots_consultation WHERE state IN ('closed', 'published');
            INSERT INTO ballots_mailinglist
                (id, consultation_id, salt, failed_reminders, problem, failures, due_at)
                SELECT id, id, 'salt', 0, '', 0, closes_at FROM ended;
            INSERT INTO ballots_credential (id, consultation_id, code_hash, used)
                SELECT printf('%032d', id), id, state, 0 FROM ended;
            INSERT INTO ballots_emailvoter
                (mailing_list_id, credential_id, address, delivery, problem, attempts, due_at)
                SELECT id, printf('%032d', id), state || '@example.org', 'sent', '', 0, closes_at FROM ended;
            INSERT INTO ballots_logentry (consultation_id, at, actor, action, details)
                SELECT id, closes_at, '', 'voters-reminded', '{"count": 1}' FROM ended;
            UPDATE ballots_consultation SET erase_after_days = 30000;
            """
        )
    restore(file)
    assert {consultation.title for consultation in votes_to_seal()} == {"Closed", "Published"}
    for _turn in range(2):
        making.run_worker()
    assert not votes_to_seal() and mail.outbox == []
    reminders = LogEntry.objects.filter(action="voters-reminded")
    assert dict(reminders.values_list("consultation__title", "details")) == {
        "Closed": {},
        "Published": {"count": 1},
    }
    publish_result(Consultation.objects.get(title="Closed"), User.objects.get())
    making.run_worker()
    assert [message.to for message in mail.outbox] == [["closed@example.org"]]

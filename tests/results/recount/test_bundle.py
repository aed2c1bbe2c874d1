import gzip
import json
import re

import pytest
from django.db.models.functions import Now

from ballots import keys, log
from ballots.imports.actions import remove_import
from ballots.models import Ballot, Role
from ballots.paper.actions import enter_paper_ballot
from ballots.setup.actions import edit_consultation
from collective.commands import verify
from results.counting.actions import publish_result
from results.counting.tally import tally
from results.models import Downloads, Piece, Result
from results.recount import files, packing, sending, tasks
from tests import making
from tests.api.calling import Caller, at
from tests.ballots.imports.files import IMPORTED
from tests.recount.making import bundle_of, counted, download, published
from tests.shared import ROOT

BALLOT_FILES = ["ballots-csv", "ballots-preflib", "ballots-pabulib"]
DOWNLOADS = ["bundle", *BALLOT_FILES, "schedule-ics", "schedule-csv", "schedule-xlsx"]


def test_it_holds_the_whole_count_and_passes_a_recount(owner, tmp_path):
    consultation = making.opened(owner, min_ranked=1, after={"Park": [2]})
    cast = [making.vote(consultation, order) for order in ([2, 3, 1], [2, [1, 3]], [2, 3, 1], [1])]
    first, tied, second, partial = (keys.tracker_for(consultation.pk, key) for key in cast)
    enter_paper_ballot(consultation, owner, 7654321, [1, 2, 3])
    making.imported(consultation, owner, IMPORTED)
    publish_result(counted(consultation, owner), owner)

    text = download("bundle", consultation).content
    bundle = json.loads(text)

    assert bundle["ballots"] == [
        {"order": [1], "count": 1, "trackers": [partial]},
        {"order": [1, 2, 3], "count": 1, "trackers": [Ballot.objects.get(sheet=7654321).tracker]},
        {"order": [2, [1, 3]], "count": 1, "trackers": [tied]},
        {"order": [2, 3, 1], "count": 3, "trackers": sorted([first, second])},
        {"order": [3, 2, 1], "count": 1, "trackers": []},
    ]
    assert bundle["turnout"] == {"online": 4, "paper": 1, "imported": 2}
    assert bundle["totals"] == {"head_to_head": [[0, 2, 2], [5, 0, 5], [4, 1, 0]]}
    # The two who put the tunnel first wait 6 weeks more for it, and one wanted the park 5 weeks sooner.
    assert bundle["result"] == {
        **{"order": [2, 3, 1], "ends": [5, 6, 26], "objective": "17", "bound": "17"},
        **{"status": "optimal", "tie_break_exact": True},
    }
    assert (bundle["lot"], bundle["prerequisites"], bundle["rule"]) == (consultation.lot, [[2, 3]], "sum-T")
    assert bundle["calendar"]["start"] == "2027-03-01T09:00"
    assert [entry["action"] for entry in bundle["log"]][-2:] == ["closed", "published"]
    assert not any(secret.encode() in text for secret in [*cast, "7654321", owner.email])
    (tmp_path / "bundle.json").write_bytes(text)
    assert verify.main([str(tmp_path / "bundle.json")]) == 0


def test_the_lines_in_the_manual_recompute_the_digest(owner, tmp_path, monkeypatch, capsys):
    consultation = published(owner, jobs={"Łąka “x”": 2, 'a\\"/b': 1, "🌳": 3}, rule="l2-T")
    (tmp_path / "bundle.json").write_bytes(download("bundle", consultation).content)
    manual = (ROOT / "docs/recount.md").read_text()
    monkeypatch.chdir(tmp_path)

    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})

    assert capsys.readouterr().out.strip() == bundle_of(consultation)["digest"]


def test_the_digest_outlasts_publication_edits_later_log_entries_and_the_stored_files(owner, owner_client):
    consultation = making.opened(owner)
    making.vote(consultation, [1, 2, 3])
    before = bundle_of(counted(consultation, owner), owner_client)
    publish_result(consultation, owner)
    edit_consultation(consultation, owner, title="A better title")
    log.record(consultation, None, "replan-tried")
    Downloads.objects.all().delete()

    after = bundle_of(consultation)

    assert after["digest"] == before["digest"]
    assert after["about"]["title"] == "A better title"
    assert after["log"][: len(before["log"])] == before["log"]
    assert after["log"][-1]["action"] == "replan-tried"


def test_undoing_an_import_gives_a_new_bundle(owner, owner_client, opened):
    making.vote(opened, [1, 2, 3])
    file = making.imported(opened, owner, IMPORTED)
    before = bundle_of(counted(opened, owner), owner_client)
    remove_import(file, owner, reason="Wrong file")
    opened.refresh_from_db()
    tally(opened.result.pk)

    after = bundle_of(opened, owner_client)

    assert (before["turnout"]["imported"], after["turnout"]["imported"]) == (2, 0)
    assert [ballot["order"] for ballot in after["ballots"]] == [[1, 2, 3]]
    assert after["digest"] != before["digest"]
    withdrawal = {"ballots": 2, "reason": "Wrong file", "earlier_order": before["result"]["order"]}
    told = Caller(owner).ok("GET", at(opened, "result/"))["record"]
    for record in (after["about"], told):
        assert [one | withdrawal for one in record["withdrawals"]] == record["withdrawals"] != []
        assert record["irregular_sheets"] == {"counted_as_written": 0, "spoilt": 0}
    assert after["log"][-1]["account"] == owner.pk


@pytest.mark.slow
def test_downloads_are_as_visible_as_the_result(owner, owner_client, opened):
    clerk = making.signed_in(making.member(opened, Role.CLERK))

    def statuses():
        visitors = (None, clerk, owner_client)
        return [{download(route, opened, visitor).status_code for route in DOWNLOADS} for visitor in visitors]

    making.vote(opened, [1, 2, 3])
    assert statuses() == [{404}, {404}, {404}]
    counted(opened, owner)
    assert statuses() == [{404}, {404}, {200}]
    assert all("private" in download(route, opened, owner_client)["Cache-Control"] for route in DOWNLOADS)
    publish_result(opened, owner)
    assert statuses() == [{200}, {200}, {200}]


# A release that moved these thresholds would change the digests of published results.
@pytest.mark.parametrize(
    ("most", "few", "totals"),
    [
        (24, 5, None),
        (26, 4, {"head_to_head": [[None, None], [None, None]]}),
        (25, 5, {"head_to_head": [[None, 25], [5, None]]}),
    ],
)
def test_totals_only_gives_no_ballot_and_no_total_of_a_small_group(owner, owner_client, most, few, totals):
    orders = [[1, 2]] * most + [[2, 1]] * few
    consultation = published(owner, orders, jobs={"Wall": 1, "Roof": 2}, ballots_public=False)

    bundle = bundle_of(consultation, owner_client)

    assert (bundle["ballots"], bundle["checksums"]["ballots"], bundle["totals"]) == (None, [], totals)
    assert not any(ballot.tracker in json.dumps(bundle) for ballot in Ballot.objects.all())
    assert {download(route, consultation, owner_client).status_code for route in BALLOT_FILES} == {404}


def test_totals_only_rounds_its_totals_but_keeps_those_of_the_first_release(owner):
    orders = [[1, 2]] * 27 + [[2, 1]] * 6
    consultation = published(owner, orders, jobs={"Wall": 1, "Roof": 2}, ballots_public=False)
    assert bundle_of(consultation)["totals"] == {"head_to_head": [[None, 25], [5, None]]}

    Downloads.objects.all().delete()
    Result.objects.update(frozen_parts={"jobs": consultation.result.frozen_parts["jobs"]})
    assert bundle_of(consultation)["totals"] == {"head_to_head": [[None, 27], [6, None]]}


@pytest.fixture
def large(owner, monkeypatch):
    monkeypatch.setattr(files, "FEW_BALLOTS", 2)
    monkeypatch.setattr(packing, "PIECE_BYTES", 300)
    monkeypatch.setattr(sending, "PIECE_BYTES", 300)
    monkeypatch.setattr(tasks, "write_downloads", files.write_downloads)
    return published(owner)


def test_only_the_worker_writes_a_large_bundle_and_a_dead_one_is_replaced(large):
    waiting = download("bundle", large)
    assert (waiting.status_code, waiting["Retry-After"], Piece.objects.count()) == (503, "30", 0)
    assert "still being written" in download("recount", large).text

    abandoned = Downloads.objects.create(result=large.result, lease_until=Now())
    abandoned.pieces.create(file="bundle", number=0, deflated=b"half")
    Downloads.objects.update(lease_until="2020-01-01T00:00Z")
    tasks.find_unwritten_downloads()

    assert sum(ballot["count"] for ballot in bundle_of(large)["ballots"]) == 5


def test_a_large_bundle_is_streamed_from_its_stored_pieces(large, monkeypatch):
    tasks.find_unwritten_downloads()
    monkeypatch.delattr(files, "_write")
    tasks.find_unwritten_downloads()

    plain, zipped = download("bundle", large), download("bundle", large, accept_encoding="br, gzip")

    assert plain.streaming and zipped["Content-Encoding"] == "gzip"
    text, stream = plain.getvalue(), zipped.getvalue()
    assert gzip.decompress(stream) == text
    assert (int(plain["Content-Length"]), int(zipped["Content-Length"])) == (len(text), len(stream))
    assert download("bundle", large, if_none_match=plain["ETag"]).status_code == 304
    log.record(large, None, "replan-tried")
    assert download("bundle", large, if_none_match=plain["ETag"]).status_code == 200


def test_a_result_whose_files_were_stored_by_an_earlier_release_gains_the_new_one(large):
    tasks.find_unwritten_downloads()
    downloads, kept = Downloads.objects.get(), set(Piece.objects.exclude(file="pabulib"))
    del downloads.files["pabulib"]
    downloads.save()
    assert [download(route, large).status_code for route in ("bundle", "ballots-pabulib")] == [200, 503]

    tasks.find_unwritten_downloads()

    assert b"num_votes;5" in download("ballots-pabulib", large).getvalue()
    assert set(Piece.objects.exclude(file="pabulib")) == kept
    assert not Downloads.objects.filter(files.INCOMPLETE).exists()


def test_one_address_cannot_pull_large_files_without_end(large, monkeypatch):
    monkeypatch.setattr(sending, "LARGE_DOWNLOADS_PER_IP", 2)
    tasks.find_unwritten_downloads()

    assert [download("bundle", large).status_code for _ in range(3)] == [200, 200, 429]


def test_correcting_a_name_keeps_the_digest_even_if_no_file_was_written_yet(owner):
    consultation = published(owner)
    before = bundle_of(consultation)
    Downloads.objects.all().delete()

    consultation.jobs.filter(number=1).update(name="Underpass", description="Corrected")

    assert bundle_of(consultation)["digest"] == before["digest"]

"""What someone with SQL, or with a copy of the data folder, finds once voting has ended."""

import random
import re
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from itertools import count, pairwise
from pathlib import Path
from types import SimpleNamespace
from uuid import UUID

import pytest
from django.core import mail
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.utils import timezone

from ballots import keys
from ballots.models import Consultation, Credential
from ballots.models.sealing import Compaction, Seal
from ballots.paper.actions import enter_paper_ballot
from ballots.setup.actions import delete_draft
from ballots.setup.lifecycle import actions as lifecycle
from ballots.voters.codes.actions import create_codes, strike_off_code
from ballots.voters.email import actions as email_voters
from ballots.voting import sealing
from ballots.voting.actions import cast_ballot, find_ballot
from collective.operations import backups
from tests import making
from tests.api.calling import Caller, at
from tests.ballots.pages import url
from tests.operations.databases import connected_to, install_as_released
from tests.operations.remake_release import unpacked_database
from tests.operations.servers import eventually

VOTERS = 60
ADDRESSES = [f"resident{number:02}@example.org" for number in range(VOTERS)]


class Vote:
    """A vote by email, with what an onlooker at the door would have noted."""

    def __init__(self, owner, **chosen):
        self.consultation = making.opened(owner, access="email", rule="psf-borda", **chosen)
        mail.outbox.clear()
        email_voters.add_voters(self.consultation, owner, "\n".join(ADDRESSES))
        making.run_worker()
        assert len(mail.outbox) == VOTERS
        self.codes = [message.body.partition("code=")[2].split()[0] for message in mail.outbox]
        random.Random(1).shuffle(self.codes)
        self.keys = [making.vote(self.consultation, [3, 1, 2], code) for code in self.codes]

    def arrivals(self):
        """For a column of each table, its values in the order of arrival."""
        number = self.consultation.pk
        return {
            ("ballots_ballot", "key_hash"): [keys.key_hash(number, key) for key in self.keys],
            ("ballots_credential", "code_hash"): [keys.code_hash(number, code) for code in self.codes],
        }


def column(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return [value for (value,) in cursor.fetchall()]


def files():
    main = Path(connection.settings_dict["NAME"])
    # Closing these files in this process would drop SQLite's locks on them, and upset later tests' workers.
    return subprocess.check_output(["cat", *main.parent.glob(f"{main.name}*")])


def orders_of(table, name):
    """Every order that the database can put the rows in, without being told one."""
    hidden = ["rowid"] if connection.vendor == "sqlite" else ["ctid", "xmin::text::int8", "xmax::text::int8"]
    yield "no order", column(f"SELECT {name} FROM {table}")
    for by in hidden:
        yield by, column(f"SELECT {name} FROM {table} ORDER BY {by}, {name}")
    if table != "ballots_throttle":
        yield "index", column(f"SELECT {name} FROM {table} ORDER BY consultation_id")
    if connection.vendor == "sqlite":
        content = files()
        for find in (content.find, content.rfind):
            yield "files", sorted(column(f"SELECT {name} FROM {table}"), key=lambda text: find(text.encode()))


def follows(order, arrival):
    """Whether neighbours stayed neighbours, forwards or backwards. By chance about two pairs do."""
    turn = {value: number for number, value in enumerate(arrival)}
    turns = [turn[value] for value in order if value in turn]
    assert len(turns) == len(arrival)
    steps = [later - earlier for earlier, later in pairwise(turns)]
    # A page that is filled from its end, and then split, keeps the direction if not the neighbours.
    rising = sum(step > 0 for step in steps) / len(steps)
    return sum(abs(step) == 1 for step in steps) > 13 or not 0.25 < rising < 0.75


def traces(arrivals):
    return [
        (table, how)
        for (table, name), arrival in arrivals.items()
        for how, order in orders_of(table, name)
        if follows(order, arrival)
    ]


def ties():
    """Ballots that some row of a voter's can be joined to, by the transaction that wrote it."""
    if connection.vendor == "sqlite":
        return 0
    stamps = " UNION ALL ".join(
        f"SELECT {stamp}::text AS stamp FROM ballots_{table}"
        for table in ("credential", "emailvoter", "throttle", "logentry")
        for stamp in ("xmin", "xmax")
    )
    return column(f"SELECT count(*) FROM ballots_ballot WHERE xmin::text IN ({stamps})")[0]


def end_by_hand(consultation, owner):
    lifecycle.close_consultation(consultation, owner)


def end_by_the_clock(consultation, owner):
    Consultation.objects.filter(pk=consultation.pk).update(closes_at=timezone.now())
    making.run_worker()


def end_and_wait_for_paper(consultation, owner):
    Consultation.objects.filter(pk=consultation.pk).update(takes_paper=True)
    lifecycle.end_voting(consultation, owner)


def end_as_an_earlier_release_did(consultation, owner):
    Consultation.objects.filter(pk=consultation.pk).update(state="closed", closes_at=timezone.now())


@pytest.mark.parametrize(
    "end", [end_by_hand, end_by_the_clock, end_and_wait_for_paper, end_as_an_earlier_release_did]
)
def test_no_order_of_arrival_and_no_tie_is_left(owner, end):
    vote, other = Vote(owner), making.opened(owner)
    others_key = making.vote(other, [1, 2, 3])
    before = sorted(vote.consultation.ballots.values_list("id", "places", "key_hash", "tracker"))
    assert traces(vote.arrivals()) and (ties() or connection.vendor == "sqlite")

    end(vote.consultation, owner)
    making.run_worker()
    assert (traces(vote.arrivals()), ties()) == ([], 0)
    assert sorted(vote.consultation.ballots.values_list("id", "places", "key_hash", "tracker")) == before
    assert email_voters.voters_of(vote.consultation).filter(credential__used=True).count() == VOTERS
    assert cast_ballot(other, others_key, [3, 2, 1], "127.0.0.1").replaced


def test_a_slow_machine_gives_these_tests_the_same_vote(owner, monkeypatch):
    seconds = count(step=5)
    monkeypatch.setattr("ballots.voters.email.mailing.time", SimpleNamespace(monotonic=lambda: next(seconds)))
    assert Vote(owner).consultation.credentials.filter(used=True).count() == VOTERS


def test_the_team_sees_whether_a_vote_is_sealed(owner, owner_client, monkeypatch):
    consultation = making.opened(owner, rule="psf-borda", takes_paper=True)

    def told():
        badge = re.search(r'id="seal"><span[^>]*>(.*?)<', owner_client.get(url("manage", consultation)).text)
        return badge and badge[1], Caller(owner).ok("GET", at(consultation))["sealed"]

    assert told() == (None, False)
    lifecycle.end_voting(consultation, owner)
    assert told() == ("Not sealed yet", False)
    with monkeypatch.context() as patched:
        patched.setattr(sealing, "compact", lambda *_arguments: False)
        making.run_worker()
    assert Seal.objects.get().sealed_in and told() == ("Not sealed yet", False)
    making.run_worker()
    sealing.forget_deleted_rows()
    assert told() == ("Sealed", True)
    Consultation.objects.update(state="closed")
    assert told() == ("Not sealed yet", False)
    making.run_worker()
    assert told() == ("Sealed", True)
    assert Caller().ok("GET", at(consultation))["sealed"] is None


def test_no_network_is_tied_to_a_ballot(owner):
    consultation, networks = making.opened(owner, rule="psf-borda"), []
    for number in range(VOTERS):
        cast_ballot(consultation, keys.new_key(), [1, 2, 3], f"192.0.2.{number}")
        networks += set(column('SELECT "key" FROM ballots_throttle')) - set(networks)
    arrivals = {("ballots_throttle", "key"): networks}
    assert traces(arrivals)
    lifecycle.close_consultation(consultation, owner)
    making.run_worker()
    assert (traces(arrivals), ties()) == ([], 0)


def test_a_reminder_leaves_no_sign_of_who_had_voted_by_then(owner):
    vote = Vote(owner)
    voters = email_voters.voters_of(vote.consultation)
    # As release 1.0.0 left those whom a reminder had not reached.
    voters.filter(address__in=ADDRESSES[::3]).update(due_at=timezone.now() + timedelta(hours=1), refusals=2)
    voters.filter(address__in=ADDRESSES[1::3]).update(due_at=None)
    lifecycle.close_consultation(vote.consultation, owner)
    making.run_worker()
    assert set(voters.values_list("due_at", "refusals")) == {(None, 0)}
    assert column("SELECT address FROM ballots_emailvoter") == ADDRESSES
    if connection.vendor == "postgresql":
        assert len(set(column("SELECT xmin::text || ' ' || xmax::text FROM ballots_emailvoter"))) == 1


def test_sheets_entered_after_voting_are_parted_from_their_codes_when_the_count_starts(owner):
    consultation = making.opened(owner, access="codes", rule="psf-borda", takes_paper=True)
    codes = create_codes(consultation, owner, VOTERS).codes
    lifecycle.end_voting(consultation, owner)
    making.run_worker()
    for sheet, code in enumerate(codes, 1):
        strike_off_code(consultation, owner, code, "127.0.0.1")
        enter_paper_ballot(consultation, owner, sheet, [1, 2, 3])
    arrivals = {
        ("ballots_ballot", "key_hash"): column("SELECT key_hash FROM ballots_ballot ORDER BY sheet"),
        ("ballots_credential", "code_hash"): [keys.code_hash(consultation.pk, code) for code in codes],
    }
    lifecycle.start_counting(consultation, owner)
    making.run_worker()
    assert (traces(arrivals), ties()) == ([], 0)


@pytest.mark.parametrize(
    "dies_at", ["INSERT INTO ballots_ballot", "DELETE FROM ballots_credential", "VACUUM"]
)
def test_a_crash_half_way_loses_nothing_and_the_work_is_finished_later(owner, monkeypatch, dies_at):
    monkeypatch.setattr(sealing, "ROWS_AT_ONCE", 25)
    vote, seen = Vote(owner), []

    def die(execute, sql, *rest):
        seen.extend([sql] * sql.startswith(dies_at))
        if len(seen) == (1 if dies_at == "VACUUM" else 2):
            seen.append("dead")
            raise KeyboardInterrupt
        return execute(sql, *rest)

    lifecycle.close_consultation(vote.consultation, owner)
    with connection.execute_wrapper(die), pytest.raises(KeyboardInterrupt):
        making.run_worker()
    assert all(find_ballot(vote.consultation, key) for key in vote.keys)
    assert Credential.objects.filter(used=True).count() == VOTERS
    for work in (Seal, Compaction):
        work.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
    making.run_worker()
    assert (traces(vote.arrivals()), ties()) == ([], 0)
    assert not sealing.votes_to_seal() and not Compaction.objects.exists()


def test_a_power_cut_while_rows_are_deleted_and_not_yet_put_back_loses_none(start, owner, tmp_path):
    vote, gate = Vote(owner), tmp_path / "ballots_credential"
    end_and_wait_for_paper(vote.consultation, owner)
    gate.touch()
    worker = start("worker", LEASE_SECONDS="2")
    eventually(gate.read_text, "the codes are deleted")
    worker.kill()
    gate.unlink()
    assert all(find_ballot(vote.consultation, key) for key in vote.keys)
    assert Credential.objects.filter(used=True).count() == VOTERS

    worker = start("worker")
    eventually(Seal.objects.exclude(sealed_in="").exists, "the next worker has sealed the vote")
    eventually(lambda: not Compaction.objects.exists(), "the files are compacted")
    worker.kill()
    assert (traces(vote.arrivals()), ties()) == ([], 0)


def test_a_clerk_who_works_while_the_rows_are_moved_misses_none(owner):
    consultation = making.opened(owner, access="codes", takes_paper=True)
    codes = create_codes(consultation, owner, 30).codes
    lifecycle.end_voting(consultation, owner)

    def strike_off_all():
        with closing(connection):
            for code in codes:
                strike_off_code(Consultation.objects.get(), owner, code, "127.0.0.1")

    with ThreadPoolExecutor() as pool:
        clerk = pool.submit(strike_off_all)
        while not clerk.done():
            Seal.objects.all().delete()
            sealing.seal(consultation)
        clerk.result()
    assert Credential.objects.filter(used=True).count() == 30


def analyze():
    """As PostgreSQL's autovacuum does whenever a table has changed enough."""
    connection.cursor().execute("ANALYZE")


def statistics():
    if connection.vendor == "sqlite":
        return ""
    return str(column("SELECT CAST(s AS text) FROM pg_stats s WHERE schemaname = 'public'"))


def addresses_in_the_database():
    if connection.vendor == "postgresql":
        content = f"{column('SELECT address FROM ballots_emailvoter')} {statistics()}"
        return [address for address in ADDRESSES if address in content]
    content = files()
    return [address for address in ADDRESSES if address.encode() in content]


def test_erased_addresses_are_gone_from_the_files_at_once(owner):
    vote = Vote(owner)
    salt = vote.consultation.mailing_list.salt
    lifecycle.close_consultation(vote.consultation, owner)
    making.run_worker()
    email_voters.voters_of(vote.consultation).update(problem=F("address"))
    analyze()
    first = email_voters.voters_of(vote.consultation).get(address=ADDRESSES[0])
    email_voters.remove_voter(vote.consultation, owner, first.pk)
    making.run_worker()
    assert addresses_in_the_database() == ADDRESSES[1:]
    email_voters.erase_addresses(vote.consultation, owner)
    assert addresses_in_the_database() == []
    assert connection.vendor == "postgresql" or salt.encode() not in files()


@pytest.mark.parametrize("drop", [email_voters.clear_voters, delete_draft])
def test_so_are_those_of_a_draft(owner, drop):
    draft = making.draft(owner, access="email")
    email_voters.add_voters(draft, owner, "\n".join(ADDRESSES))
    analyze()
    drop(draft, owner)
    making.run_worker()
    assert addresses_in_the_database() == []


def test_an_upgrade_drops_the_samples_of_addresses_that_were_erased_before(
    empty_database_url, owner, tmp_path
):
    install_as_released(unpacked_database("1.1.0", tmp_path), empty_database_url)
    with connected_to(empty_database_url), connection.cursor() as cursor:
        for number, address in enumerate(ADDRESSES):
            cursor.execute(
                "INSERT INTO ballots_credential (id, consultation_id, code_hash, used) "
                "SELECT %s, consultation_id, %s, false FROM ballots_mailinglist",
                [f"{number:032}", str(number)],
            )
            cursor.execute(
                "INSERT INTO ballots_emailvoter "
                "(mailing_list_id, credential_id, address, delivery, problem, refusals) "
                "SELECT id, %s, %s, 'sent', '', 0 FROM ballots_mailinglist",
                [f"{number:032}", address],
            )
        analyze()
        cursor.execute("DELETE FROM ballots_emailvoter")
        assert (ADDRESSES[7] in statistics()) == (connection.vendor == "postgresql")
        call_command("migrate", verbosity=0)
        assert not any(address in statistics() for address in ADDRESSES)


def test_no_sample_from_the_middle_of_a_vote_outlasts_it(owner):
    consultation = making.opened(owner, rule="psf-borda")
    for voter in range(VOTERS):
        making.vote(consultation, [1, 2, 3])
        if voter == VOTERS // 2:
            analyze()
    lifecycle.close_consultation(consultation, owner)
    making.run_worker()
    sampled = statistics()
    assert (
        len({tracker in sampled for tracker in consultation.ballots.values_list("tracker", flat=True)}) == 1
    )


def test_a_reader_of_the_old_rows_only_puts_their_removal_off(owner):
    draft = making.draft(owner, access="email")
    email_voters.add_voters(draft, owner, "\n".join(ADDRESSES))
    with closing(connection.copy()) as reader:
        reader.cursor().execute("BEGIN").execute("SELECT * FROM ballots_emailvoter").fetchall()
        email_voters.clear_voters(draft, owner)
        sealing.compact_if_asked(patience=0)
    making.run_worker()
    assert addresses_in_the_database() == []


def test_a_backup_shows_no_order_even_before_the_worker_has_come(owner, tmp_path):
    vote = Vote(owner)
    lifecycle.close_consultation(vote.consultation, owner)
    backups.back_up(tmp_path / "backup")
    content = (tmp_path / "backup").read_bytes()
    with closing(sqlite3.connect(tmp_path / "backup")) as file:
        for (table, name), arrival in vote.arrivals().items():
            assert not follows([value for (value,) in file.execute(f"SELECT {name} FROM {table}")], arrival)
            assert not follows(sorted(arrival, key=lambda text: content.find(text.encode())), arrival)
        assert {UUID(id_).version for (id_,) in file.execute("SELECT id FROM ballots_ballot")} == {4}

import json
from datetime import date, datetime, time, timedelta
from random import Random

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from ballots.models import Consultation, Role
from ballots.setup.jobs.actions import change_job
from ballots.setup.lifecycle import readiness
from collective.errors import InputError
from collective.operations.backups import restore
from results.counting import tally
from results.demo.creating import create_demo
from results.in_force import schedule_in_force, schedule_of
from results.models import Downloads, Revision
from results.progress.actions import record_progress
from results.revisions import actions
from tests import making
from tests.operations.remake_release import RELEASES, unpacked_database
from tests.recount.making import bundle_of, download, published, verified
from tests.results.exports.reading import csv_rows, events_of
from tests.results.revisions.brute_force import best_schedules, what_is_left
from tests.results.revisions.works import ORDERS, START, fetch, revised, town, tried, under_way

# In `under_way` on 1 July: 900 came in and 400 is spent, and the tunnel needs four more months.
LEFT = {1: 4, 2: 4, 4: 3, 5: 5}
LIMITS = {"crews": 2, "fixed": {1: 0}, "prices": {2: 200, 4: 150, 5: 400}, "funds": [(0, 500), (6, 900)]}


def starts(revision):
    return {entry.job.number: entry.start for entry in schedule_of(revision).entries if entry.position}


def test_a_replan_strikes_what_is_over_and_starts_from_the_money_in_hand(owner):
    consultation = under_way(owner)

    revision = tried(consultation, owner)

    left = what_is_left(ORDERS, consultation.lot, LEFT, **LIMITS)
    least, best = best_schedules(left)
    assert (revision.objective, revision.voters, revision.in_hand) == (least, len(left.ballots), 500)
    assert starts(revision) in best and len(left.ballots) == len(ORDERS) - 1
    assert (revision.status, revision.verdict) == ("optimal", "confirmed")
    assert schedule_in_force(consultation.result).revision is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_revision_equals_a_brute_force_on_what_is_left(owner, seed):
    chance, numbers = Random(seed), list(range(1, 7))
    orders = [chance.sample(numbers, chance.choice([1, 2, 4, 6])) for _ in range(9)]
    consultation = town(owner, orders)
    struck, running, *waiting = chance.sample(numbers, 6)
    record_progress(consultation, owner, job=struck, event=chance.choice(["finished", "cancelled"]), on=START)
    record_progress(consultation, owner, job=running, event="started", on=START)
    durations = {job: chance.randint(1, 6) for job in (running, *waiting)}
    prices, crews, in_hand = (
        {job: chance.randint(0, 400) for job in waiting},
        chance.randint(1, 3),
        chance.randint(0, 600),
    )
    jobs = {
        job: {"duration": durations[job]} | ({"price": prices[job]} if job in prices else {})
        for job in durations
    }
    jobs[waiting[0]]["not_before"], jobs[waiting[1]]["must_end_by"] = date(2024, 10, 1), date(2025, 6, 30)

    revision = tried(consultation, owner, crews=crews, budget=500, in_hand=in_hand, jobs=jobs)

    limits = {"fixed": {running: 0}, "earliest": {waiting[0]: 3}, "deadlines": {waiting[1]: 12}}
    funds = [(0, in_hand), *((6 + 12 * year, 500) for year in range(4))]
    least, best = best_schedules(
        what_is_left(orders, consultation.lot, durations, crews=crews, prices=prices, funds=funds, **limits)
    )
    assert revision.objective == least and starts(revision) in best


def test_a_job_still_waits_for_what_its_cancelled_prerequisite_waited_for(owner):
    jobs, after = {"Main": 5, "Road": 2, "Trees": 1}, {"Road": [1], "Trees": [2]}
    consultation = published(owner, [[1, 2, 3]], jobs, after=after, crews=2, start_date=START)
    record_progress(consultation, owner, job=2, event="cancelled")

    assert starts(tried(consultation, owner)) == {1: 0, 3: 5}


def test_a_delayed_item_that_has_not_started_waits_until_it_can(owner):
    consultation = town(owner)
    record_progress(consultation, owner, job=3, event="delayed", on=START, expected_end=date(2025, 2, 28))

    assert schedule_of(tried(consultation, owner)).by_number[3].starts >= date(2025, 1, 1)


def test_the_calendar_keeps_its_address_and_ids_while_the_result_stays_as_it_was(owner):
    consultation = under_way(owner)
    before = {event["uid"]: event for event in events_of(consultation)}
    digest, table = bundle_of(consultation)["digest"], csv_rows(consultation)

    revision = revised(consultation, owner)

    after = {str(event["summary"]): event for event in events_of(consultation)}
    assert {event["uid"] for event in after.values()} == before.keys()
    assert {event["sequence"] for event in after.values()} == {1}
    assert (after["Park"].start, after["Park"].end) == (date(2024, 1, 8), date(2024, 3, 16))
    assert (after["Tunnel"].start, after["Tunnel"].end) == (date(2024, 2, 1), date(2024, 11, 1))
    assert after["Lights"]["status"] == "CANCELLED"
    assert min(after[name].start for name in ("Bridge", "Roof", "Pool")) == START
    assert (bundle_of(consultation)["digest"], csv_rows(consultation)) == (digest, table)
    assert '"Tunnel",4,1,"2024-02-01","2024-10-31","","Crew' in fetch("revision-csv", revision).text
    assert fetch("revision-xlsx", revision).content.startswith(b"PK")


def test_a_second_revision_carries_on_from_the_first_which_stays_readable(owner):
    consultation = under_way(owner)
    first = revised(consultation, owner, crews=3, in_hand=450, jobs={5: {"duration": 9}, 2: {"price": 250}})
    kept = json.loads(fetch("revision-bundle", first).content)["digest"]
    record_progress(consultation, owner, job=2, event="started", on=date(2024, 12, 1))
    record_progress(consultation, owner, job=1, event="finished", on=date(2024, 11, 20))
    consultation.jobs.update(description="Corrected")

    second = revised(consultation, owner, start=date(2025, 2, 1))

    assert (second.number, second.crews, second.in_hand) == (2, 3, 450 + 900 - 250)
    assert {
        entry.job.name: entry.job.duration for entry in schedule_of(second).entries if entry.position
    } == {
        "Bridge": 2,
        "Roof": 3,
        "Pool": 9,
    }
    assert json.loads(fetch("revision-bundle", first).content)["digest"] == kept
    assert "A later revision has replaced this one" in fetch("revision", first).text
    assert "Duration: 9 months, instead of 5 months." in fetch("revision", first).text
    assert "instead of 5 months" not in fetch("revision", second).text


def test_the_councils_order_is_marked_and_shown_with_what_it_costs(owner):
    consultation = under_way(owner)
    revision = revised(consultation, owner, council_order=[5, 4, 2])

    left = what_is_left(ORDERS, consultation.lot, LEFT, **LIMITS)
    least, _best = best_schedules(left)
    wanted = left.placed([5, 4, 2])
    averages = [f"{total / len(left.ballots) / 4:.1f}" for total in (left.objective("sum-T", wanted), least)]
    assert starts(revision) == wanted
    assert [revision.cost["average_delay"], revision.cost["rules_average_delay"]] == averages
    page = fetch("revision", revision).text
    assert "The council’s decision" in page and f"an item ends {averages[0]} months later" in page
    assert consultation.log.last().action == "council-order-published"


REFUSED = [
    ({"jobs": {5: {"must_end_by": date(2024, 10, 31)}}}, "“Pool” takes 5 months and must end by 31 Oct 2024"),
    ({"jobs": {5: {"must_end_by": date(2024, 5, 31)}}}, "“Pool” cannot end by 31 May 2024"),
    ({"jobs": {1: {"must_end_by": date(2024, 8, 31)}}}, "“Tunnel” takes 4 months and must end by"),
    ({"jobs": {2: {"duration": 0}}}, "“Bridge”: A duration must be"),
    ({"jobs": {7: {"duration": 2}}}, "no item can be added"),
    ({"jobs": {3: {"duration": 2}}}, "Item 3 is not part of the work that is left"),
    ({"start": date(2024, 3, 1)}, "reported as late as 15 Mar 2024"),
    ({"start": date(2024, 12, 1)}, "“Tunnel”: It was expected to end on 31 Oct 2024"),
    ({"start": date(9999, 1, 1)}, "between the years"),
    ({"crews": 21}, "from 1 to 20"),
    ({"budget": None, "in_hand": 5}, "only with a budget"),
    ({"in_hand": -1}, "how much money is in hand"),
    ({"council_order": [5, 4]}, "name each of these items once: 2, 4, 5"),
    (
        {"council_order": [5, 4, 2], "jobs": {2: {"must_end_by": date(2024, 12, 31)}}},
        "In this order “Bridge” would end on",
    ),
]


def test_bad_terms_get_a_clear_message_and_leave_nothing_behind(owner):
    consultation = under_way(owner)
    entries = consultation.log.count()
    for changes, message in REFUSED:
        with pytest.raises(InputError, match=message):
            tried(consultation, owner, **changes)
    record_progress(consultation, owner, job=2, event="started", on=START)
    with pytest.raises(InputError, match="2 items are under way"):
        tried(consultation, owner, crews=1)
    assert (Revision.objects.count(), consultation.log.count()) == (0, entries + 1)


def test_a_clash_that_only_the_worker_finds_is_put_in_the_same_words(owner, monkeypatch):
    consultation = under_way(owner)
    monkeypatch.setattr(readiness, "quick_order", lambda *question: None)

    revision = tried(consultation, owner, jobs={5: {"must_end_by": date(2024, 10, 31)}})

    with pytest.raises(InputError, match="“Pool” takes 5 months and must end by 31 Oct 2024"):
        actions.publish_revision(revision, owner, "Why not")


def test_a_rule_that_cannot_work_under_the_new_terms_says_so(owner):
    consultation = published(owner, rule="sum-D", start_date=START)
    assert tried(consultation, owner, jobs={1: {"duration": 2}}).is_ready
    with pytest.raises(InputError, match="works only with one crew"):
        tried(consultation, owner, crews=2)


def test_when_no_ballot_is_left_it_says_so(owner):
    consultation = under_way(owner, [[3], [6, 3]])
    assert "No ballot ranks any of the items" in tried(consultation, owner).stage_in_words


@pytest.mark.slow
def test_only_an_owner_publishes_a_finished_fresh_try_with_a_reason(owner):
    consultation = under_way(owner)
    editor, waiting = (
        making.member(consultation, Role.EDITOR),
        actions.replan(consultation, owner, start=START),
    )
    with pytest.raises(InputError, match="has not been worked out"):
        actions.publish_revision(waiting, owner, "Early")
    with pytest.raises(InputError, match="Another plan is being worked out"):
        tried(consultation, owner)
    making.run_worker()
    other = tried(consultation, owner, crews=3)
    with pytest.raises(PermissionDenied):
        actions.replan(consultation, editor)
    with pytest.raises(PermissionDenied):
        actions.publish_revision(waiting, editor, "Mine")
    with pytest.raises(InputError, match="Tell residents why"):
        actions.publish_revision(waiting, owner, " ")
    actions.publish_revision(waiting, owner, "Late")
    with pytest.raises(InputError, match="already published"):
        actions.publish_revision(waiting, owner, "Twice")
    with pytest.raises(InputError, match="Plan again"):
        actions.publish_revision(other, owner, "Overtaken by a revision")
    latest = tried(consultation, owner)
    record_progress(consultation, owner, job=5, event="cancelled")
    with pytest.raises(InputError, match="Plan again"):
        actions.publish_revision(latest, owner, "Overtaken by events")


def test_totals_only_withholds_as_much_and_limits_the_tries(
    owner, owner_client, monkeypatch, tmp_path, capsys
):
    monkeypatch.setattr(actions, "MAX_SECRET_TRIES", 2)
    consultation = under_way(owner, [[2, 4, 5]] * 23 + [[5, 4, 2]] * 8 + [[3]], ballots_public=False)
    revision = revised(consultation, owner, council_order=[5, 4, 2])

    bundle = json.loads(fetch("revision-bundle", revision).content)
    assert (bundle["original"]["ballots"], bundle["revision"]["voters"], bundle["result"]["objective"]) == (
        None,
    ) * 3
    assert (revision.cost["worse_off"], revision.cost["better_off"]) == (20, 5)
    assert "31 of 32" not in fetch("revision", revision).text
    assert verified(bundle, tmp_path, capsys)[0] == 3
    record_progress(consultation, owner, job=5, event="cancelled")
    assert "1 try is left" in download("replan", consultation, owner_client).text
    tried(consultation, owner)
    with pytest.raises(InputError, match="All 2 tries have been used"):
        tried(consultation, owner)


def test_totals_only_gives_no_cost_once_few_ballots_are_left(owner):
    consultation = under_way(owner, [[3]] * 30 + [[2, 4, 5]] * 6, ballots_public=False)
    revision = revised(consultation, owner, council_order=[5, 4, 2])
    assert revision.cost is None and "too few ballots to be shown" in fetch("revision", revision).text


def test_a_halls_programme_is_planned_again_from_a_time_of_day(owner):
    hall = {
        "kind": "events",
        "unit": "minutes",
        "day_opens": time(9),
        "day_closes": time(12),
        "start_date": START,
    }
    consultation = published(owner, [[1, 2, 3]], {"Talk": 60, "Film": 90, "Quiz": 45}, **hall)
    record_progress(consultation, owner, job=1, event="finished", on=START)

    revised(consultation, owner, start=datetime.combine(START, time(11)))

    times = [(str(event["summary"]), f"{event.start:%d %H:%M}") for event in events_of(consultation)]
    assert sorted(times) == [("Film", "02 07:00"), ("Quiz", "01 09:00"), ("Talk", "01 07:00")]
    assert b"<version>1</version>" in download("schedule-xml", consultation).content


def test_running_work_pauses_for_the_winter_in_a_new_plan_too(owner):
    winter = {"pauses": [{"starts": "12-15", "ends": "02-28"}], "unit": "days", "start_date": START}
    consultation = published(owner, [[1, 2]], {"Road": 200, "Path": 10}, **winter)
    record_progress(consultation, owner, job=1, event="started", on=date(2024, 7, 11))

    road, path = schedule_of(tried(consultation, owner, start=date(2024, 12, 1))).entries

    assert road.sittings == [(date(2024, 7, 11), date(2024, 12, 14)), (date(2025, 3, 1), date(2025, 4, 12))]
    assert (road.job.duration, path.starts) == (14 + 43, date(2025, 4, 13))


@pytest.mark.slow
def test_the_demos_town_comes_up_under_way_with_one_revision(db, monkeypatch):
    monkeypatch.setattr(tally, "order_explanations", lambda result: None)
    create_demo()
    for _round in range(4):
        making.run_worker()

    (revision,) = Revision.objects.all()
    assert (revision.consultation.slug, revision.number, revision.verdict) == ("town", 1, "confirmed")
    assert {entry.status for entry in schedule_of(revision).entries} == {
        "finished",
        "running",
        "planned",
        "cancelled",
    }
    assert "4 months later" in fetch("revision", revision).text


@pytest.mark.slow
def test_what_the_first_release_published_can_be_planned_again(transactional_db, tmp_path, capsys):
    restore(unpacked_database("1.0.0", tmp_path))
    consultation, owner = Consultation.objects.get(state="published"), User.objects.get()
    first = consultation.result.order[0]
    # The digest must hold even if the bundle is first written after a correction.
    Downloads.objects.all().delete()
    change_job(consultation.jobs.get(number=first), owner, name="Corrected")
    record_progress(
        consultation, owner, job=first, event="started", on=timezone.localdate(timezone=consultation.zone)
    )

    revision = revised(consultation, owner, start=None, crews=2, jobs={first: {"duration": 7}})

    announced = json.loads((RELEASES / "1.0.0/bundle.json").read_bytes())["digest"]
    status, said = verified(
        fetch("revision-bundle", revision).content, tmp_path, capsys, "--digest", announced
    )
    assert status == 0 and "The result that it revises has the announced digest" in said
    assert (
        sorted(starts(revision).values())[:2] == [0, 0] and "What moves" in fetch("revision", revision).text
    )


def test_totals_only_gives_no_cost_that_would_count_a_small_group(owner):
    consultation = under_way(owner, [[2, 4, 5]] * 39 + [[5, 4, 2]], ballots_public=False)
    assert revised(consultation, owner, council_order=[5, 4, 2]).cost is None


def test_totals_only_gives_no_schedule_that_is_one_voters_ballot(owner):
    consultation = under_way(owner, [[3]] * 39 + [[5, 4, 2]], ballots_public=False)
    revision = tried(consultation, owner)
    assert revision.order == [] and "Too few ballots" in revision.stage_in_words


def test_a_start_that_is_taken_back_restores_the_duration_and_the_money(owner):
    terms = {"unit": "weeks", "start_date": START, "budget": 1000}
    prices = {name: {"price": 300} for name in ("Road", "Path")}
    consultation = published(owner, [[1, 2]], {"Road": 20, "Path": 3}, prices, **terms)
    record_progress(consultation, owner, job=1, event="started", on=START)
    start = START + timedelta(weeks=18)
    first = revised(consultation, owner, start=start)
    record_progress(consultation, owner, job=1, event="not_started")
    second = tried(consultation, owner, start=start)
    assert [(one.jobs.first().duration, one.in_hand) for one in (first, second)] == [(2, 700), (20, 1000)]


def test_a_revision_with_a_mistyped_year_can_be_brought_forward(owner):
    consultation = published(owner, [[1, 2]], {"Road": 20, "Path": 3}, start_date=START, budget=1000)
    today = timezone.localdate() + timedelta(days=1)
    in_hand = tried(consultation, owner, start=today).in_hand
    revised(consultation, owner, start=date(2100, 1, 4))
    assert revised(consultation, owner, start=today).in_hand == in_hand


def test_a_finished_event_keeps_its_room(owner):
    hall = {
        "kind": "events",
        "unit": "minutes",
        "start_date": START,
        "crews": 2,
        "crew_names": ["Red", "Blue"],
    }
    consultation = published(owner, [[1, 2, 3]], {"Talk": 60, "Film": 90, "Quiz": 45}, **hall)
    record_progress(consultation, owner, job=2, event="finished", on=START)
    revision = revised(consultation, owner, start=datetime.combine(START, time(11)))
    assert schedule_of(revision).by_number[2].crew_name == "Blue"


def test_running_works_keep_their_crews(owner):
    terms = {"unit": "weeks", "start_date": START, "crews": 2, "crew_names": ["Own", "Hired"]}
    consultation = published(owner, [[1, 2, 3]], {"Path": 2, "Roof": 30, "Hall": 9}, **terms)
    record_progress(consultation, owner, job=2, event="started", on=START)
    record_progress(consultation, owner, job=1, event="cancelled", on=START)
    entries = schedule_of(tried(consultation, owner, start=START + timedelta(weeks=1))).by_number
    assert [entries[job].crew_name for job in (2, 3)] == ["Hired", "Own"]


def test_with_a_pause_a_new_plan_starts_in_step_with_the_months(owner):
    winter = {"pauses": [{"starts": "12-01", "ends": "01-31"}], "unit": "months"}
    consultation = published(owner, [[1, 2]], {"Road": 9, "Path": 2}, start_date=date(2024, 4, 1), **winter)
    start = tried(consultation, owner, start=None).start
    assert start.day == 1 and -1 <= (start - timezone.localdate()).days < 32

"""Re-plans under kinds of crew, shared words, the three kinds of budget and a last day."""

import json
from datetime import date, datetime, time
from random import Random

import pytest
from django.test import Client

from collective.errors import InvalidField
from results.in_force import schedule_in_force, schedule_of
from results.progress.actions import record_progress
from results.revisions.actions import try_council_order
from results.revisions.comparison import Comparison
from results.revisions.tasks import count_revision
from tests import making
from tests.api.calling import Caller, at
from tests.recount.making import download, published, verified
from tests.results.counted import url
from tests.results.reading import words
from tests.results.revisions.brute_force import best_with_an_end
from tests.results.revisions.works import (
    DETOUR,
    JOBS,
    KINDS,
    PRICES,
    START,
    fetch,
    kinds,
    revised,
    short_of_money,
    town,
    tried,
)

BY_YEAR = {"budget_kind": "by-year", "budget": None, "budget_by_year": [500, 200]}


def left_out(revision):
    return sorted(entry.job.number for entry in schedule_of(revision).left_out)


def started(consultation, owner, job, until):
    record_progress(consultation, owner, job=job, event="started", on=date(2024, 6, 1), expected_end=until)


@pytest.mark.slow
@pytest.mark.one_database
@pytest.mark.parametrize("seed", range(6))
def test_a_revision_equals_a_brute_force_and_verifies(owner, seed, tmp_path, capsys):
    chance, numbers = Random(seed), list(range(1, 7))
    orders = [chance.sample(numbers, chance.choice([1, 2, 4, 6])) for _ in range(9)]
    budget, change, later = [
        ({"budget_kind": "yearly", "budget": 350}, {"budget": 300}, [(6, 300), (18, 300)]),
        ({}, {}, []),
        (BY_YEAR, {"budget_by_year": [500, 100, 400]}, [(6, 100), (18, 400)]),
    ][seed % 3]
    consultation = short_of_money(owner, orders, **budget)
    struck, running, *waiting = chance.sample(numbers, 6)
    record_progress(consultation, owner, job=struck, event=chance.choice(["finished", "cancelled"]), on=START)
    record_progress(consultation, owner, job=running, event="started", on=START)
    durations = {job: chance.randint(1, 6) for job in (running, *waiting)}
    counts, in_hand = kinds(chance.randint(1, 2), chance.randint(1, 2)), chance.randint(100, 500)
    end, last_day = chance.choice([(9, date(2025, 3, 31)), (21, date(2026, 3, 31))])
    jobs = {job: {"duration": duration} for job, duration in durations.items()}

    revision = revised(
        consultation, owner, crew_kinds=counts, end_date=last_day, in_hand=in_hand, jobs=jobs, **change
    )

    resources = [(kind["count"], {job for job in KINDS if KINDS[job] == kind["name"]}) for kind in counts]
    prices = {job: PRICES[name] for job, name in enumerate(JOBS, 1) if job in waiting}
    least, best = best_with_an_end(
        *(orders, consultation.lot, durations, [running]),
        *([*resources, (1, DETOUR)], prices, [(0, in_hand), *later], end),
    )
    entries = [entry for entry in schedule_of(revision).entries if entry.is_left]
    assert revision.objective == least and {entry.job.number: entry.start for entry in entries} in best
    assert all(e.crew_name.startswith(KINDS[e.job.number]) and e.ends <= last_day for e in entries)
    status, said = verified(fetch("revision-bundle", revision).content, tmp_path, capsys)
    assert status == 0, said


@pytest.mark.slow
def test_more_money_brings_in_and_less_time_leaves_out_and_neither_is_a_move(owner):
    consultation = short_of_money(owner)
    begin = date(2024, 1, 1)

    richer = revised(consultation, owner, start=begin, budget=1200)
    shorter = revised(consultation, owner, start=begin, end_date=date(2024, 5, 31))

    assert (richer.in_hand, left_out(richer), shorter.in_hand) == (1200, [], 1200)
    said = words(fetch("revision", richer).text)
    assert "2 items are brought in. The last item still ends on" in said and "instead of €700" in said
    assert "Brought in Pool" in said or "Brought in Roof" in said
    assert sum(Comparison(richer).moves.values()) == 4
    said = words(fetch("revision", shorter).text)
    assert left_out(shorter) == [1, 5] and "2 items are now left out." in said
    assert (
        "Tunnel Takes longer than the whole programme" in said
        and sum(Comparison(shorter).moves.values()) == 4
    )
    assert "Last day of the programme: 31 May 2024, instead of 30 Jun 2025." in said


@pytest.mark.slow
def test_money_in_hand_follows_each_change_of_a_budget_by_year_once(owner):
    consultation = short_of_money(owner, **BY_YEAR)
    record_progress(consultation, owner, job=3, event="finished", on=START)

    grant = revised(consultation, owner, budget_by_year=[800, 200])
    record_progress(consultation, owner, job=4, event="finished", on=date(2024, 12, 1))
    next_year = tried(consultation, owner, start=date(2025, 1, 1))

    assert [text for _name, text in Comparison(grant).inputs[2:]] == [
        "Budget for 2024: €800, instead of €500."
    ]
    assert (grant.in_hand, next_year.in_hand) == (800 - 100, 800 + 200 - 100 - 150)


@pytest.mark.slow
def test_running_items_keep_their_crew_when_the_numbers_shift(owner):
    consultation = short_of_money(owner, crew_kinds=kinds(1, 2), budget=1200)
    second = next(e for e in schedule_in_force(consultation.result).entries if e.crew_name == "Buildings 2")
    started(consultation, owner, second.job.number, date(2024, 9, 30))

    more = schedule_of(tried(consultation, owner, crew_kinds=[{"name": "roads", "count": 3}]))
    fewer = schedule_of(tried(consultation, owner, crew_kinds=kinds(1, 1)))

    kept = [programme.by_number[second.job.number] for programme in (more, fewer)]
    assert [(entry.crew, entry.crew_name) for entry in kept] == [(5, "Buildings 2"), (2, "Buildings")]
    for one in more.entries:
        others = [e for e in more.entries if e is not one and e.crew == one.crew]
        assert all(other.end <= one.start or one.end <= other.start for other in others)


@pytest.mark.slow
def test_two_detours_that_began_together_do_not_stop_a_replan(owner, tmp_path, capsys):
    consultation = short_of_money(owner)
    started(consultation, owner, 1, date(2024, 10, 31))
    started(consultation, owner, 4, date(2024, 8, 31))

    revision = revised(consultation, owner)

    assert revision.in_hand == 700 - 300 - 150
    assert "1 item is brought in." in words(fetch("revision", revision).text)
    assert verified(fetch("revision-bundle", revision).content, tmp_path, capsys)[0] == 0


@pytest.mark.slow
def test_a_councils_order_says_what_it_leaves_out_and_not_as_a_delay(owner, tmp_path, capsys):
    consultation = short_of_money(owner)
    rules = tried(consultation, owner, end_date=date(2026, 6, 30))

    councils = try_council_order(rules, owner, [5, 4, 3, 6, 1, 2])
    count_revision.call_local(councils.pk)
    councils = revised(consultation, owner, end_date=councils.end_date, council_order=councils.council_order)

    assert (left_out(rules), left_out(councils), councils.end_date) == ([4, 5], [1, 2], date(2026, 6, 30))
    said = words(fetch("revision", councils).text)
    assert "leaves out what the ballots would have had done: Tunnel Bridge" in said
    assert "Voters who are worse off: " in said and "later than a voter wanted" not in said
    status, said = verified(fetch("revision-bundle", councils).content, tmp_path, capsys)
    assert status == 0 and "Left out: - Tunnel" in said


@pytest.mark.slow
def test_what_cannot_be_planned_gets_a_clear_message(owner):
    consultation = short_of_money(owner, crew_kinds=kinds(2, 1))
    started(consultation, owner, 1, date(2024, 10, 31))
    started(consultation, owner, 6, date(2024, 7, 31))
    park_is_due = {"jobs": {3: {"must_end_by": date(2025, 1, 31)}}}

    for changes, field, message in [
        ({"start": date(2025, 7, 1)}, "end_date", "would start after the last day, 30 Jun 2025"),
        ({"end_date": date(2024, 9, 30)}, "end_date", "“Tunnel” is under way and still needs 4 months"),
        ({"crew_kinds": kinds(1, 1)}, "crew_kinds", "Roads.*2 items are under way"),
        ({"crew_kinds": kinds(20, 1)}, "crew_kinds", "at most 20"),
        ({"crew_kinds": [{"name": "Divers", "count": 1}]}, "crew_kinds", "cannot add one"),
        ({"crews": 5}, "crews", "The kinds add up to 3"),
        ({"budget_by_year": [5]}, "budget_by_year", "The budget is “One sum”"),
        ({"council_order": [2, 4, 5, 3], **park_is_due}, "council_order", "“Park” would be left out"),
    ]:
        with pytest.raises(InvalidField, match=message) as refusal:
            tried(consultation, owner, **changes)
        assert refusal.value.field == field
    assert not consultation.result.revisions.exists()


@pytest.mark.slow
def test_the_form_takes_more_money_and_a_second_try_follows_the_next_change(owner, owner_client):
    consultation = short_of_money(owner, **BY_YEAR)

    def send(page, **typed):
        form = owner_client.get(page).context["form"]
        shown = {field.html_name: field.value() for field in form if field.value() is not None}
        assert owner_client.post(url("replan", consultation), shown | typed).status_code == 302
        making.run_worker()
        return consultation.result.revisions.last()

    typed = {"start": "2024-07-01", "end_date": "2026-12-31", "crew_kinds.1": "2"}
    first = send(url("replan", consultation), budget_by_year=["500", "", "700", ""], **typed)
    again = (
        owner_client.get(first.get_absolute_url()).text.partition('">Change something')[0].rpartition('"')[2]
    )
    second = send(again, budget_by_year=["600", "", "700"])

    assert (first.budget_by_year, first.crew_kinds, left_out(first)) == ([500, 0, 700], kinds(1, 2), [])
    assert (first.in_hand, second.in_hand, second.end_date) == (500, 600, date(2026, 12, 31))
    assert "Pool Left out 5 months · €400" in words(owner_client.get(again).text)


def test_the_form_has_no_new_field_where_nothing_new_is_used(owner, owner_client):
    form = owner_client.get(url("replan", town(owner))).context["form"]
    assert [name for name in form.fields if "jobs" not in name] == ["start", "crews", "budget", "in_hand"]


@pytest.mark.slow
def test_the_api_takes_the_new_means_and_lists_what_comes_and_goes(owner):
    consultation, api = short_of_money(owner), Caller(owner)
    changes = {"start": "2024-07-01", "end_date": "2024-11-30", "budget": 1200, "crew_kinds": kinds(1, 2)}

    asked = api.ok("POST", at(consultation, "replans/"), changes)
    making.run_worker()

    shown = api.ok("GET", at(consultation, f"replans/{asked['id']}/"))
    assert changes.items() <= shown.items() and shown["crews"] == 3
    assert (sorted(shown["brought_in"]), shown["newly_left_out"]) == ([4, 5], [1])
    why = "Takes longer than the whole programme"
    assert shown["left_out"] == [{"job": 1, "name": "Tunnel", "price": 300, "status": "planned", "why": why}]
    assert sorted(slot["job"] for slot in shown["schedule"]) == [2, 3, 4, 5, 6]


@pytest.mark.slow
def test_a_revision_in_which_nothing_fits_can_be_read_and_replaced(owner, tmp_path, capsys):
    consultation = short_of_money(owner)
    record_progress(consultation, owner, job=5, event="cancelled", on=START)

    broke = revised(consultation, owner, in_hand=0, council_order=[1, 2, 3, 4, 6])

    assert "Nothing more fits in the programme." in fetch("revision", broke).text
    assert "Left out of the programme" in Client().get(url("progress", consultation)).text
    assert verified(fetch("revision-bundle", broke).content, tmp_path, capsys)[0] == 0
    rescued = revised(consultation, owner, in_hand=800)
    assert [(entry.job.name, entry.status) for entry in schedule_of(rescued).left_out] == [
        ("Pool", "cancelled")
    ]


@pytest.mark.slow
def test_a_halls_left_out_events_can_be_held_all_the_same(owner, tmp_path, capsys):
    day, hall = (
        date(2026, 6, 1),
        {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(12)},
    )
    talks = dict.fromkeys(["A", "B", "C", "D"], 2)
    consultation = published(owner, [[1, 2, 3, 4]], talks, start_date=day, end_date=day, **hall)
    record_progress(consultation, owner, job=3, event="finished", on=day)
    record_progress(consultation, owner, job=4, event="started", on=day)

    revision = revised(consultation, owner, start=datetime.combine(day, time(10)), end_date=date(2026, 6, 3))

    programme = schedule_of(revision)
    assert [(e.job.name, e.status) for e in programme.left_out] == [("C", "finished")]
    assert (
        programme.by_number[4].status == "running"
        and b"<title>C<" not in download("schedule-xml", consultation).content
    )
    assert json.loads(text := fetch("revision-bundle", revision).content)["version"] == 3
    assert verified(text, tmp_path, capsys)[0] == 0

"""Bundles with kinds of crew, shared words and an end."""

import json
from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest

from collective.recount.bundle import revision_seals
from collective.recount.left_out import needlessly_left_out
from collective.scheduling.clashes import broken_limits
from collective.scheduling.plans.schedule import place_order
from tests.recount.forging import resealed, slots_in
from tests.recount.making import bundle_of, verified
from tests.recount.two_crews import planned
from tests.results.revisions.works import fetch, revised, short_of_money
from tests.scheduling.plans.by_hand import random_works


@pytest.fixture
def genuine(owner):
    return bundle_of(short_of_money(owner))


def put(times, job, start, end, crew):
    at = times["order"].index(job)
    times["starts"][at], times["ends"][at], times["crews"][at] = start, end, crew
    times["left_out"] = [j for j, start in zip(times["order"], times["starts"], strict=True) if start is None]


def test_it_has_no_times_for_what_is_left_out_and_verify_names_the_limits(genuine, tmp_path, capsys):
    result = genuine["result"]
    assert (genuine["version"], sorted(result["left_out"])) == (3, [4, 5])
    assert result["starts"][-2:] == result["ends"][-2:] == result["crews"][-2:] == [None, None]

    status, said = verified(genuine, tmp_path, capsys)

    assert status == 0 and "own kind: 1 of “Buildings”, 1 of “Roads”." in said and "1 of “Detour”" in said
    assert "The programme ends after 18 months of working time. Jobs done by then: 4. Left out: 2" in said
    assert (
        "Park (job 3, duration 2, start 0, crew 2: Buildings)" in said
        and "- Pool (job 5, duration 5)" in said
    )


def test_a_plan_without_the_new_limits_keeps_version_2(owner):
    bundle = bundle_of(planned(owner))
    assert bundle["version"] == 2 and bundle["plan"].keys() == {"limits", "changeovers", "currency"}
    assert "left_out" not in bundle["result"]


def two_detours(bundle):
    put(bundle["result"], 2, None, None, None)
    put(bundle["result"], 4, 2, 5, 2)


def swap_what_is_left_out(bundle):
    put(bundle["result"], 2, None, None, None)
    put(bundle["result"], 4, 7, 10, 2)


FORGERIES = [
    (lambda b: put(b["result"], 3, 0, 2, 1), "gives “Park” to crew 1, which is no “Buildings”"),
    (two_detours, "There is only 1 of “Detour”"),
    (lambda b: put(b["result"], 6, 18, 19, 1), "“Lights” ends at 19, after the end"),
    (lambda b: put(b["result"], 6, None, None, None), "leaves out “Lights”, which fits at"),
    (lambda b: put(b["result"], 5, 2, 7, 2), "out of the funds"),
    (swap_what_is_left_out, "wrong about “Bridge”: placing its order gives it a start"),
    (lambda b: b["result"]["left_out"].pop(), "“left_out” must list exactly"),
    (lambda b: b["result"]["left_out"].append(3), "“left_out” must list exactly"),
    (lambda b: b["plan"]["crew_kinds"].reverse(), "which is no “Roads”"),
    (lambda b: b["plan"]["crew_kinds"].pop(), "its kinds add up to 1"),
    (lambda b: b["plan"]["limits"]["uses"].pop("3"), "“Park” must use exactly one kind of crew"),
    (lambda b: b["plan"]["limits"].pop("end"), "DIFFERS"),
]


@pytest.mark.slow
@pytest.mark.one_database
def test_it_names_what_a_forger_altered_under_fresh_digests(genuine, tmp_path, capsys):
    for alter, named in FORGERIES:
        alter(bundle := deepcopy(genuine))
        status, said = verified(resealed(bundle), tmp_path, capsys, "--engine", "search")
        assert status == 1 and named in said and "Each job has a crew" not in said, said


@pytest.mark.slow
def test_the_version_must_be_that_of_the_limits(genuine, owner, tmp_path, capsys):
    older = bundle_of(planned(owner))
    with_a_list = resealed(older | {"result": older["result"] | {"left_out": [1]}})
    for bundle, named in [
        (genuine | {"version": 2}, "version 2, but its plan belongs to version 3"),
        (older | {"version": 3}, "version 3, but its plan belongs to version 2"),
        (with_a_list, "“left_out” has no place in version 2"),
    ]:
        status, said = verified(bundle, tmp_path, capsys)
        assert status == 1 and named in said, said


def drop_the_detour(bundle):
    limits = bundle["plan"]["limits"]
    limits["uses"] = {
        job: [name for name in names if name != "Detour"] for job, names in limits["uses"].items()
    }
    put(bundle["council"], 4, 2, 5, 2)


@pytest.mark.slow
@pytest.mark.one_database
def test_a_revision_cannot_shed_the_votes_kinds_and_words(owner, one_day, tmp_path, capsys):
    revision = revised(short_of_money(owner), owner, budget=850, council_order=[1, 3, 4, 2, 6, 5])
    genuine = json.loads(fetch("revision-bundle", revision).content)
    assert genuine["version"] == 3 and genuine["council"]["left_out"] == [5]

    for alter, named in [
        (drop_the_detour, "runs “Tunnel” and “Roof” at once, though they share “Detour”"),
        (lambda b: b["plan"]["limits"]["uses"].update({"5": ["Roads"]}), "“Pool” has another kind of crew"),
        (lambda b: put(b["council"], 3, 0, 2, 1), "The council gives “Park” to crew 1"),
        (lambda b: put(b["council"], 4, None, None, None), "The council leaves out “Roof”"),
        (lambda b: b.update(version=2), "belongs to version 3"),
    ]:
        alter(bundle := deepcopy(genuine))
        status, said = verified(bundle | revision_seals(bundle), tmp_path, capsys, "--engine", "search")
        assert status == 1 and named in said, said


@pytest.mark.slow
@pytest.mark.one_database
def test_no_value_crashes_it_or_goes_unnoticed(genuine, tmp_path, capsys):
    random, odd = Random(3), [None, True, -1, 10**30, "x", [[]], {"a": []}]
    for _ in range(60):
        bundle = deepcopy(genuine)
        node, key = random.choice(list(slots_in({name: bundle[name] for name in ("plan", "result")})))
        node[key] = random.choice(odd)
        is_altered = json.dumps(bundle) != json.dumps(genuine)
        assert verified(bundle, tmp_path, capsys, "--engine", "search")[0] == is_altered, (node, key)


def test_a_job_is_needlessly_left_out_exactly_if_some_start_keeps_every_limit():
    found = 0
    for seed in range(150):
        works, chance = random_works(seed, jobs=5, deadlines=0), Random(seed)
        uses = {job: ["r"] * chance.randint(0, 2) for job in works.durations}
        end = chance.randint(4, sum(works.durations.values()))
        plan = replace(works.plan, fixed={}, resources={"r": 2}, uses=uses, end=end)
        lengths, before = works.durations, works.before
        starts = place_order(lengths, chance.sample(list(lengths), 5), before, plan).starts
        if broken_limits(lengths, starts, before, plan):
            continue
        assert not list(needlessly_left_out(lengths, starts, before, plan))

        fewer = {job: at for job, at in starts.items() if chance.random() < 0.6}
        if not broken_limits(lengths, fewer, before, plan):
            fitting = {
                job: at
                for job in lengths.keys() - fewer.keys()
                for at in reversed(range(end))
                if not broken_limits(lengths, fewer | {job: at}, before, plan)
            }
            assert dict(needlessly_left_out(lengths, fewer, before, plan)) == fitting
            found += len(fitting)
    assert found > 50

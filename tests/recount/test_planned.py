"""Version 2 of the bundle: a vote under a plan, and what `verify` makes of forged ones."""

import json
from copy import deepcopy
from random import Random

from results.models import Downloads
from tests import towns
from tests.recount.forging import resealed, slots_in
from tests.recount.making import bundle_of, download, verified
from tests.recount.two_crews import planned


def test_a_planned_vote_is_counted_under_its_plan_and_verifies(owner, tmp_path, capsys):
    consultation = planned(owner)
    bundle = bundle_of(consultation)

    assert bundle["version"] == 2
    assert bundle["plan"]["limits"] == {
        **{"crews": 2, "earliest": {"3": 2}, "deadlines": {"2": 6}},
        **{"prices": {"1": 700, "2": 500}, "funds": [[0, 1000], [12, 1000]]},
    }
    # The bridge's deadline takes the first year's money, so the tunnel that most want first waits a year.
    times = {name: bundle["result"][name] for name in ("order", "starts", "ends", "crews")}
    assert times == {
        "order": [2, 3, 4, 1],
        "starts": [0, 2, 4, 12],
        "ends": [4, 4, 7, 18],
        "crews": [1, 2, 1, 1],
    }
    assert consultation.result.verdict == "confirmed"
    status, said = verified(bundle, tmp_path, capsys)
    assert status == 0 and "keeps every limit of the plan" in said

    Downloads.objects.all().delete()
    consultation.jobs.update(description="Corrected")
    assert bundle_of(consultation)["digest"] == bundle["digest"]


def test_a_hall_with_lunch_and_a_changeover_verifies(owner, tmp_path, capsys):
    bundle = bundle_of(towns.programme(owner, "published", voters=20))

    assert bundle["plan"]["changeovers"] == [5] * 9
    assert bundle["calendar"]["daily_breaks"] == [{"starts": "12:30", "ends": "13:30"}]
    assert verified(bundle, tmp_path, capsys)[0] == 0


def move(job, start, crew=None):
    def alter(bundle):
        result = bundle["result"]
        place = result["order"].index(job)
        result["ends"][place] += start - result["starts"][place]
        result["starts"][place], result["crews"][place] = start, crew or result["crews"][place]

    return alter


def limit(**limits):
    return lambda bundle: bundle["plan"]["limits"].update(limits)


# Each alteration, the part that it spoils, and what names it once the forger has recomputed every digest.
FORGERIES = [
    (move(1, 7), "result", "must be paid for out of the funds"),
    (move(2, 3), "result", "“Bridge” must end by 6"),
    (move(3, 0), "result", "“Park” must not start before 2"),
    (move(4, 1), "result", "“Roof” must wait for “Bridge”"),
    (move(1, 13), "result", "starts “Tunnel” at 13 with crew 1, but placing its order gives 12"),
    (move(3, 2, crew=1), "result", "placing its order gives 2 and crew 2"),
    (limit(crews=1), "plan", "There is 1 crew"),
    (limit(fixed={"4": 5}), "plan", "“Roof” must start at 5"),
    (limit(breaks=[15]), "plan", "Only a splittable job may run across a break"),
    (limit(deadlines={}), "plan", "found a better schedule"),
    (limit(earliest={"9": 1}), "plan", "names “9”, which is not in the list"),
    (lambda bundle: bundle["jobs"][0].update(duration=5), "jobs", "“Tunnel” is 5, but the result gives it 6"),
]


def test_it_names_each_limit_that_a_forger_broke(owner, tmp_path, capsys):
    genuine = bundle_of(planned(owner))
    for alter, part, named in FORGERIES:
        alter(bundle := deepcopy(genuine))
        for content, expected in ((bundle, f"“{part}” does not match"), (resealed(bundle), named)):
            status, said = verified(content, tmp_path, capsys)
            assert status == 1 and expected in said, said


def test_no_value_crashes_it_even_under_fresh_digests(owner, tmp_path, capsys):
    genuine, random = download("bundle", planned(owner)).content, Random(2)
    odd = [None, True, -1, 0, 10**30, 1.5, "", [], [[]], [None], {}, {"a": []}]
    for _ in range(120):
        bundle = json.loads(genuine)
        node, key = random.choice([*slots_in(bundle["plan"]), *slots_in(bundle["result"])])
        node[key] = random.choice(odd)
        assert verified(resealed(bundle), tmp_path, capsys, "--engine", "search")[0] in (0, 1, 3), (node, key)

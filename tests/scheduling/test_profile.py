import numpy as np
import pytest

from collective.errors import InputError
from collective.limits import MAX_BALLOTS, MAX_JOBS, MAX_TOTAL_DURATION
from collective.scheduling import Profile, solve
from collective.scheduling.places import CHUNK
from collective.scheduling.rules import listed_rules
from tests.scheduling.brute_force import random_instance

DURATIONS = {"a": 2, "b": 1, "c": 3}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ballots": []}, "There are no ballots"),
        ({"ballots": None}, "as a list of orders"),
        ({"ballots": ["abc"]}, "Ballot 1 must be a list"),
        ({"ballots": [["a"], []]}, "Ballot 2 is empty"),
        ({"ballots": [[[]]]}, "Ballot 1 is empty"),
        ({"ballots": [["a", "b", "a"]]}, "Ballot 1 names “a” more than once"),
        ({"ballots": [["a", ["b", "a"]]]}, "Ballot 1 names “a” more than once"),
        ({"ballots": [["a", "b", "c", "b"]]}, "Ballot 1 names “b” more than once"),
        ({"ballots": [["a"]] * CHUNK + [["b", "b"]]}, f"Ballot {CHUNK + 1} names “b” more than once"),
        ({"ballots": [["a"], ["z"]]}, "Ballot 2 names “z”, which is not in the list"),
        ({"durations": {}}, "There are no jobs"),
        ({"durations": [("a", 1), ("a", 2)]}, "as a mapping"),
        ({"durations": {"a": 0}}, "duration of “a” must be a whole number, 1 or more. It is 0"),
        ({"durations": {"a": -3}}, "It is -3"),
        ({"durations": {"a": 1.5}}, "It is 1.5"),
        ({"durations": {"a": "2"}}, "It is '2'"),
        ({"durations": {"a": True}}, "It is True"),
        ({"durations": {"a": MAX_TOTAL_DURATION, "b": 1}}, "add up to more than 100000"),
        ({"durations": {"a": 10**30}}, "add up to more than"),
        ({"durations": dict.fromkeys(range(MAX_JOBS + 1), 1)}, "too many jobs. The limit is 200"),
        ({"counts": [1, 1]}, "one count for each ballot"),
        ({"counts": [0]}, "count of ballot 1 must be a whole number, 1 or more"),
        ({"counts": [1.5]}, "count of ballot 1"),
        ({"counts": [10**30]}, "too many ballots"),
        ({"ballots": [["a"], ["b"]], "counts": [MAX_BALLOTS, 1]}, "too many ballots. The limit is 1000000"),
        ({"before": [("a", "z")]}, "prerequisite names “z”"),
        ({"before": [("a", "b", "c")]}, "must be a pair"),
        ({"before": [("a", "a")]}, "cycle: a → a"),
        (
            {"before": [("a", "b"), ("b", "c"), ("c", "a")]},
            "cycle: (a → b → c → a|b → c → a → b|c → a → b → c)",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        Profile(**{"durations": DURATIONS, "ballots": [["a"]]} | arguments)


@pytest.mark.parametrize("places", [[[1, 2]], [[1, 2, -1]], [[1, 2, 256]], [[1.0, 2.0, 3.0]], [1, 2, 3]])
def test_a_bad_table_of_places_is_refused(places):
    with pytest.raises(InputError, match="one place for each job"):
        Profile.from_places(DURATIONS, places)


def test_one_job_is_its_own_schedule_under_every_rule_and_the_outcome_says_so():
    profile = Profile({"only": 3}, [["only"]])
    for outcome in (solve(profile, rule) for rule in listed_rules()):
        assert outcome.order == ["only"]
        assert outcome.note == "There is only one job, so there is nothing to put in order."


def test_ballots_that_say_the_same_are_merged():
    ballots = [["a"], ["a", ["c", "b"]], ["b", "a"], ("b", "a", "c")]
    profile = Profile(DURATIONS, iter(ballots), [1, 2, 3, 4])
    assert (profile.places.tolist(), profile.counts.tolist()) == ([[1, 2, 2], [2, 1, 3]], [3, 7])
    from_table = Profile.from_places(DURATIONS, np.array([[9, 4, 255], [1, 0, 0]]), [7, 3])
    assert (from_table.places.tolist(), from_table.counts.tolist()) == ([[1, 2, 2], [2, 1, 3]], [3, 7])


def test_a_tuple_is_a_label_if_it_names_a_job_and_otherwise_a_tie():
    profile = Profile({(1, 2): 1, 1: 1, 2: 1}, [[(1, 2), (2, 1)]])
    assert profile.places.tolist() == [[1, 2, 2]]


def test_pair_counts_and_priority_hold_across_chunks():
    instance = random_instance(1, jobs=8, ballots=2 * CHUNK)
    profile = instance.profile()
    assert len(profile.counts) > CHUNK
    assert [profile.jobs[job] for job in profile.priority] == instance.priority()
    assert profile.pair_counts[0].tolist() == [instance.prefer(1, other) for other in profile.jobs]


def test_a_variant_leaves_the_original_alone():
    profile = Profile(DURATIONS, [["a", "b"], ["c", "b"]], [2, 1])
    assert solve(profile).order == ["a", "b", "c"]
    assert solve(profile.replace(counts=[0, 1])).order == ["c", "b", "a"]
    assert solve(profile.replace(before=[("b", "a")])).order == ["b", "a", "c"]
    assert profile.replace(durations={"a": 9}).durations.tolist() == [9, 1, 3]
    assert (profile.durations.tolist(), profile.voters, profile.before) == ([2, 1, 3], 3, ())
    with pytest.raises(InputError, match="“z” is not in the list"):
        profile.replace(durations={"z": 1})

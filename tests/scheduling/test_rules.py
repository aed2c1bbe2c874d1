import pytest

from collective.errors import InputError
from collective.scheduling import Profile, rules, solve
from collective.scheduling.rules import RECOMMENDED, Rule, find_rule, listed_rules
from collective.scheduling.wording import Wording


def test_the_recommended_rules_come_first_and_are_short():
    first = listed_rules()[: len(RECOMMENDED)]
    assert [rule.id for rule in first] == [rule.id for rule in listed_rules() if rule.recommended]
    assert [rule.title for rule in first[:2]] == ["Least total delay", "Least delay for the worst-off"]
    assert max(len(f"{rule.summary} {rule.guidance}".split()) for rule in first) <= 21


def test_every_rule_has_a_title_of_its_own_and_words_with_nothing_left_to_fill():
    every = [*listed_rules(), find_rule("l1.5-T")]
    assert len({rule.title for rule in every}) == len(every)
    for rule in every:
        for text in (rule.title, rule.summary, rule.guidance, rule.formula):
            assert text and not set(text) & set("%{}"), rule.id
    assert every[-1].title == "Delay: balanced (power 1.5)"


@pytest.mark.parametrize(
    ("given", "known"), [("l1-T", "sum-T"), ("l1.0-K", "sum-K"), ("l2.0-T", "l2-T"), ("l01.50-D", "l1.5-D")]
)
def test_a_rule_has_one_name(given, known):
    assert find_rule(given) == find_rule(known)
    assert find_rule(given).id == known


@pytest.mark.parametrize(
    "name", ["", "sum", "sum-X", "sum-PK", "SUM-T", "l-T", "linf-T", "l1e3-T", "sum-T\n", None]
)
def test_an_unknown_rule_is_refused_with_the_choices(name):
    with pytest.raises(InputError, match=r"There is no rule .*\n?.*pta-copeland.*sum-X"):
        find_rule(name)


def test_a_power_below_one_is_refused():
    with pytest.raises(InputError, match="must be 1 or more"):
        find_rule("l0.5-T")


def test_a_new_rule_is_one_entry_in_the_registry(monkeypatch):
    longest_first = Rule(
        "longest-first",
        Wording("Longest first", "Runs long jobs first.", "For tests.", "max p_j"),
        procedure=lambda profile, _time_limit: tuple((-profile.durations).argsort()),
    )
    monkeypatch.setattr(rules, "_REGISTRY", (*rules._REGISTRY, longest_first))
    assert longest_first in listed_rules()
    assert solve(Profile({"a": 1, "b": 2}, [["a"]]), "longest-first").order == ["b", "a"]

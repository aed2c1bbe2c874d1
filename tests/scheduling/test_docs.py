"""Every table in docs/rules.md, and the example in docs/plans.md, is worked out again here."""

import re
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

from collective.scheduling import Plan, solve
from collective.scheduling.rules import find_rule, listed_rules
from tests.scheduling.brute_force import COSTS, Instance
from tests.scheduling.direct_by_hand import SCORES, direct_order, margin
from tests.scheduling.plans.by_hand import Works

DOCS = Path(__file__).parents[2] / "docs"
B, L, P = "Bridge", "Library", "Park"
VOTE = Instance({B: 6, L: 3, P: 2}, [[B, L, P], [L, P, B], [P, B, L]], [7, 1, 2])


def cell(value):
    if isinstance(value, list):
        return ", ".join(value)
    return str(value) if isinstance(value, str) else f"{round(float(value), 1):g}".replace("-", "−")


def assert_shown(rows, name="rules.md"):
    """The page has a table that ends with these rows. Bold and code marks are ignored."""
    page = re.sub(r"[*`]", "", (DOCS / name).read_text())
    table = "".join(f"| {' | '.join(map(cell, row))} |\n" for row in rows)
    assert table in page, table


def result(instance, rule):
    order = solve(instance.profile(), rule).order
    assert order == (instance.best(rule)[0] if find_rule(rule).optimal else direct_order(instance, rule))
    return order


def margin_rows(instance):
    for pair in combinations(instance.durations, 2):
        winner, loser = pair if margin(instance, *pair) > 0 else pair[::-1]
        votes, lead = instance.prefer(winner, loser), margin(instance, winner, loser)
        yield f"{winner} before {loser}", votes, votes - lead, lead


def test_the_ballots():
    rows = zip(VOTE.counts, VOTE.ballots, VOTE.wishes, strict=True)
    assert_shown([count, ballot, *(wish[job][1] for job in (B, L, P))] for count, ballot, wish in rows)


def test_the_delays_of_every_schedule():
    assert_shown(
        [order, *VOTE.costs("T", order), *(VOTE.objective(f"{how}-T", order) for how in ("sum", "max", "l2"))]
        for order in map(list, permutations(VOTE.durations))
    )


def test_the_recommended_rules():
    assert_shown([rule.title, rule.id, result(VOTE, rule.id)] for rule in listed_rules() if rule.recommended)


def test_the_points():
    def points(rule, job):
        return sum(
            n * SCORES[rule](11 - wish[job][1]) for n, wish in zip(VOTE.counts, VOTE.wishes, strict=True)
        )

    assert_shown([rule, *(points(rule, job) for job in (B, L, P)), result(VOTE, rule)] for rule in SCORES)


def test_the_margins():
    assert_shown(margin_rows(VOTE))
    assert result(replace(VOTE, counts=[7, 1, 6]), "pta-copeland") == [P, B, L]


def test_the_ways_out_of_a_cycle():
    for rule in ("pta-minimax", "pta-ranked-pairs", "pta-dodgson", "pta-kemeny"):
        assert solve(VOTE.profile(), rule).order == [B, L, P]
    assert sorted(VOTE.objective("pta-kemeny", order) for order in VOTE.schedules())[:2] == [30, 36]


def test_the_other_costs():
    assert_shown(
        [
            cost,
            VOTE.costs(cost, [P, L, B])[0],
            *(result(VOTE, f"{how}-{cost}") for how in ("sum", "max", "l2")),
        ]
        for cost in COSTS
    )


def test_a_partial_ballot():
    [wish] = replace(VOTE, ballots=[[P]]).wishes
    assert_shown([job, *wish[job][:2]] for job in (P, B, L))


def test_a_prerequisite():
    vote = replace(VOTE, before=[(L, B)])
    assert_shown([rule, result(VOTE, rule), result(vote, rule)] for rule in ("sum-T", "pta-copeland"))


def test_the_wishes_with_two_crews():
    works = Works(
        VOTE.durations, [[[job] for job in ballot] for ballot in VOTE.ballots], [], [], Plan(crews=2)
    )
    rows = zip(VOTE.counts, VOTE.ballots, works.wishes, strict=True)
    wishes = ([count, ballot, *(dues[job] for job in (B, L, P))] for count, ballot, dues in rows)
    assert_shown(wishes, "plans.md")


def test_a_tie():
    vote = Instance({B: 3, L: 3}, [[B, L], [L, B]], [5, 5])
    assert (result(vote, "sum-T"), result(replace(vote, durations={L: 3, B: 3}), "sum-T")) == ([B, L], [L, B])


def test_every_rule_is_named_as_on_the_site():
    page = (DOCS / "rules.md").read_text()
    for rule in listed_rules():
        assert all(part in page for part in rule.title.split(": ")), rule.title

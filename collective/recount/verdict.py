"""Counting the ballots again, and judging the published result by no more than it claimed."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from collective.errors import InputError
from collective.recount.claims import Stated
from collective.scheduling import Outcome, Profile, solve
from collective.scheduling.costs import clearly_below, objective
from collective.scheduling.solution import is_preferred


class Mark(Enum):
    OK = "ok"
    NOTE = "note"
    COUNCIL = "council"
    OPEN = "OPEN"
    DIFFERS = "DIFFERS"


class Finding(NamedTuple):
    mark: Mark
    text: str


def recount(contents: Stated, engine: str, time_limit: float) -> Iterator[Finding]:
    profile, claim, rule = contents.profile, contents.claim, contents.rule
    if profile is None:
        yield Finding(
            Mark.OPEN,
            "Only totals are public, so the bundle holds no ballots. Nothing here can show that the totals "
            "or the schedule follow from the ballots, or that any one ballot was counted.",
        )
        return
    score = objective(profile, rule, profile.indices(claim.order)) if rule.optimal else 0
    if claim.objective is not None:
        if clearly_below(score, claim.objective) or clearly_below(claim.objective, score):
            text = f"The result gives its objective as {claim.objective}, but on these ballots it is {score}."
            yield Finding(Mark.DIFFERS, text)
        else:
            yield Finding(Mark.OK, f"On these ballots the published schedule has the objective {score}.")
    try:
        # Under a tight plan the search may find no schedule at all without one to start from.
        outcome = solve(profile, rule, engine, time_limit, claim.order if contents.plan else None)
    except InputError as error:
        yield Finding(Mark.OPEN, f"The recount could not be finished. {error}")
        return
    if outcome.note and rule.optimal:
        yield Finding(Mark.NOTE, outcome.note)
    if outcome.objective is not None:
        yield from _judge_optimum(contents, profile, outcome, outcome.objective, score)
    elif outcome.order == claim.order:
        yield Finding(Mark.OK, "The rule gives the published schedule.")
    else:
        yield Finding(Mark.DIFFERS, f"The rule gives another schedule. {_other_order(contents, outcome)}")


def _judge_optimum(
    contents: Stated, profile: Profile, outcome: Outcome, found: float, score: float
) -> Iterator[Finding]:
    claim, by = contents.claim, f"The recount (engine: {outcome.engine})"
    if clearly_below(found, score):
        better = f"{by} found a better schedule, with the objective {found}."
        if claim.status == "optimal" or (claim.bound is not None and clearly_below(found, claim.bound)):
            mark, why = Mark.DIFFERS, "The result said that this was impossible."
        else:
            mark, why = Mark.OPEN, "The result was published as the best found in time, not as the best."
        yield Finding(mark, f"{better} {why} {_other_order(contents, outcome)}")
        return
    if outcome.status != "optimal":
        text = f"{by} found no better schedule, but could not prove that there is none."
        yield Finding(Mark.OPEN, f"{text} No objective is below {outcome.bound}. Try a longer --time-limit.")
    elif not clearly_below(score, found):
        yield Finding(Mark.OK, f"{by} proves that no schedule is better.")
    elif contents.keeps_limits():
        yield Finding(Mark.OPEN, f"{by} is at fault: it missed the published schedule. Try another --engine.")
    if not clearly_below(score, found):
        yield _judge_tie(contents, profile, outcome, exactly_equal=found == score)


def _judge_tie(contents: Stated, profile: Profile, outcome: Outcome, exactly_equal: bool) -> Finding:
    claim = contents.claim
    if outcome.order == claim.order:
        if outcome.tie_break_exact:
            return Finding(Mark.OK, "The recount gives the published schedule, tie-break included.")
        return Finding(Mark.NOTE, "The recount gives the same schedule, but did not look through every tie.")
    if is_preferred(profile, profile.indices(claim.order), profile.indices(outcome.order)):
        return Finding(Mark.OPEN, "The recount did not settle the tie-break. What it found loses the tie.")
    tie = f"An equally good schedule wins the tie. {_other_order(contents, outcome)}"
    if not claim.tie_break_exact:
        return Finding(Mark.OPEN, f"{tie} The result said that its tie-break was unfinished.")
    if exactly_equal or outcome.tie_break_exact:
        return Finding(Mark.DIFFERS, tie)
    return Finding(Mark.OPEN, f"{tie} The two objectives differ by no more than rounding.")


def _other_order(contents: Stated, outcome: Outcome) -> str:
    pairs = enumerate(zip(contents.claim.order, outcome.order, strict=True), 1)
    position, (published, recounted) = next(
        (position, pair) for position, pair in pairs if pair[0] != pair[1]
    )
    return (
        f"In place {position} the result has “{contents.names[published]}” and the recount has "
        f"“{contents.names[recounted]}”. The recount’s order is {', '.join(map(str, outcome.order))}."
    )

"""What each limit of the plan cost, in words."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.timetable import Timetable
from collective.web.wording import duration_in_words, money_in_words
from results.charts.words import average_in_words, named, percent_in_words, sentence_with, time_in_words
from results.dashboard.comparing import Exchange, exchange
from results.explanations.relaxing import MORE_MONEY, extension, lifted, resource_named
from results.models import Explanation, Result, Topic


class Cost(NamedTuple):
    sentence: str
    proven: bool
    moved: int  # how far all jobs would move together
    exchange: Exchange

    @property
    def weight(self) -> tuple[int, int]:
        return len(self.exchange.gained) + len(self.exchange.lost), self.moved


@dataclass(frozen=True)
class Costs:
    costs: list[Cost]
    awaited: Explanation | None  # one that has no findings, if there is any

    @property
    def proven(self) -> bool:
        return all(cost.proven for cost in self.costs)


def limit_costs(result: Result, decided: Timetable, most: int | None = None) -> Costs | None:
    """The limits that matter most come first."""
    if not decided.plan.is_limiting or not (found := list(result.explanations.filter(topic=Topic.LIMIT))):
        return None
    costs = [_cost(decided, one.subject, one.findings) for one in found if one.findings]
    costs.sort(key=lambda cost: cost.weight, reverse=True)
    missing = sorted((one for one in found if not one.findings), key=lambda one: not one.pending)
    return Costs(costs[:most], missing[0] if missing else None)


def _cost(decided: Timetable, limit: str, findings: dict[str, Any]) -> Cost:
    """Only a job that is done either way can come sooner or later."""
    starts = decided.schedule.starts
    tried = {number: start for number, start in enumerate(findings["starts"], 1) if start is not None}
    shifts = {number: start - starts[number] for number, start in tried.items() if number in starts}
    changes = exchange(decided, tried)
    if decided.plan.end or limit.startswith("resource:"):
        outcome = _outcome(decided, len(tried), any(changes), list(shifts.values()))
        sentence: str = format_html("<strong>{}</strong> {}", _easing(decided, limit), outcome)
    else:
        sentence = _in_words(decided, limit, shifts)
    return Cost(sentence, findings["proven"], sum(map(abs, shifts.values())), changes)


def _easing(decided: Timetable, limit: str) -> str:
    (kind, _colon, number), consultation = limit.partition(":"), decided.consultation
    if kind == "resource":
        resource = resource_named(decided.planned, limit)
        words = _("One more “%(name)s”:") if resource.crews else _("Overlaps allowed for “%(name)s”:")
        return sentence_with(words, name=format_html("<bdi>{}</bdi>", resource.label))
    if kind in ("end", "more-money"):
        more = sum(amount for _time, amount in lifted(decided, limit).funds) - decided.funds
        values = {"amount": money_in_words(more, consultation.currency)}
        if kind == "more-money":
            return _("%(share)s more money (%(amount)s):") % (
                values | {"share": percent_in_words(MORE_MONEY, 100)}
            )
        if not decided.plan.prices:
            words = _("A last day %(time)s later:")
        elif more:
            words = _("A last day %(time)s later, which brings %(amount)s more:")
        else:
            words = _("A last day %(time)s later, with no more money:")
        return words % (values | {"time": duration_in_words(*extension(decided))})
    words = {
        "crews": _("One more room:") if consultation.is_events else _("One more crew:"),
        "funds": _("No limit on money:"),
        "breaks": _("Any item split across a break:"),
        "deadlines": _("No deadline for “%(name)s”:"),
        "earliest": _("No earliest start for “%(name)s”:"),
    }[kind]
    return sentence_with(words, name=named(decided.job(int(number)))) if number else words


def _outcome(decided: Timetable, done: int, differs: bool, shifts: list[int]) -> str:
    """It follows a heading such as "One more crew:"."""
    now, unit = len(decided.slots), decided.consultation.unit
    if done != now:
        sentence = ngettext(
            "%(count)s item would fit, in place of %(now)s.",
            "%(count)s items would fit, in place of %(now)s.",
            done,
        )
        return sentence % {"count": done, "now": now}
    if differs:
        return _("as many items would fit, but not the same ones.")
    if not any(shifts):
        return _("nothing would change.")
    if decided.left_out:
        sentence = _("the same items would fit, and on average come %(shift)s.")
    else:
        sentence = _("the average item would come %(shift)s.")
    return sentence % {"shift": _gain(shifts, unit)}


def _in_words(decided: Timetable, limit: str, shifts: dict[int, int]) -> str:
    kind, _colon, number = limit.partition(":")
    unit = decided.consultation.unit
    if not number:
        return _about_all(decided, kind) % {"shift": _gain(list(shifts.values()), unit)}
    name = named(decided.jobs[int(number) - 1])
    if not any(shifts.values()):
        sentence = {
            "deadlines": _("The deadline of “%(name)s” changed nothing."),
            "earliest": _("The earliest start of “%(name)s” changed nothing."),
            "fixed": _("The fixed time of “%(name)s” changed nothing."),
        }[kind]
        return sentence_with(sentence, name=name)
    sentence = {
        "deadlines": _(
            "Without its deadline, “%(name)s” would come %(own)s, and the rest on average %(shift)s."
        ),
        "earliest": _(
            "Free to start at once, “%(name)s” would come %(own)s, and the rest on average %(shift)s."
        ),
        "fixed": _(
            "Without its fixed time, “%(name)s” would come %(own)s, and the rest on average %(shift)s."
        ),
    }[kind]
    others = [shift for job, shift in shifts.items() if job != int(number)]
    return sentence_with(
        sentence, name=name, own=_shift([shifts[int(number)]], unit), shift=_shift(others, unit)
    )


def _about_all(decided: Timetable, kind: str) -> str:
    if kind == "funds":
        return _("With all the money in hand from the start, the average item would come %(shift)s.")
    if kind == "breaks":
        return _("If any item could be split across a break, the average item would come %(shift)s.")
    crews = [
        _("With a second crew, the average item would come %(shift)s."),
        _("With a third crew, the average item would come %(shift)s."),
        _("With one more crew, the average item would come %(shift)s."),
    ]
    rooms = [
        _("With a second room, the average item would come %(shift)s."),
        _("With a third room, the average item would come %(shift)s."),
        _("With one more room, the average item would come %(shift)s."),
    ]
    return (rooms if decided.consultation.is_events else crews)[min(decided.plan.crews, 3) - 1]


def _gain(shifts: list[int], unit: str) -> str:
    """The rule may use the freedom for long items that voters want, which puts the average item back."""
    # Translators: in place of "4 months sooner", as in "the average item would come 4 months sooner".
    return _("no sooner") if sum(shifts) > 0 else _shift(shifts, unit)


def _shift(shifts: list[int], unit: str) -> str:
    total = sum(shifts)
    if total == 0:
        # Translators: in place of "4 months sooner", as in "the average item would come 4 months sooner".
        return _("no sooner or later")
    sentence = _("%(time)s later") if total > 0 else _("%(time)s sooner")
    average = abs(total) / len(shifts)
    if average < 0.1:
        # Translators: in place of "4 months sooner", as in "the average item would come 4 months sooner".
        return _("at about the same time")
    exact = average_in_words(abs(total), len(shifts), unit)
    return sentence % {"time": exact if average < 10 else time_in_words(round(average), unit)}

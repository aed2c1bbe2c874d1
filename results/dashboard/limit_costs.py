"""What each limit of the plan cost, in words."""

from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from ballots.plans.timetable import Timetable
from results.charts.words import average_in_words, named, sentence_with, time_in_words
from results.models import Explanation, Result, Topic


class Cost(NamedTuple):
    sentence: str
    proven: bool
    moved: int  # how far all jobs would move together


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
    costs, starts = [], decided.schedule.starts
    for explanation in found:
        if findings := explanation.findings:
            shifts = {number: start - starts[number] for number, start in enumerate(findings["starts"], 1)}
            sentence = _in_words(decided, explanation.subject, shifts)
            costs.append(Cost(sentence, findings["proven"], sum(map(abs, shifts.values()))))
    missing = sorted((one for one in found if not one.findings), key=lambda one: not one.pending)
    return Costs(sorted(costs, key=lambda cost: -cost.moved)[:most], missing[0] if missing else None)


def _in_words(decided: Timetable, limit: str, shifts: dict[int, int]) -> str:
    kind, _colon, number = limit.partition(":")
    unit = decided.consultation.unit
    if not number:
        # The rule may use the freedom for long items that voters want, which puts the average item back.
        # Translators: in place of "4 months sooner", as in "the average item would come 4 months sooner".
        shift = _("no sooner") if sum(shifts.values()) > 0 else _shift(list(shifts.values()), unit)
        return _about_all(decided, kind) % {"shift": shift}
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

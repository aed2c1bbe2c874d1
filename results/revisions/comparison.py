"""What a revision changes: the inputs that it was given, and the dates that move."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ballots.models import Consultation, Job
from ballots.plans.descriptions import label_of
from ballots.plans.setup_words import field_value
from collective.web.wording import date_in_words, money_in_words
from results.charts.baseline import Pair, baseline_of_dates
from results.charts.chart import Chart
from results.charts.words import average_in_words
from results.in_force import schedule_before, schedule_of
from results.models import REVISED_FIELDS, JobStatus, Revision
from results.programme import Entry
from results.work_left import WorkLeft


class Comparison:
    """A counted revision against the schedule that was in force when it was asked for."""

    def __init__(self, revision: Revision) -> None:
        self.revision, self.consultation = revision, revision.consultation
        self._before = schedule_before(revision)
        self._earlier, self._entries = self._before.by_number, schedule_of(revision).entries
        self._left = sorted((entry for entry in self._entries if entry.is_left), key=lambda e: e.starts)

    @cached_property
    def answer(self) -> str:
        last = max(entry.ends for entry in self._left)
        earlier_last = max(entry.ends for entry in self._before.entries if entry.is_left)
        if last == earlier_last:
            sentence = _("The last item still ends on %(end)s.")
        else:
            sentence = _("The last item now ends on %(end)s, instead of %(earlier)s.")
        return sentence % {"end": date_in_words(last), "earlier": date_in_words(earlier_last)}

    @cached_property
    def moves(self) -> dict[str, int]:
        """How many of the items that are left end later, sooner, and as before."""
        ends = [(entry.ends, self._earlier[entry.job.number].ends) for entry in self._left]
        later, sooner = sum(now > before for now, before in ends), sum(now < before for now, before in ends)
        return {"later": later, "sooner": sooner, "same": len(ends) - later - sooner}

    @property
    def finished(self) -> list[Entry]:
        return [entry for entry in self._entries if entry.status == JobStatus.FINISHED]

    @property
    def cancelled(self) -> list[Entry]:
        return [entry for entry in self._entries if entry.status == JobStatus.CANCELLED]

    @cached_property
    def chart(self) -> Chart:
        dropped = [entry for entry in self.cancelled if self._earlier[entry.job.number].is_left]
        pairs = [_pair(self._earlier[entry.job.number], entry) for entry in [*self._left, *dropped]]
        follows = {"number": self.revision.follows}
        earlier = _("Revision %(number)s") % follows if self.revision.follows else _("The vote’s result")
        return baseline_of_dates(pairs, self.consultation.unit, (earlier, _("New plan")))

    @cached_property
    def council_chart(self) -> Chart:
        by_the_rule = schedule_of(self.revision, by_the_rule=True).by_number
        pairs = [_pair(by_the_rule[entry.job.number], entry) for entry in self._left]
        labels = _("What the ballots give"), _("The council’s order")
        return baseline_of_dates(pairs, self.consultation.unit, labels)

    @property
    def delays(self) -> dict[str, str] | None:
        """Of the average item, under the council's order and under the rule's."""
        if not (cost := self.revision.cost):
            return None
        tenths = {"council": cost["average_delay"], "rule": cost["rules_average_delay"]}
        unit = self.consultation.unit
        return {
            whose: average_in_words(int(text.replace(".", "")), 10, unit) for whose, text in tenths.items()
        }

    @cached_property
    def inputs(self) -> list[tuple[str, str]]:
        """What the owner set, each with the name of its item if it has one."""
        revision, consultation = self.revision, self.consultation
        inputs = [("", _("The new plan starts on %(date)s.") % {"date": date_in_words(revision.start)})]
        if revision.in_hand is not None:
            amount = money_in_words(revision.in_hand, consultation.currency)
            inputs.append(("", _("Money in hand at that date: %(amount)s.") % {"amount": amount}))
        earlier = WorkLeft(self._before.revision).consultation if self._before.revision else consultation
        now = WorkLeft(revision).consultation
        inputs += [("", change) for change in _changes(earlier, now, ("crews", "budget"))]
        for entry in self._left:
            job = entry.job
            if entry.status == JobStatus.RUNNING:
                left = _("Under way, and still needs %(time)s.") % {"time": field_value(job, "duration")}
                changes = [left, *_changes(self._earlier[job.number].job, job, ("price", "must_end_by"))]
            else:
                changes = list(_changes(self._earlier[job.number].job, job, REVISED_FIELDS))
            if changes:
                inputs.append((job.local_name, " ".join(changes)))
        return inputs


def _pair(earlier: Entry, entry: Entry) -> Pair:
    period = (entry.starts, entry.ends) if entry.is_left else None
    return Pair(
        entry.job.local_name, (earlier.starts, earlier.ends), period, entry.status_in_words or entry.crew_name
    )


def _changes(old: Consultation | Job, new: Consultation | Job, fields: tuple[str, ...]) -> Iterator[str]:
    none = pgettext("a setting without a value", "none")
    for name in fields:
        if getattr(old, name) != getattr(new, name):
            yield _("%(setting)s: %(new)s, instead of %(old)s.") % {
                "setting": capfirst(label_of(new, name)),
                "old": field_value(old, name) or none,
                "new": field_value(new, name) or none,
            }

"""What a revision changes: its inputs, the dates that move, and what comes in or is left out."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import zip_longest

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import Consultation, Job
from ballots.plans.descriptions import label_of
from ballots.plans.setup_words import field_value
from collective.web.wording import date_in_words, money_in_words
from results.charts.baseline import Pair, baseline_of_dates
from results.charts.chart import Chart
from results.charts.words import average_in_words
from results.in_force import schedule_before, schedule_of
from results.models import REVISED_FIELDS, JobStatus, Revision
from results.programme import Entry, LeftOutEntry, Programme
from results.work_left import WorkLeft


class Comparison:
    """A counted revision against the schedule that was in force when it was asked for."""

    def __init__(self, revision: Revision) -> None:
        self.revision, self.consultation = revision, revision.consultation
        self._before, self.programme = schedule_before(revision), schedule_of(revision)
        self._earlier = self._before.by_number
        self._left = sorted((e for e in self.programme.entries if e.is_left), key=lambda e: e.starts)
        self._left_out = [entry for entry in self.programme.left_out if entry.is_left]
        self.brought_in = [entry for entry in self._left if entry.job.number not in self._earlier]
        self.newly_left_out = [entry for entry in self._left_out if entry.job.number in self._earlier]
        self.still_left_out = [entry for entry in self._left_out if entry.job.number not in self._earlier]

    @cached_property
    def answer(self) -> str:
        brought, dropped, still = len(self.brought_in), len(self.newly_left_out), len(self.still_left_out)
        counted = [
            (ngettext("%(count)s item is brought in.", "%(count)s items are brought in.", brought), brought),
            (
                ngettext("%(count)s item is now left out.", "%(count)s items are now left out.", dropped),
                dropped,
            ),
            (ngettext("%(count)s item stays left out.", "%(count)s items stay left out.", still), still),
        ]
        sentences = [sentence % {"count": count} for sentence, count in counted if count]
        return " ".join([*sentences, self._last_end()])

    def _last_end(self) -> str:
        if not self._left:
            return _("Nothing more fits in the programme.")
        last = max(entry.ends for entry in self._left)
        earlier_last = max((entry.ends for entry in self._before.entries if entry.is_left), default=None)
        if last == earlier_last:
            sentence = _("The last item still ends on %(end)s.")
        elif self.brought_in or self.newly_left_out or earlier_last is None:
            # With other items in it, a programme that ends on another day is neither late nor early.
            return _("The last item ends on %(end)s.") % {"end": date_in_words(last)}
        else:
            sentence = _("The last item now ends on %(end)s, instead of %(earlier)s.")
        return sentence % {"end": date_in_words(last), "earlier": date_in_words(earlier_last)}

    @cached_property
    def moves(self) -> dict[str, int]:
        """How many of the items that had dates and still do end later, sooner, and as before."""
        ends = [
            (e.ends, self._earlier[e.job.number].ends) for e in self._left if e.job.number in self._earlier
        ]
        later, sooner = sum(now > before for now, before in ends), sum(now < before for now, before in ends)
        return {"later": later, "sooner": sooner, "same": len(ends) - later - sooner}

    @property
    def finished(self) -> list[Entry | LeftOutEntry]:
        return [e for e in self.programme.all_by_number.values() if e.status == JobStatus.FINISHED]

    @property
    def cancelled(self) -> list[Entry | LeftOutEntry]:
        return [e for e in self.programme.all_by_number.values() if e.status == JobStatus.CANCELLED]

    @cached_property
    def chart(self) -> Chart | None:
        were_left = {number for number, entry in self._earlier.items() if entry.is_left}
        cancelled = [entry for entry in self.programme.entries if entry.status == JobStatus.CANCELLED]
        entries = self._left + [entry for entry in cancelled if entry.job.number in were_left]
        pairs = [_pair(self._earlier.get(entry.job.number), entry, _("Brought in")) for entry in entries]
        follows = {"number": self.revision.follows}
        earlier = _("Revision %(number)s") % follows if self.revision.follows else _("The vote’s result")
        return baseline_of_dates(pairs, self.consultation.unit, (earlier, _("New plan"))) if pairs else None

    @cached_property
    def by_the_rule(self) -> Programme:
        return schedule_of(self.revision, by_the_rule=True)

    @cached_property
    def council_chart(self) -> Chart | None:
        by_the_rule, note = self.by_the_rule.by_number, _("Only in the council’s order")
        pairs = [_pair(by_the_rule.get(entry.job.number), entry, note) for entry in self._left]
        labels = _("What the ballots give"), _("The council’s order")
        return baseline_of_dates(pairs, self.consultation.unit, labels) if pairs else None

    @property
    def left_out_by_council(self) -> list[LeftOutEntry]:
        """What the ballots would have had done."""
        by_the_rule = self.by_the_rule.by_number
        return [entry for entry in self._left_out if entry.job.number in by_the_rule]

    @property
    def leaves_out(self) -> bool:
        """Under either order. An average delay would then count what is left out as delayed."""
        return any(entry.is_left for entry in self._left_out + self.by_the_rule.left_out)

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
        means = ("crew_kinds" if revision.crew_kinds else "crews", "end_date", "budget")
        inputs += [("", change) for change in (*_changes(earlier, now, means), *_changed_years(earlier, now))]
        before = self._before.all_by_number
        left: list[Entry | LeftOutEntry] = [*self._left, *self._left_out]
        for entry in left:
            job, earlier_job = entry.job, before[entry.job.number].job
            if entry.status == JobStatus.RUNNING:
                needs = _("Under way, and still needs %(time)s.") % {"time": field_value(job, "duration")}
                changes = [needs, *_changes(earlier_job, job, ("price", "must_end_by"))]
            else:
                changes = list(_changes(earlier_job, job, REVISED_FIELDS))
            if changes:
                inputs.append((job.local_name, " ".join(changes)))
        return inputs


def _pair(earlier: Entry | None, entry: Entry, note_if_new: str) -> Pair:
    period, note = (
        (entry.starts, entry.ends) if entry.is_left else None,
        entry.status_in_words or entry.crew_name,
    )
    if earlier is None:
        return Pair(entry.job.local_name, None, period, " · ".join(filter(None, [note_if_new, note])))
    return Pair(entry.job.local_name, (earlier.starts, earlier.ends), period, note)


def _changed_years(old: Consultation, new: Consultation) -> Iterator[str]:
    amounts = zip_longest(old.budget_by_year, new.budget_by_year, fillvalue=0)
    for year, (before, now) in enumerate(amounts, new.first_payday.year):
        if before != now:
            yield _("%(setting)s: %(new)s, instead of %(old)s.") % {
                "setting": _("Budget for %(year)s") % {"year": year},
                "old": money_in_words(before, new.currency),
                "new": money_in_words(now, new.currency),
            }


def _changes(old: Consultation | Job, new: Consultation | Job, fields: Iterable[str]) -> Iterator[str]:
    none = pgettext("a setting without a value", "none")
    for name in fields:
        if getattr(old, name) != getattr(new, name):
            yield _("%(setting)s: %(new)s, instead of %(old)s.") % {
                "setting": capfirst(label_of(new, name)),
                "old": field_value(old, name) or none,
                "new": field_value(new, name) or none,
            }

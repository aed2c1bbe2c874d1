"""What has been reported, set against what was decided."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import Job
from results.in_force import schedule_of
from results.models import ProgressEntry, Result
from results.programme import programme_of
from results.progress.status import Status, WorkState, entries_of, status_of, today_in

Days = tuple[date, date]  # the first and the last


@dataclass(frozen=True)
class Line:
    job: Job
    status: Status
    decided: Days | None  # None if the vote left it out
    revised: Days | None  # where the revision in force has moved it, or brought it in
    is_reported_since_revision: bool
    today: date
    is_left_out: bool = False  # by the schedule in force, whatever has been reported since

    @property
    def stands_apart(self) -> bool:
        """Work that was done all the same is shown with the rest."""
        return self.is_left_out and not (self.status.start or self.status.end)

    @property
    def is_left(self) -> bool:
        return self.status.state in (WorkState.NOT_STARTED, WorkState.RUNNING)

    @property
    def is_late(self) -> bool:
        """Only a report makes an item late. That no one has reported on it proves nothing."""
        if self.is_left_out or not self.decided:
            return False
        if self.status.state == WorkState.RUNNING:
            return (self.expected[1] if self.expected else self.today) > self.decided[1]
        return self.status.expected_end is not None and self.status.expected_end > self.decided[1]

    @property
    def lacks_news(self) -> bool:
        planned = None if self.is_left_out else self.revised or self.decided
        return self.status == Status() and planned is not None and planned[0] < self.today

    @property
    def label(self) -> str:
        if self.stands_apart and self.is_left:
            return pgettext("of an item", "Left out")
        if not self.is_late:
            return str(self.status.state.label)
        return _("Under way, late") if self.status.state == WorkState.RUNNING else _("Delayed")

    @property
    def tone(self) -> str:
        tones = {WorkState.FINISHED: "good", WorkState.RUNNING: "accent", WorkState.CANCELLED: "error"}
        return "warning" if self.is_late else tones.get(self.status.state, "")

    @property
    def expected(self) -> Days | None:
        """By the later of the last report and the revision in force, unless that has been overtaken."""
        end = self.status.expected_end
        if self.revised and not (end and self.is_reported_since_revision):
            days = self.revised
        elif end:
            first, last = self.decided or self.revised or (end, end)
            days = end - (last - first), end
        else:
            return None
        return (self.status.start or max(days[0], self.today), days[1]) if days[1] >= self.today else None


class Overview:
    """A published consultation's works, as of today."""

    def __init__(self, result: Result) -> None:
        self.result, self.consultation = result, result.consultation
        self.today = today_in(self.consultation)
        self.revision = result.revisions.in_force()

    @cached_property
    def all_lines(self) -> list[Line]:
        """In the decided order, then what was brought in, and last what stands apart."""
        statuses, reported = status_of(self.consultation), self._last_reported
        voted = programme_of(self.result.timetable())
        programme = schedule_of(self.revision) if self.revision else voted
        decided, in_force = (
            {entry.job.number: _days(entry.starts, entry.ends) for entry in entries if entry.is_left}
            for entries in (voted.entries, programme.entries)
        )
        left_out = {entry.job.number for entry in programme.left_out}
        revised_at = self.revision.published_at if self.revision else None
        jobs = [entry.job for entry in sorted(voted.entries, key=lambda entry: entry.start or 0)]
        jobs += sorted((e.job for e in voted.left_out), key=lambda job: in_force.get(job.number, (date.max,)))
        lines = []
        for job in jobs:
            number = job.number
            status, revised = statuses[number], in_force.get(number)
            if revised == decided.get(number) or status.state in (WorkState.FINISHED, WorkState.CANCELLED):
                revised = None
            if number in left_out and not status.start:
                status = replace(status, expected_end=None)  # from before a revision left it out
            is_newer = bool(revised_at and number in reported and reported[number] > revised_at)
            lines.append(
                Line(job, status, decided.get(number), revised, is_newer, self.today, number in left_out)
            )
        return sorted(lines, key=lambda line: line.stands_apart)

    @cached_property
    def lines(self) -> list[Line]:
        """Those that have dates, planned or reported."""
        return [line for line in self.all_lines if not line.stands_apart]

    @cached_property
    def left_out(self) -> list[Line]:
        return [line for line in self.all_lines if line.stands_apart]

    @property
    def updated_at(self) -> datetime | None:
        return max(self._last_reported.values(), default=None)

    @property
    def sentence(self) -> str:
        if self.updated_at is None:
            return _("No progress has been reported yet.")
        states = [line.status.state for line in self.lines]
        finished, cancelled = states.count(WorkState.FINISHED), states.count(WorkState.CANCELLED)
        late = sum(line.is_late for line in self.lines)
        left_out = sum(line.is_left for line in self.left_out)
        running = sum(line.status.state == WorkState.RUNNING and not line.is_late for line in self.lines)
        first = ngettext("%(count)s of %(all)s finished", "%(count)s of %(all)s finished", finished)
        others = [
            (ngettext("%(count)s is running late", "%(count)s are running late", late), late),
            (ngettext("%(count)s is under way", "%(count)s are under way", running), running),
            (ngettext("%(count)s is cancelled", "%(count)s are cancelled", cancelled), cancelled),
            (ngettext("%(count)s more is left out", "%(count)s more are left out", left_out), left_out),
        ]
        clauses = [clause % {"count": count} for clause, count in others if count]
        return "; ".join([first % {"count": finished, "all": len(states)}, *clauses]) + "."

    @property
    def without_news(self) -> int:
        return sum(line.lacks_news for line in self.lines)

    def history(self) -> QuerySet[ProgressEntry]:
        return entries_of(self.consultation).select_related("job", "picture").order_by("-pk")

    @cached_property
    def _last_reported(self) -> dict[int, datetime]:
        by_job = entries_of(self.consultation).values_list("job__number").order_by()
        return dict(by_job.annotate(last=Max("recorded_at")))


def _days(starts: date, ends: date) -> Days:
    # What ends at midnight belongs to the day before.
    last = ends - timedelta(minutes=1) if isinstance(ends, datetime) else ends
    return date.fromordinal(starts.toordinal()), date.fromordinal(last.toordinal())

"""What has been reported, set against what was decided."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.models import Job
from results.charts.baseline import in_time_order
from results.in_force import schedule_of
from results.models import ProgressEntry, Result
from results.progress.status import Status, WorkState, entries_of, status_of, today_in

Days = tuple[date, date]  # the first and the last


@dataclass(frozen=True)
class Line:
    job: Job
    status: Status
    decided: Days
    revised: Days | None  # where the revision in force has moved it
    is_reported_since_revision: bool
    today: date

    @property
    def is_left(self) -> bool:
        return self.status.state in (WorkState.NOT_STARTED, WorkState.RUNNING)

    @property
    def is_late(self) -> bool:
        """Only a report makes an item late. That no one has reported on it proves nothing."""
        if self.status.state == WorkState.RUNNING:
            return (self.expected[1] if self.expected else self.today) > self.decided[1]
        return self.status.expected_end is not None and self.status.expected_end > self.decided[1]

    @property
    def lacks_news(self) -> bool:
        return self.status == Status() and (self.revised or self.decided)[0] < self.today

    @property
    def label(self) -> str:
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
            days = end - (self.decided[1] - self.decided[0]), end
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
    def lines(self) -> list[Line]:
        """In the decided order."""
        statuses, reported = status_of(self.consultation), self._last_reported
        entries = schedule_of(self.revision).entries if self.revision else []
        in_force = {entry.job.number: _days(entry.starts, entry.ends) for entry in entries if entry.is_left}
        revised_at = self.revision.published_at if self.revision else None
        lines = []
        for slot in in_time_order(self.result.timetable()):
            number, decided = slot.job.number, _days(slot.starts, slot.ends)
            status, revised = statuses[number], in_force.get(number)
            if revised == decided or status.state in (WorkState.FINISHED, WorkState.CANCELLED):
                revised = None
            is_newer = bool(revised_at and number in reported and reported[number] > revised_at)
            lines.append(Line(slot.job, status, decided, revised, is_newer, self.today))
        return lines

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
        running = sum(line.status.state == WorkState.RUNNING and not line.is_late for line in self.lines)
        first = ngettext("%(count)s of %(all)s finished", "%(count)s of %(all)s finished", finished)
        others = [
            (ngettext("%(count)s is running late", "%(count)s are running late", late), late),
            (ngettext("%(count)s is under way", "%(count)s are under way", running), running),
            (ngettext("%(count)s is cancelled", "%(count)s are cancelled", cancelled), cancelled),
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

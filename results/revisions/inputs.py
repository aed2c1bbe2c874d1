"""An owner's changes, laid over the current state and checked. Nothing here saves or solves."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from datetime import date, datetime, time
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots.errors import WrongState
from ballots.plans.calendar import Timeline, timeline_of
from ballots.plans.planning import calendar_of
from ballots.plans.timetable import LeftOutJob
from ballots.setup import checks
from ballots.setup.jobs.checks import apply_job
from ballots.setup.lifecycle.readiness import StillSearching, allowed_order
from collective.errors import InputError, InvalidField
from collective.scheduling.clashes import LimitKind, broken_limits
from collective.web.wording import date_in_words, duration_in_words
from results.models import REVISED_FIELDS, REVISED_MEANS, JobStatus, RevisedJob, Revision
from results.progress.status import today_in
from results.revisions.current_state import CurrentState
from results.revisions.means import check_crews, check_money, checked_means
from results.work_left import WorkLeft, revised_job


def checked_inputs(
    current: CurrentState,
    start: date | None = None,
    in_hand: int | None = None,
    jobs: Mapping[int, Mapping[str, Any]] | None = None,
    council_order: Sequence[int] = (),
    **means: Any,
) -> WorkLeft:
    """What is not given stays as it is in force. `means` are among `REVISED_MEANS`; `jobs` go by number."""
    items, jobs = current.items(), jobs or {}
    if not any(item.status == JobStatus.PLANNED for item in items):
        raise WrongState(_("Every item has started or is cancelled, so there is nothing left to plan."))
    start = _checked_start(current, start or current.now())
    means = checked_means(current, start, means)
    revision = Revision(
        result=current.result,
        language=get_language() or "en",
        follows=current.follows,
        progress_hash=current.progress_hash,
        start=start,
        in_hand=current.money_in_hand(start, means) if in_hand is None else in_hand,
        council_order=list(council_order),
        **means,
    )
    check_money(revision, is_given=in_hand is not None)
    check_crews(revision, items)
    left = {item.job.number: item for item in items if item.is_left}
    if strangers := sorted(jobs.keys() - left.keys()):
        message = _("Item %(number)s is not part of the work that is left, and no item can be added.")
        raise InvalidField("jobs", message % {"number": strangers[0]})
    timeline = timeline_of(calendar_of(WorkLeft(revision, items).consultation))
    for number, item in left.items():
        with _about(item):
            changes = dict(jobs.get(number, {}))
            if item.status == JobStatus.RUNNING and changes.get("duration") is None:
                changes["duration"] = _time_left(timeline, current.expected_end(number))
            _change(item, changes, revision)
    work = WorkLeft(revision, items)
    _check_running(work, timeline)
    _check_plan(work)
    return work


def inputs_of(revision: Revision) -> dict[str, Any]:
    """The arguments with which `checked_inputs` gives the same again, but for a council's order."""
    inputs = {name: getattr(revision, name) for name in ("start", "in_hand", *REVISED_MEANS)}
    items = [item for item in revision.jobs.select_related("job") if item.is_left]
    return inputs | {
        "jobs": {i.job.number: {name: getattr(i, name) for name in REVISED_FIELDS} for i in items}
    }


def _checked_start(current: CurrentState, start: date) -> date:
    start = checks.checked_moment("start", start, current.consultation)
    if (reported := current.last_reported()) and start.toordinal() < reported.toordinal():
        message = _("Work was reported as late as %(date)s, so the new plan cannot start before then.")
        raise InvalidField("start", message % {"date": date_in_words(reported)})
    # One that has not begun can still be brought forward, as its year may have been mistyped.
    today = today_in(current.consultation).toordinal()
    if current.revision and start.toordinal() < min(current.revision.start.toordinal(), today):
        message = _("The revision in force starts on %(date)s, so the new plan cannot start before then.")
        raise InvalidField("start", message % {"date": date_in_words(current.revision.start)})
    if not current.has_clock:
        return date.fromordinal(start.toordinal())
    opens = current.consultation.day_opens or time.min
    return start if isinstance(start, datetime) else datetime.combine(start, opens)


@contextmanager
def _about(item: RevisedJob) -> Iterator[None]:
    """Has an error name the job, in its message and in its field."""
    try:
        yield
    except InvalidField as error:
        message = _("“%(name)s”: %(problem)s") % {"name": item.job.local_name, "problem": error}
        raise InvalidField(f"jobs.{item.job.number}.{error.field}", message) from error


def _time_left(timeline: Timeline, expected_end: date) -> int:
    """In whole units, rounded up."""
    over = (
        expected_end if isinstance(expected_end, datetime) else date.fromordinal(expected_end.toordinal() + 1)
    )
    if units := timeline.first_start_from(over):
        return units
    message = _(
        "It was expected to end on %(date)s. Say how long it still needs, or record that it has finished."
    )
    raise InvalidField("duration", message % {"date": date_in_words(expected_end)})


def _change(item: RevisedJob, changes: dict[str, Any], revision: Revision) -> None:
    if item.status == JobStatus.RUNNING:
        changes |= {"not_before": None, "fixed_start": None}
    job = revised_job(item)
    job.consultation = copy(revision.consultation)
    job.consultation.before = []
    apply_job(job, changes, after=(), others=())
    for field in REVISED_FIELDS:
        setattr(item, field, getattr(job, field))


def _check_running(work: WorkLeft, timeline: Timeline) -> None:
    """What is under way cannot be left out."""
    last_day = work.revision.end_date
    running = [job for job in work.jobs if job.number in work.running]
    if not (last_day and running):
        return
    job = max(running, key=lambda job: job.duration)
    if job.duration + timeline.calendar.changeover > timeline.last_end_by(last_day):
        message = _(
            "“%(name)s” is under way and still needs %(time)s, so it ends after the last day, %(date)s. "
            "Choose a later last day, or correct the time that it needs."
        )
        words = {
            "time": duration_in_words(job.duration, work.consultation.unit),
            "date": date_in_words(last_day),
        }
        raise InvalidField("end_date", message % (words | {"name": job.local_name}))


def _check_plan(work: WorkLeft) -> None:
    rule, planned = work.consultation.scheduling_rule, work.planned
    if rule.refusal(planned.plan, planned.before):
        if rule.judges_dates:
            message = _(
                "The vote’s rule, “%(rule)s”, works only with one crew, no dates, no budget and no item "
                "under way."
            )
        else:
            message = _(
                "The vote’s rule, “%(rule)s”, only gives an order. It cannot keep a deadline, or finish a "
                "prerequisite before a fixed start. Remove those dates."
            )
        raise InputError(message % {"rule": rule.title})
    with suppress(StillSearching):  # The worker searches for longer.
        allowed_order(work.consultation, work.jobs, planned)
    if work.revision.is_councils:
        work.revision.council_order = _checked_order(work, work.revision.council_order)


def _checked_order(work: WorkLeft, order: list[int]) -> list[int]:
    """With the jobs that have a fixed start, or are running, in front."""
    planned, movable = work.planned, sorted(job.number for job in work.movable)
    order = [number for number in order if number not in planned.plan.fixed]
    if sorted(order) != movable:
        message = _("The council’s order must name each of these items once: %(numbers)s.")
        raise InvalidField("council_order", message % {"numbers": ", ".join(map(str, movable))})
    timetable = work.timetable([*planned.plan.fixed, *order])
    # Placing keeps every other limit by itself.
    for limit in broken_limits(planned.durations, timetable.schedule.starts, planned.before, planned.plan):
        slot = timetable.turn(limit.job)
        if isinstance(slot, LeftOutJob):
            message = _("In this order “%(name)s” would be left out, but it has a date that it must keep.")
            words = {}
        elif limit.kind == LimitKind.DEADLINE and slot.job.must_end_by:
            message = _("In this order “%(name)s” would end on %(end)s, but it must end by %(deadline)s.")
            words = {"end": date_in_words(slot.ends), "deadline": date_in_words(slot.job.must_end_by)}
        elif timetable.turn(limit.after).is_left_out:
            message = _("In this order “%(other)s” would be left out, but “%(name)s” must wait for it.")
            words = {"other": timetable.job(limit.after).local_name}
        else:
            message = _(
                "In this order “%(name)s” would start before “%(other)s” ends, which it must wait for."
            )
            words = {"other": timetable.job(limit.after).local_name}
        raise InvalidField("council_order", message % (words | {"name": slot.job.local_name}))
    return timetable.order

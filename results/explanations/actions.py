"""Asking what another duration would do."""

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.plans.calendar import Timeline
from ballots.plans.planning import calendar_of
from collective.errors import InvalidField
from collective.limits import MAX_JOBS, MAX_TOTAL_DURATION
from collective.web.wording import number_in_words
from results.access import visible_result
from results.explanations.tasks import try_durations
from results.figures.delays import Numbers
from results.figures.privacy import public_counts, shows_other_schedules, shows_statistics
from results.figures.snapshot import counted_ballots
from results.models import Explanation, Result, Topic

MAX_WAITING_TRIALS = 3
MAX_SECRET_TRIALS = 5


def try_duration(consultation: Consultation, by: User, number: int, duration: int) -> Explanation:
    """Has the worker count the same ballots with one duration changed. The official result stays as it is."""
    with changing(consultation, by, Right.SEE_RESULT):
        result = visible_result(by, consultation)
        if result is None:
            raise WrongState(_("There is no result to compare with."))
        if not shows_statistics(result):
            raise WrongState(_("With so few ballots, trying durations could give someone’s order away."))
        _check_duration(result, number, duration)
        asked = {"topic": Topic.DURATION, "subject": f"{number}:{duration}"}
        if earlier := result.explanations.filter(**asked).first():
            return earlier
        if not consultation.ballots_public:
            _require_secrecy(result, number)
        if result.explanations.filter(topic=Topic.DURATION, pending=True).count() >= MAX_WAITING_TRIALS:
            raise WrongState(_("Your earlier changes are still being worked out. Try again in a moment."))
        transaction.on_commit(lambda: try_durations(result.pk), robust=True)
        log.record(consultation, by, "duration-tried", name=result.jobs()[number - 1].name, duration=duration)
        return result.explanations.create(**asked)


def trials_left(consultation: Consultation) -> int | None:
    """None where ballots are public. The log counts them, as it outlasts a result that is counted again."""
    if consultation.ballots_public:
        return None
    return max(MAX_SECRET_TRIALS - consultation.log.filter(action="duration-tried").count(), 0)


def _require_secrecy(result: Result, number: int) -> None:
    if trials_left(result.consultation) == 0:
        message = _(
            "Only totals are public, and each trial tells a little about the ballots. All %(most)s trials "
            "have been used."
        )
        raise WrongState(message % {"most": MAX_SECRET_TRIALS})
    if not shows_other_schedules(result) or _has_withheld_split(result, number):
        raise WrongState(_("Trying durations for this item could give a few voters’ orders away."))


def _has_withheld_split(result: Result, number: int) -> bool:
    """The duration at which two jobs swap places tells how the voters split between them."""
    counted, free = counted_ballots(result), [job.number for job in result.jobs() if not job.fixed_start]
    if number not in free:
        return False

    def places(job: int) -> Numbers:
        column = counted.places[:, job - 1].astype(np.int64)
        return np.where(column, column, MAX_JOBS + 1)

    own = places(number)
    leads = (places(other) - own for other in free if other != number)
    splits = ([int(counted.counts[side].sum()) for side in (lead > 0, lead < 0)] for lead in leads)
    return any(public_counts(result.consultation, result.voters, *split) is None for split in splits)


def _check_duration(result: Result, number: int, duration: int) -> None:
    durations = {job.number: job.duration for job in result.jobs()}
    if durations.pop(number, None) is None:
        raise InvalidField("job", _("Choose an item from the list."))
    others = sum(durations.values())
    if not 1 <= duration <= MAX_TOTAL_DURATION - others:
        message = _("Give a whole number from 1 to %(most)s.")
        raise InvalidField("duration", message % {"most": number_in_words(MAX_TOTAL_DURATION - others)})
    if not result.consultation.end_date:
        Timeline(calendar_of(result.consultation), others + duration)

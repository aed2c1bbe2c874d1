"""Asking what another duration would do."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots.actions.locking import changing
from ballots.calendar import Timeline
from ballots.errors import WrongState
from ballots.models import Consultation
from ballots.permissions import Right
from collective.errors import InvalidField
from collective.limits import MAX_TOTAL_DURATION
from collective.web.wording import number_in_words
from results import tasks
from results.access import visible_result
from results.models import Explanation, Topic
from results.privacy import shows_statistics

MAX_WAITING_TRIALS = 3


def try_duration(consultation: Consultation, by: User, number: int, duration: int) -> Explanation:
    """Has the worker count the same ballots with one duration changed. The official result stays as it is."""
    with changing(consultation, by, Right.SEE_RESULT):
        result = visible_result(by, consultation)
        if result is None:
            raise WrongState(_("There is no result to compare with."))
        if not shows_statistics(result):
            raise WrongState(_("With so few ballots, trying durations could give someone’s order away."))
        _check_duration(consultation, number, duration)
        if result.explanations.filter(topic=Topic.DURATION, pending=True).count() >= MAX_WAITING_TRIALS:
            raise WrongState(_("Your earlier changes are still being worked out. Try again in a moment."))
        transaction.on_commit(lambda: tasks.try_durations(result.pk), robust=True)
        return result.explanations.get_or_create(topic=Topic.DURATION, subject=f"{number}:{duration}")[0]


def _check_duration(consultation: Consultation, number: int, duration: int) -> None:
    durations = dict(consultation.jobs.values_list("number", "duration"))
    if durations.pop(number, None) is None:
        raise InvalidField("job", _("Choose an item from the list."))
    others = sum(durations.values())
    if not 1 <= duration <= MAX_TOTAL_DURATION - others:
        message = _("Give a whole number from 1 to %(most)s.")
        raise InvalidField("duration", message % {"most": number_in_words(MAX_TOTAL_DURATION - others)})
    Timeline(consultation.calendar, others + duration)

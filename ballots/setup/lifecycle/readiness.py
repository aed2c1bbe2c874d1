"""Whether a draft can be opened, which includes finding an order that keeps its plan."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation, Job, OrderSearch, State
from ballots.permissions import Right, require
from ballots.plans.clash_words import clash_in_words
from ballots.plans.planning import Planned, plan_of
from ballots.plans.setup_words import names_in_words
from ballots.voting.reading import distinct_ballots
from collective.errors import InputError, InvalidField
from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind, UndecidedPlan, broken_limits
from collective.scheduling.plans.feasibility import quick_order
from collective.scheduling.plans.schedule import place_order
from collective.web.wording import date_in_words


class StillSearching(WrongState):
    code = "still_searching"

    def __init__(self, question: dict[str, Any]) -> None:
        super().__init__(
            _(
                "The dates are tight, so finding a schedule that keeps them all takes a little longer. The "
                "vote can open once one is found. Try again in a minute."
            )
        )
        self.question = question


def prepare_opening(consultation: Consultation, by: User) -> None:
    """`check_ready`, which keeps the order that it finds, or else sets the worker searching.

    Call it outside any transaction: it may take half a second, and what it stores must outlast its refusal.
    """
    require(by, consultation, Right.EDIT)
    consultation.refresh_from_db()
    if consultation.state != State.DRAFT:
        return
    try:
        order = check_ready(consultation)
    except StillSearching as searching:
        with changing(consultation, by, Right.EDIT):
            searches = OrderSearch.objects.filter(consultation=consultation)
            if all(search.question != searching.question for search in searches):
                searches.delete()
                OrderSearch.objects.create(consultation=consultation, question=searching.question)
        raise
    if order != consultation.allowed_order:
        Consultation.objects.filter(pk=consultation.pk, state=State.DRAFT).update(allowed_order=order)
        consultation.allowed_order = order


def check_ready(consultation: Consultation) -> list[int]:
    """Raises what stands in the way of opening. Returns `allowed_order`, which is empty without a plan."""
    jobs = list(consultation.jobs.all())
    ranked = [job.number - 1 for job in jobs if not job.fixed_start]
    if len(jobs) < 2:
        raise InputError(
            _("There is nothing to put in order yet. List at least two items, then open the vote.")
        )
    if len(ranked) < 2:
        raise InputError(_("Voters have nothing to put in order. Leave two items without a fixed start."))
    if consultation.closes_at and consultation.closes_at <= timezone.now():
        raise InvalidField("closes_at", _("That time has already passed."))
    if consultation.turnout and consultation.scheduling_rule.needs_complete_ballots:
        places, _counts = distinct_ballots(consultation)
        if any(len(set(ballot)) < len(ranked) for ballot in places[:, ranked].tolist()):
            raise InvalidField(
                "rule", _("This rule needs complete ballots, and some imported ones are partial or tied.")
            )
    return opening_order(consultation, jobs, plan_of(consultation, jobs))


def opening_order(draft: Consultation, jobs: Sequence[Job], planned: Planned) -> list[int]:
    """`allowed_order`, once every job has its kind, and provided that something fits."""
    kinds = draft.kind_names
    if kinds and (kindless := [job.local_name for job in jobs if job.crew_kind not in kinds]):
        if draft.is_events:
            message = ngettext(
                "%(count)s event still needs its kind of room: %(names)s.",
                "%(count)s events still need their kind of room: %(names)s.",
                len(kindless),
            )
        else:
            message = ngettext(
                "%(count)s work still needs its kind of crew: %(names)s.",
                "%(count)s works still need their kind of crew: %(names)s.",
                len(kindless),
            )
        raise InputError(message % {"count": len(kindless), "names": names_in_words(kindless)})
    order = allowed_order(draft, jobs, planned)
    if draft.end_date and not place_order(planned.durations, order, planned.before, planned.plan).slots:
        message = _("No item can be paid for and finished by %(date)s. Move the last day, or check the list.")
        raise InputError(message % {"date": date_in_words(draft.end_date)})
    return order


def allowed_order(consultation: Consultation, jobs: Sequence[Job], planned: Planned) -> list[int]:
    """From what is stored or a quick attempt. It saves nothing, so a preview can use it."""
    if refusal := consultation.scheduling_rule.refusal(planned.plan, planned.before):
        raise InvalidField("rule", refusal)
    if not planned.plan.is_limiting:
        return []
    if keeps_plan(planned, consultation.allowed_order):
        return consultation.allowed_order
    question = {
        "durations": [list(pair) for pair in planned.durations.items()],
        "before": [list(pair) for pair in planned.before],
        "plan": planned.plan.as_json(),
    }
    search = OrderSearch.objects.filter(consultation=consultation).first()
    try:
        if search and search.question == question:
            order = _verdict(search, planned)
        else:
            order = quick_order(planned.durations, planned.before, planned.plan)
    except ImpossiblePlan as impossible:
        raise InputError(clash_in_words(consultation, jobs, impossible.limits)) from impossible
    if order is None:
        raise StillSearching(question)
    return order


def keeps_plan(planned: Planned, order: Sequence[int]) -> bool:
    if sorted(order) != sorted(planned.durations):
        return False
    starts = place_order(planned.durations, order, planned.before, planned.plan).starts
    return not broken_limits(planned.durations, starts, planned.before, planned.plan)


def _verdict(search: OrderSearch, planned: Planned) -> list[int] | None:
    if search.pending:
        return None
    if search.clash:
        raise ImpossiblePlan([Limit(LimitKind(kind), *rest) for kind, *rest in search.clash], planned.plan)
    if not search.order:
        raise UndecidedPlan
    return search.order

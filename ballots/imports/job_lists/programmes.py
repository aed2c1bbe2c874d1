"""A consultation's limits as the rows under a list, and the settings that a list brings to a draft."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import Any

from django.utils.translation import gettext as _

from ballots.models import BudgetKind, Consultation
from ballots.plans.setup_words import field_in_words, field_value
from ballots.setup.checks import apply_settings
from collective.formats.jobs import JobList, JobRow
from collective.formats.lists.programme import Programme
from collective.formats.lists.sharing import InUse, Spellings
from collective.formats.reading import quote_some


def programme_of(consultation: Consultation) -> Programme | None:
    """None for a list that has no kinds of crew, no end and no budget."""
    if not (consultation.crew_kinds or consultation.end_date or consultation.has_budget):
        return None
    way = consultation.budget_kind if consultation.has_budget else ""
    by_year = dict(enumerate(consultation.budget_by_year, consultation.first_payday.year))
    return Programme(
        first_day=consultation.start_date,
        last_day=consultation.end_date,
        pauses=[(pause["starts"], pause["ends"]) for pause in consultation.pauses],
        crews=None if consultation.crew_kinds else consultation.crews,
        kinds=_counts(consultation),
        yearly=consultation.budget if way == BudgetKind.YEARLY else None,
        once=consultation.budget if way == BudgetKind.ONCE else None,
        by_year=by_year if way == BudgetKind.BY_YEAR else {},
        budget_starts=consultation.budget_starts if way else None,
        currency=consultation.currency,
    )


def in_use_by(consultation: Consultation) -> InUse:
    words = [word for job in consultation.jobs.all() for word in job.apart]
    return InUse(consultation.kind_names, words, consultation.is_events)


def settings_from(
    consultation: Consultation, jobs: Sequence[JobRow], programme: Programme, dropped: Iterable[str] = ()
) -> dict[str, Any]:
    """What the file does not say stays as it is, but for the `dropped` kinds. The currency is not in it."""
    pauses = [{"starts": starts, "ends": ends} for starts, ends in programme.pauses]
    said = {"start_date": programme.first_day, "end_date": programme.last_day, "pauses": pauses}
    chosen: dict[str, Any] = {name: value for name, value in said.items() if value}
    if counts := _kinds(consultation, jobs, programme, set(dropped)):
        chosen["crew_kinds"] = [{"name": name, "count": count} for name, count in counts.items()]
    elif programme.crews:
        chosen["crews"] = programme.crews
    # A file with a first day and a budget says all there is to say about when the money comes.
    if programme.budget_starts or (programme.first_day and programme.has_budget):
        chosen["budget_starts"] = programme.budget_starts
    if programme.by_year:
        payday = chosen.get("budget_starts", consultation.budget_starts)
        amounts = programme.amounts_from(payday or programme.first_day or consultation.start_date)
        chosen |= {"budget_kind": BudgetKind.BY_YEAR, "budget_by_year": amounts}
    elif programme.yearly is not None:
        chosen |= {"budget_kind": BudgetKind.YEARLY, "budget": programme.yearly}
    elif programme.once is not None:
        chosen |= {"budget_kind": BudgetKind.ONCE, "budget": programme.once}
    return {name: value for name, value in chosen.items() if getattr(consultation, name) != value}


def kinds_replaced(consultation: Consultation, jobs: Sequence[JobRow], programme: Programme) -> list[str]:
    """The draft's kinds that go with its list, when one with kinds of its own takes its place."""
    named = [*programme.kinds, *filter(None, (job.crew_kind for job in jobs))]
    needed = Spellings(named)
    return [kind for kind in consultation.kind_names if named and kind not in needed]


def settings_in_words(consultation: Consultation, found: JobList) -> Iterator[tuple[str, str]]:
    """Each setting that saving would change, and what it was. Raises `InputError` as saving would."""
    chosen = settings_from(consultation, found.jobs, found.programme)
    edited = apply_settings(copy(consultation), chosen)
    edited.currency = found.currency or consultation.currency
    for name in chosen:
        was_unset = name == "budget_kind" and not consultation.has_budget
        yield field_in_words(edited, name), "" if was_unset else field_value(consultation, name)


def notes_on_kinds(consultation: Consultation, found: JobList) -> Iterator[str]:
    counts = _kinds(consultation, found.jobs, found.programme, set())
    stated = Spellings([*consultation.kind_names, *found.programme.kinds])
    if new := [kind for kind in counts if kind not in stated and counts[kind] == 1]:
        message = _("The list does not say how many there are of %(names)s, so there is one of each.")
        yield message % {"names": quote_some(new, 20)}
    before = found.programme.crews or (0 if consultation.crew_kinds else consultation.crews)
    if counts and before not in (0, 1, total := sum(counts.values())):
        message = _("The number of crews becomes %(total)s, the total of the kinds, in place of %(before)s.")
        yield message % {"total": total, "before": before}
    if consultation.jobs.exists() and (gone := kinds_replaced(consultation, found.jobs, found.programme)):
        message = _("If you replace the present list, these kinds of crew go with it: %(names)s.")
        yield message % {"names": quote_some(gone, 20)}


def _counts(consultation: Consultation) -> dict[str, int]:
    return {kind["name"]: kind["count"] for kind in consultation.crew_kinds}


def _kinds(
    consultation: Consultation, jobs: Sequence[JobRow], programme: Programme, dropped: set[str]
) -> dict[str, int]:
    """How many of each: as the file says, or else as the draft does, or else one."""
    counts = {kind: count for kind, count in _counts(consultation).items() if kind not in dropped}
    spellings = Spellings(counts)
    counts |= {spellings.of(kind): count for kind, count in programme.kinds.items()}
    new = list(dict.fromkeys(spellings.of(job.crew_kind) for job in jobs if job.crew_kind))
    if not counts and len(new) == 1:
        return {new[0]: programme.crews or (1 if consultation.crew_kinds else consultation.crews)}
    return counts | {kind: 1 for kind in new if kind not in counts}

"""The crews, the money and the last day of a re-plan, checked."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.models import BudgetKind
from ballots.setup import checks
from collective.errors import InvalidField
from collective.formats.lists.sharing import word_key
from collective.limits import MAX_ENTERED_MONEY
from collective.web.wording import date_in_words, isolated
from results.models import REVISED_MEANS, JobStatus, RevisedJob, Revision
from results.revisions.current_state import CurrentState


def checked_means(current: CurrentState, start: date, changes: Mapping[str, Any]) -> dict[str, Any]:
    """All of `REVISED_MEANS`. In `changes`, `crew_kinds` need only list those whose count changes."""
    if strangers := changes.keys() - set(REVISED_MEANS):
        raise TypeError(f"A re-plan cannot change {', '.join(strangers)}")
    means = current.means | dict(changes)
    means["crew_kinds"] = _recounted(current.means["crew_kinds"], changes.get("crew_kinds", []))
    if means["crew_kinds"] and "crews" not in changes:
        means["crews"] = sum(kind["count"] for kind in means["crew_kinds"])
    if means["end_date"] and means["end_date"].toordinal() < start.toordinal():
        message = _("The new plan would start after the last day, %(date)s. Choose a later last day.")
        raise InvalidField("end_date", message % {"date": date_in_words(means["end_date"])})
    is_by_year = current.consultation.budget_kind == BudgetKind.BY_YEAR
    if means[unused := "budget" if is_by_year else "budget_by_year"]:
        message = _("The budget is “%(kind)s”, and a re-plan cannot change that. Change its amounts instead.")
        raise InvalidField(unused, message % {"kind": current.consultation.get_budget_kind_display()})
    consultation = copy(current.consultation)
    consultation.start_date = date.fromordinal(start.toordinal())
    checks.apply_settings(consultation, means | {"crew_names": []})
    return {name: getattr(consultation, name) for name in REVISED_MEANS}


def check_money(revision: Revision, is_given: bool) -> None:
    if not (revision.budget or revision.budget_by_year):
        if is_given:
            raise InvalidField("in_hand", _("Money in hand goes only with a budget."))
        revision.in_hand = None
    elif revision.in_hand is None or not 0 <= revision.in_hand <= MAX_ENTERED_MONEY:
        raise InvalidField("in_hand", _("Say how much money is in hand when the new plan starts."))


def check_crews(revision: Revision, items: Sequence[RevisedJob]) -> None:
    """Each item that is under way keeps a crew."""
    running = [item.crew_kind for item in items if item.status == JobStatus.RUNNING]
    for kind in revision.crew_kinds or [{"name": "", "count": revision.crews}]:
        if (needed := running.count(kind["name"])) > kind["count"]:
            message = ngettext(
                "%(count)s item is under way, so this cannot be less. Or record that it has finished.",
                "%(count)s items are under way, so this cannot be less. Or record which of them have "
                "finished.",
                needed,
            )
            problem = message % {"count": needed}
            if not revision.crew_kinds:
                raise InvalidField("crews", problem)
            named = _("“%(name)s”: %(problem)s") % {"name": isolated(kind["name"]), "problem": problem}
            raise InvalidField("crew_kinds", named)


def _recounted(kinds: list[dict[str, Any]], changed: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    counts = {word_key(kind["name"]): kind["count"] for kind in kinds}
    for kind in changed:
        if word_key(kind["name"]) not in counts:
            message = _("The vote had no kind called “%(name)s”, and a re-plan cannot add one.")
            raise InvalidField("crew_kinds", message % {"name": isolated(kind["name"][:60])})
        counts[word_key(kind["name"])] = kind["count"]
    return [kind | {"count": counts[word_key(kind["name"])]} for kind in kinds]

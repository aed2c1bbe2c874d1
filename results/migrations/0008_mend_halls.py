"""Puts right which events may be split, and freezes every counted result's limits.

In release 1.1.0 a backup marked every event of the site as splittable. Restoring a backup of 1.0.0, which
split every event, marked none.
"""

import logging
from typing import Any

from django.db import migrations

logger = logging.getLogger("collective.upgrade")

LIMITS = ("duration", "price", "not_before", "must_end_by", "fixed_start", "splittable")
Splittable = dict[int, bool | None]  # by job number


def mend_and_freeze(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    results = apps.get_model("results", "Result").objects.using(database).filter(stage="ready")
    for consultation in apps.get_model("ballots", "Consultation").objects.using(database):
        result = results.filter(consultation=consultation).first()
        found = right = dict(consultation.jobs.values_list("number", "splittable"))
        if consultation.kind == "events":
            right = _mend(consultation, result, found)
        if result is None:
            continue
        result.frozen_limits = list(consultation.jobs.order_by("number").values(*LIMITS))
        result.save(update_fields=["frozen_limits"])
        for revision in result.revisions.all():
            _freeze_revision(consultation, revision, found, right)
        if right != found:
            # These may have been worked out from the wrong dates. A try without its hash is out of date.
            result.explanations.update(pending=True, attempts=0)
            result.revisions.filter(number=None).update(progress_hash="")


def _mend(hall: Any, result: Any, found: Splittable) -> Splittable:
    from_first_release = _set_up_by_first_release(hall)
    right = found | dict.fromkeys(from_first_release, True)
    if result and (all(right.values()) or hall.is_demo):
        # Where the plan has no trace of a whole event, splitting them all gives the published dates.
        right = _as_counted(hall, result.frozen_parts) or dict.fromkeys(found, True)
    for number, splittable in right.items():
        hall.jobs.filter(number=number).update(splittable=splittable)
    if not _has_closed_times(hall) or hall.is_demo:
        return right
    if right != found:
        logger.warning("Put right which events may be split in /c/%s/.", hall.slug)
    elif all(right.values()) and right.keys() - from_first_release:
        logger.warning(
            "Check /c/%s/ (%s): every event may be split, which a backup by release 1.1.0 may have caused. "
            "See “Upgrading” in docs/operator.md.",
            hall.slug,
            hall.state,
        )
    return right


def _set_up_by_first_release(hall: Any) -> set[int]:
    """The events that no one has had a say on since. Release 1.0.0 logged a name, but no account."""
    names = dict(hall.jobs.values_list("number", "name"))
    entries = hall.log.order_by("pk")
    steps = ["created", "duplicated"] if hall.state == "draft" else ["opened", "opened-in-order", "scheduled"]
    last = entries.filter(action__in=steps).last()
    if last is None or last.account is not None or hall.is_demo:
        return set()
    if hall.state != "draft":
        return set(names)
    later = entries.filter(action__in=["job-added", "job-changed", "job-renamed"]).exclude(account=None)
    touched = {entry.details.get("new") or entry.details["name"] for entry in later}
    return {number for number, name in names.items() if name not in touched}


def _as_counted(hall: Any, parts: dict[str, Any]) -> Splittable:
    """What the frozen parts of a bundle say. Empty if they do not show it."""
    if "plan" not in parts or not _has_closed_times(hall):
        return {}
    numbers, plan = [job["number"] for job in parts["jobs"]], parts["plan"]
    if plan["limits"].get("breaks"):
        return {number: number in plan["limits"].get("splittable", []) for number in numbers}
    if changeover := parts["calendar"]["changeover"]:
        # An event that may be split reserves a changeover for each break that it could cross, too.
        return {n: reserved > changeover for n, reserved in zip(numbers, plan["changeovers"], strict=True)}
    return {}


def _freeze_revision(hall: Any, revision: Any, found: Splittable, right: Splittable) -> None:
    """A published one keeps its dates, even if it was worked out from events that were wrongly marked."""
    splittable = found
    if revision.number and hall.kind == "events":
        splittable = {number: found[number] or right[number] for number in found}
        if all(splittable.values()):
            splittable |= _as_counted(hall, revision.frozen_parts)
    for item in revision.jobs.select_related("job"):
        item.splittable = splittable[item.job.number]
        item.save(update_fields=["splittable"])


def _has_closed_times(hall: Any) -> bool:
    closed_days = hall.unit not in ("weeks", "months") and (hall.closed_weekdays or hall.closed_dates)
    has_hours = hall.day_opens is not None and hall.day_closes is not None
    return bool(closed_days or (hall.unit in ("minutes", "hours") and (has_hours or hall.daily_breaks)))


class Migration(migrations.Migration):
    dependencies = [("ballots", "0010_unstated_events_and_seals"), ("results", "0007_frozen_limits")]

    operations = [migrations.RunPython(mend_and_freeze, migrations.RunPython.noop)]

"""Which extras a result gets, and working through them."""

from uuid import UUID

from django.db.models import F, QuerySet

from collective.background import lease
from collective.errors import InputError
from collective.scheduling.rules import RECOMMENDED
from results.extras.explainer import Explainer
from results.models import ATTEMPTS, Extra, Result, Snapshot, Topic
from results.privacy import shows_statistics


def order_extras(result: Result) -> None:
    """The quickest and most read come first."""
    if not shows_statistics(result):
        return
    official = result.consultation.scheduling_rule.id
    wanted = [
        (Topic.CROWD, ""),
        *((Topic.RULE, rule) for rule in RECOMMENDED if rule != official),
        (Topic.EQUAL_DURATIONS, ""),
        *((Topic.FIRST, str(number)) for number in result.order),
        (Topic.FIRMNESS, ""),
    ]
    Extra.objects.bulk_create(Extra(result=result, topic=topic, subject=subject) for topic, subject in wanted)


def work_through(result_id: UUID, extras: QuerySet[Extra]) -> None:
    result = Result.objects.select_related("consultation").filter(pk=result_id).first()
    if result is None:
        return
    explainer, pending = Explainer(result), extras.filter(result=result, pending=True)
    for extra_id in list(pending.values_list("pk", flat=True)):
        with lease(pending.filter(pk=extra_id)) as held:
            if held is not None and (extra := held.first()):
                _work_out(extra, held, explainer)


def _work_out(extra: Extra, held: QuerySet[Extra], explainer: Explainer) -> None:
    held.update(attempts=F("attempts") + 1)
    try:
        findings = explainer.findings(extra) if extra.attempts < ATTEMPTS else None
    except (InputError, Snapshot.DoesNotExist):
        findings = None
    held.update(pending=False, findings=findings)

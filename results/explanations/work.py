"""Which explanations a result gets, and working through them."""

from uuid import UUID

from django.db.models import QuerySet

from collective.background.leases import lease
from collective.errors import InputError
from collective.scheduling.rules import RECOMMENDED, find_rule
from results.explanations.explainer import Explainer
from results.explanations.relaxing import limits_of
from results.figures.privacy import shows_other_schedules, shows_statistics
from results.models import Explanation, Result, Snapshot, Topic


def order_explanations(result: Result) -> None:
    """The quickest and most read come first."""
    if not shows_statistics(result):
        return
    consultation, planned = result.consultation, result.timetable().planned
    plan = planned.plan
    rules = [rule for rule in RECOMMENDED if not find_rule(rule).refusal(plan, consultation.before)]
    wanted = [
        (Topic.CROWD, ""),
        *((Topic.RULE, rule) for rule in rules if rule != consultation.scheduling_rule.id),
        # A plan's dates mean nothing once the durations are gone.
        *([] if plan.is_limiting else [(Topic.EQUAL_DURATIONS, "")]),
        *((Topic.LIMIT, limit) for limit in limits_of(planned)),
        *((Topic.FIRST, str(number)) for number in result.order),
        (Topic.STABILITY, ""),
    ]
    Explanation.objects.bulk_create(
        Explanation(result=result, topic=topic, subject=subject)
        for topic, subject in wanted
        if _may_be_shown(result, topic, subject)
    )


def work_through(result_id: UUID, explanations: QuerySet[Explanation]) -> None:
    result = Result.objects.select_related("consultation").filter(pk=result_id).first()
    if result is None:
        return
    explainer, pending = Explainer(result), explanations.filter(result=result, pending=True)
    for explanation_id in list(pending.values_list("pk", flat=True)):
        with lease(pending.filter(pk=explanation_id)) as held:
            if held is not None and (explanation := held.first()):
                _work_out(explanation, held, explainer)


def _may_be_shown(result: Result, topic: str, subject: str) -> bool:
    rule = find_rule(subject) if topic == Topic.RULE else None
    return topic == Topic.CROWD or shows_other_schedules(result, rule)


def _work_out(explanation: Explanation, held: QuerySet[Explanation], explainer: Explainer) -> None:
    try:
        if not _may_be_shown(explainer.result, explanation.topic, explanation.subject):
            held.delete()  # An earlier release ordered it.
            return
        findings = None if explanation.is_out_of_attempts else explainer.findings(explanation)
    except (InputError, Snapshot.DoesNotExist):
        findings = None
    held.update(pending=False, findings=findings)

"""What every tab of the dashboard starts from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from ballots.access import View, public_consultation
from ballots.models import Consultation
from ballots.plans.timetable import Timetable
from ballots.voters.credentials import eligible_count
from ballots.voting.device import Device
from collective.web.links import full_link
from collective.web.numbers import whole_number
from results.access import may_see_result, visible_result
from results.dashboard.ballot import BallotView
from results.figures.privacy import MIN_CROWD, MIN_GROUP, shows_other_schedules, shows_score, shows_statistics
from results.figures.record import record_of
from results.models import CountStage, Explanation, Result, Topic


@dataclass
class Page:
    request: HttpRequest
    result: Result

    @property
    def consultation(self) -> Consultation:
        return self.result.consultation

    @cached_property
    def timetable(self) -> Timetable:
        return self.result.timetable()

    @cached_property
    def device(self) -> Device:
        return Device(self.request, self.consultation)

    @cached_property
    def own_ballot(self) -> BallotView | None:
        ballot = self.device.own_ballot()
        return BallotView(self.timetable, bytes(ballot.places)) if ballot else None

    def link(self, route: str) -> str:
        """For use away from the site."""
        return full_link(self.request, reverse(route, args=[self.consultation.slug]))

    def explanation(self, topic: Topic, subject: object = "") -> Explanation | None:
        return self.result.explanations.filter(topic=topic, subject=str(subject)).first()

    def chosen_number(self, name: str) -> int | None:
        return whole_number(self.request.GET.get(name, ""))

    def render(self, template: str, tab: str = "", status: int = 200, **context: Any) -> HttpResponse:
        """`tab` is the route of the tab that a page without one of its own belongs to."""
        shared = {
            "consultation": self.consultation,
            "result": self.result,
            "timetable": self.timetable,
            "tab": tab,
            "device": self.device,
            "record": record_of(self.consultation),
            "picture_link": self.link("results-picture"),
            "shows_statistics": shows_statistics(self.result),
            "smallest_crowd": MIN_CROWD,
            "smallest_group": MIN_GROUP,
            # Each costs a query, which a template makes only if it needs the answer.
            "eligible": self.eligible,
            "shows_other_schedules": lambda: shows_other_schedules(self.result),
            "shows_score": lambda: shows_score(self.result),
            "own": lambda: self.own_ballot,
        }
        return render(self.request, f"{template}.html", shared | context, status=status)

    def eligible(self) -> int | None:
        """How many could vote, where that is known. Paper and imports can take the ballots past it."""
        count = eligible_count(self.consultation)
        return count if count and count >= self.result.voters else None


def public_result(slug: str) -> Result:
    """For what everyone sees alike, such as a frame on another site: signing in reveals nothing more."""
    result = visible_result(AnonymousUser(), public_consultation(slug))
    if result is None:
        raise Http404
    return result


def result_page(view: Callable[[Page], HttpResponse]) -> View:
    """The view runs once there is a result that this visitor may see. Until then a page says why not."""

    # A page can hold the visitor's own ballot, so nothing may keep a copy.
    @never_cache
    @wraps(view)
    def checked(request: HttpRequest, slug: str) -> HttpResponse:
        consultation = public_consultation(slug)
        result = visible_result(request.user, consultation)
        if result is None:
            return _waiting(request, consultation)
        return HttpResponseClientRefresh() if _is_polling(request) else view(Page(request, result))

    return checked


def _waiting(request: HttpRequest, consultation: Consultation) -> HttpResponse:
    results = Result.objects.filter(consultation=consultation)
    if not may_see_result(request.user, consultation):
        results = results.filter(stage=CountStage.NO_BALLOTS)
    count = results.first()
    if "HX-Request" in request.headers and not (_is_polling(request) and count and count.is_counting):
        return HttpResponseClientRefresh()  # The page that asks is out of date as a whole.
    return render(request, "results/dashboard/waiting.html", {"consultation": consultation, "count": count})


def _is_polling(request: HttpRequest) -> bool:
    return request.headers.get("HX-Trigger") == "waiting"

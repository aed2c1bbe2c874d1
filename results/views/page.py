"""What every tab of the dashboard starts from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from ballots.models import Consultation
from ballots.timetable import Timetable
from ballots.views.access import View, public_consultation
from ballots.views.device import Device
from collective.web.numbers import whole_number
from results.access import may_see_result, visible_result
from results.delays import delays_under
from results.display.charts import Strip, ballot_row
from results.models import CountStage, Explanation, Result, Topic
from results.privacy import MIN_CROWD, shows_statistics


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
    def own_ballot(self) -> bytes | None:
        """Shown on the terms on which the ballot page shows it: where codes vote, devices change hands."""
        device = Device(self.request, self.consultation)
        if device.is_shared or (self.consultation.needs_code and not device.recent_event):
            return None
        ballot = device.ballot()
        return bytes(ballot.places) if ballot else None

    def delay_of(self, places: bytes) -> int:
        return int(
            delays_under(
                np.frombuffer(places, np.uint8)[None], self.timetable.durations, self.timetable.order
            )[0]
        )

    def own_rows(self) -> list[Strip]:
        if self.own_ballot is None:
            return []
        row = ballot_row(self.timetable, self.own_ballot, _("You"), self.delay_of(self.own_ballot))
        row.stressed = True
        return [row]

    def explanation(self, topic: Topic, subject: object = "") -> Explanation | None:
        return self.result.explanations.filter(topic=topic, subject=str(subject)).first()

    def chosen_number(self, name: str) -> int | None:
        return whole_number(self.request.GET.get(name, ""))

    def render(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        shared = {
            "consultation": self.consultation,
            "result": self.result,
            "timetable": self.timetable,
            "shows_statistics": shows_statistics(self.result),
            "smallest_crowd": MIN_CROWD,
        }
        return render(self.request, f"results/{template}.html", shared | context, status=status)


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
    return render(request, "results/waiting.html", {"consultation": consultation, "count": count})


def _is_polling(request: HttpRequest) -> bool:
    return request.headers.get("HX-Trigger") == "waiting"

"""The site's own settings and routes, and one more: a view that only inserts a row."""

import uuid

from django.http import HttpRequest, HttpResponse
from django.urls import include, path
from django.utils.functional import SimpleLazyObject
from django.views.decorators.csrf import csrf_exempt

from collective.settings import *  # noqa: F403

ROOT_URLCONF = __name__


@csrf_exempt
def insert_one_row(request: HttpRequest) -> HttpResponse:
    from collective.models import Throttle

    Throttle.objects.create(key=uuid.uuid4().hex, window=2**40, count=1)
    return HttpResponse()


# Lazy, because routes need the apps, and the apps need these settings.
urlpatterns = SimpleLazyObject(lambda: [path("bare/", insert_one_row), path("", include("collective.urls"))])

from django.urls import include, path
from django.views.i18n import set_language

from collective.views import health

handler500 = "collective.views.outage.server_error"

urlpatterns = [
    path("", include("ballots.urls")),
    path("", include("results.urls")),
    path("c/<slug:slug>/results/", include("results.recount.urls")),
    path("c/<slug:slug>/results/", include("results.exports.urls")),
    path("", include("collective.branding.urls")),
    path("", include("collective.api.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("language/", set_language, name="set-language"),
]

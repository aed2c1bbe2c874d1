from django.urls import include, path
from django.views.i18n import set_language

from collective.operations import health

handler500 = "collective.web.outage.server_error"

urlpatterns = [
    path("", include("ballots.urls")),
    path("", include("results.urls")),
    path("organize/", include("collective.accounts.urls")),
    path("", include("collective.branding.urls")),
    path("", include("collective.api.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("language/", set_language, name="set-language"),
]

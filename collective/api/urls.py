from django.urls import URLPattern, URLResolver, include, path, re_path

from collective.api import errors, reference, schedules, token_page

_version_1: list[URLPattern | URLResolver] = [
    path("", reference.Root.as_view(), name="root"),
    path("schema/", reference.Schema.as_view(), name="schema"),
    path("reference/", reference.Reference.as_view(), name="reference"),
    path("", include("ballots.api_urls")),
    path("", include("results.api_urls")),
    path("rules/", schedules.RuleList.as_view(), name="rules"),
    path("schedules/", schedules.NewSchedule.as_view(), name="schedules"),
    path("schedules/<uuid:id>/", schedules.OneSchedule.as_view(), name="schedule"),
]

urlpatterns = [
    path("api/v1/", include((_version_1, "api"))),
    re_path("^api/", errors.unknown_url, name="api-unknown"),
    path("organize/account/tokens/", token_page.tokens, name="api-tokens"),
    path("organize/account/tokens/<int:token_id>/revoke/", token_page.revoke, name="revoke-api-token"),
]

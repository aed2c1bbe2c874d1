from django.urls import URLPattern, URLResolver, include, path

from results.counting import views as organizer
from results.dashboard import specialist_views, what_if_views
from results.dashboard import views as dashboard
from results.exports import sharing_views
from results.recount import views as recount

_public: list[URLPattern | URLResolver] = [
    path("", dashboard.decided, name="results"),
    path("mine/", dashboard.mine, name="results-mine"),
    path("voters/", dashboard.voters, name="results-voters"),
    path("why/", dashboard.why, name="results-why"),
    path("rules/", specialist_views.rules, name="results-rules"),
    path("fairness/", specialist_views.fairness, name="results-fairness"),
    path("what-if/", what_if_views.what_if, name="results-what-if"),
    path("print/", sharing_views.report, name="results-print"),
    path("embed/", sharing_views.embed, name="results-embed"),
    path("preview.png", sharing_views.picture, name="results-picture"),
    path("check/", recount.check_the_count, name="recount"),
    path("", include("results.exports.urls")),
]
_team = [
    path("result/", organizer.progress, name="result-progress"),
    path("publish/", organizer.publish, name="publish"),
    path("count-again/", organizer.count_again, name="count-again"),
    path("try-duration/", what_if_views.try_duration, name="try-duration"),
]

urlpatterns = [
    path("c/<slug:slug>/results/", include(_public)),
    path("organize/c/<slug:slug>/", include(_team)),
    path("", include("results.revisions.urls")),
]

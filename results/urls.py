from django.urls import include, path

from results.exports import views as exports
from results.recount import views as recount
from results.views import dashboard, explanations, organizer, sharing, what_if

_public = [
    path("", dashboard.decided, name="results"),
    path("mine/", dashboard.mine, name="results-mine"),
    path("voters/", dashboard.voters, name="results-voters"),
    path("why/", explanations.why, name="results-why"),
    path("rules/", explanations.rules, name="results-rules"),
    path("fairness/", explanations.fairness, name="results-fairness"),
    path("what-if/", what_if.what_if, name="results-what-if"),
    path("print/", sharing.report, name="results-print"),
    path("embed/", sharing.embed, name="results-embed"),
    path("preview.png", sharing.picture, name="results-picture"),
    path("check/", recount.check_the_count, name="recount"),
    path("bundle.json", recount.bundle, name="bundle"),
    path("schedule.ics", exports.schedule_ics, name="schedule-ics"),
    path("schedule.csv", exports.schedule_csv, name="schedule-csv"),
    path("schedule.xlsx", exports.schedule_xlsx, name="schedule-xlsx"),
    path("ballots.preflib", exports.ballots, {"file": "preflib"}, name="ballots-preflib"),
    path("ballots.csv", exports.ballots, {"file": "csv"}, name="ballots-csv"),
]
_team = [
    path("result/", organizer.progress, name="result-progress"),
    path("publish/", organizer.publish, name="publish"),
    path("count-again/", organizer.count_again, name="count-again"),
    path("try-duration/", what_if.try_duration, name="try-duration"),
]

urlpatterns = [
    path("c/<slug:slug>/results/", include(_public)),
    path("organize/c/<slug:slug>/", include(_team)),
]

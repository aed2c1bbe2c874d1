from django.urls import include, path

from results.counting import views as counting
from results.dashboard import specialist_views, what_if_views
from results.dashboard import views as dashboard
from results.exports import sharing_views
from results.exports import views as exports
from results.progress import team_views as reporting
from results.progress import views as progress
from results.recount import views as recount
from results.revisions import team_views as replanning
from results.revisions import views as revisions

_public = [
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
    path("bundle.json", exports.bundle, name="bundle"),
    path("schedule.ics", exports.schedule_ics, name="schedule-ics"),
    path("schedule.xml", exports.schedule_xml, name="schedule-xml"),
    path("schedule.csv", exports.schedule_csv, name="schedule-csv"),
    path("schedule.xlsx", exports.schedule_xlsx, name="schedule-xlsx"),
    path("ballots.preflib", exports.ballots, {"file": "preflib"}, name="ballots-preflib"),
    path("ballots.csv", exports.ballots, {"file": "csv"}, name="ballots-csv"),
    path("ballots.pb", exports.ballots, {"file": "pabulib"}, name="ballots-pabulib"),
    path("revisions/<int:number>/bundle.json", exports.revision_bundle, name="revision-bundle"),
    path("revisions/<int:number>/schedule.csv", exports.revision_csv, name="revision-csv"),
    path("revisions/<int:number>/schedule.xlsx", exports.revision_xlsx, name="revision-xlsx"),
    path("revisions/", revisions.revisions, name="revisions"),
    path("revisions/<int:number>/", revisions.revision, name="revision"),
]
_team = [
    path("result/", counting.progress, name="result-progress"),
    path("publish/", counting.publish, name="publish"),
    path("count-again/", counting.count_again, name="count-again"),
    path("try-duration/", what_if_views.try_duration, name="try-duration"),
    path("replan/", replanning.replan, name="replan"),
    path("replan/<uuid:id>/", replanning.one_try, name="replan-try"),
    path("replan/<uuid:id>/again/", replanning.replan, name="replan-again"),
    path("progress/", reporting.items, name="record-progress"),
    path("progress/<int:number>/", reporting.item, name="record-item"),
    path(
        "progress/entries/<int:entry_id>/remove-picture/",
        reporting.remove_picture,
        name="remove-progress-picture",
    ),
    path("progress/spreadsheet/", reporting.spreadsheet, name="progress-spreadsheet"),
    path("progress/progress.xlsx", reporting.download, name="progress-xlsx"),
]

urlpatterns = [
    path("c/<slug:slug>/results/", include(_public)),
    path("organize/c/<slug:slug>/", include(_team)),
    path("c/<slug:slug>/progress/", progress.progress, name="progress"),
    path("c/<slug:slug>/progress/history/", progress.history, name="progress-history"),
    path("c/<slug:slug>/progress/embed/", progress.embed, name="progress-embed"),
    path("c/<slug:slug>/progress/feed.xml", progress.feed, name="progress-feed"),
]

from django.urls import include, path

from results.counting import api as counting
from results.progress import api as progress
from results.recount import api as recount
from results.revisions import api as revisions

_one_consultation = [
    path("count-again/", counting.CountAgain.as_view(), name="count-again"),
    path("publish/", counting.Publish.as_view(), name="publish"),
    path("result/", counting.OneResult.as_view(), name="result"),
    path("result/ballots/", recount.CountedBallots.as_view(), name="counted-ballots"),
    path("result/track/", recount.Track.as_view(), name="track"),
    path("replans/", revisions.Tries.as_view(), name="replans"),
    path("replans/<uuid:id>/", revisions.OneTry.as_view(), name="replan"),
    path("replans/<uuid:id>/publish/", revisions.PublishTry.as_view(), name="publish-revision"),
    path("revisions/", revisions.Revisions.as_view(), name="revisions"),
    path("revisions/<int:number>/", revisions.OneRevision.as_view(), name="revision"),
    path("progress/", progress.Progress.as_view(), name="progress"),
    path("progress/entries/", progress.EntryList.as_view(), name="progress-entries"),
]

urlpatterns = [path("consultations/<slug:slug>/", include(_one_consultation))]

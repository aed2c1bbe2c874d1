from django.urls import include, path

from results.counting import api as results
from results.revisions import api as revisions

_one_consultation = [
    path("count-again/", results.CountAgain.as_view(), name="count-again"),
    path("publish/", results.Publish.as_view(), name="publish"),
    path("result/", results.OneResult.as_view(), name="result"),
    path("result/ballots/", results.CountedBallots.as_view(), name="counted-ballots"),
    path("result/track/", results.Track.as_view(), name="track"),
    path("replans/", revisions.Tries.as_view(), name="replans"),
    path("replans/<uuid:id>/", revisions.OneTry.as_view(), name="replan"),
    path("replans/<uuid:id>/publish/", revisions.PublishTry.as_view(), name="publish-revision"),
    path("revisions/", revisions.Revisions.as_view(), name="revisions"),
    path("revisions/<int:number>/", revisions.OneRevision.as_view(), name="revision"),
]

urlpatterns = [
    path("consultations/<slug:slug>/", include(_one_consultation)),
    path("", include("results.progress.api")),
]

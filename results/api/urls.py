from django.urls import include, path

from results.api import results

_one_consultation = [
    path("count-again/", results.CountAgain.as_view(), name="count-again"),
    path("publish/", results.Publish.as_view(), name="publish"),
    path("result/", results.OneResult.as_view(), name="result"),
    path("result/ballots/", results.CountedBallots.as_view(), name="counted-ballots"),
    path("result/track/", results.Track.as_view(), name="track"),
]

urlpatterns = [
    path("consultations/<slug:slug>/", include(_one_consultation)),
]

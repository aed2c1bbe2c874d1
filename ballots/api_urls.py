from django.urls import include, path

from ballots.imports import api as imports
from ballots.setup import api as setup
from ballots.setup.jobs import api as jobs
from ballots.setup.lifecycle import api as lifecycle
from ballots.voters.codes import api as codes
from ballots.voting import api as voting

_one_consultation = [
    path("", setup.OneConsultation.as_view(), name="consultation"),
    path("duplicate/", setup.Duplicate.as_view(), name="duplicate"),
    path("log/", setup.Log.as_view(), name="log"),
    path("jobs/", jobs.Jobs.as_view(), name="jobs"),
    path("jobs/<int:number>/", jobs.OneJob.as_view(), name="job"),
    path("open/", lifecycle.Open.as_view(), name="open"),
    path("return-to-draft/", lifecycle.ReturnToDraft.as_view(), name="return-to-draft"),
    path("deadline/", lifecycle.Deadline.as_view(), name="deadline"),
    path("end-voting/", lifecycle.EndVoting.as_view(), name="end-voting"),
    path("close/", lifecycle.Close.as_view(), name="close"),
    path("codes/", codes.BatchList.as_view(), name="codes"),
    path("codes/<int:number>/", codes.OneBatch.as_view(), name="batch"),
    path("imports/", imports.ImportList.as_view(), name="imports"),
    path("imports/<int:id>/", imports.OneImport.as_view(), name="import"),
    path("imports/<int:id>/answer/", imports.AnswerQuestion.as_view(), name="answer"),
    path("imports/<int:id>/preview/", imports.ImportPreview.as_view(), name="preview"),
    path("imports/<int:id>/count/", imports.CountImport.as_view(), name="count-import"),
    path("ballots/blank/", voting.BlankBallot.as_view(), name="blank-ballot"),
    path("ballots/", voting.Cast.as_view(), name="ballots"),
    path("ballots/mine/", voting.OwnBallot.as_view(), name="own-ballot"),
]

urlpatterns = [
    path("consultations/", setup.ConsultationList.as_view(), name="consultations"),
    path("consultations/<slug:slug>/", include(_one_consultation)),
]

from django.urls import include, path

from ballots.imports import api as imports
from ballots.setup import api as consultations
from ballots.setup.jobs import api as jobs
from ballots.voters.codes import api as codes
from ballots.voting import api as ballots

_one_consultation = [
    path("", consultations.OneConsultation.as_view(), name="consultation"),
    path("duplicate/", consultations.Duplicate.as_view(), name="duplicate"),
    path("log/", consultations.Log.as_view(), name="log"),
    path("jobs/", jobs.JobList.as_view(), name="jobs"),
    path("jobs/<int:number>/", jobs.OneJob.as_view(), name="job"),
    path("open/", consultations.Open.as_view(), name="open"),
    path("return-to-draft/", consultations.ReturnToDraft.as_view(), name="return-to-draft"),
    path("deadline/", consultations.Deadline.as_view(), name="deadline"),
    path("end-voting/", consultations.EndVoting.as_view(), name="end-voting"),
    path("close/", consultations.Close.as_view(), name="close"),
    path("codes/", codes.BatchList.as_view(), name="codes"),
    path("codes/<int:number>/", codes.OneBatch.as_view(), name="batch"),
    path("imports/", imports.ImportList.as_view(), name="imports"),
    path("imports/<int:id>/", imports.OneImport.as_view(), name="import"),
    path("imports/<int:id>/answer/", imports.Answer.as_view(), name="answer"),
    path("imports/<int:id>/preview/", imports.ImportPreview.as_view(), name="preview"),
    path("imports/<int:id>/count/", imports.CountImport.as_view(), name="count-import"),
    path("ballots/blank/", ballots.BlankBallot.as_view(), name="blank-ballot"),
    path("ballots/", ballots.Cast.as_view(), name="ballots"),
    path("ballots/mine/", ballots.OwnBallot.as_view(), name="own-ballot"),
]

urlpatterns = [
    path("consultations/", consultations.ConsultationList.as_view(), name="consultations"),
    path("consultations/<slug:slug>/", include(_one_consultation)),
]

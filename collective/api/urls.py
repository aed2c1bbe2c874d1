from django.urls import URLPattern, URLResolver, include, path, re_path

from collective.api import errors, reference, token_page
from collective.api.resources import ballots, codes, consultations, imports, jobs, results, schedules

_one_consultation = [
    path("", consultations.OneConsultation.as_view(), name="consultation"),
    path("duplicate/", consultations.Duplicate.as_view(), name="duplicate"),
    path("log/", consultations.Log.as_view(), name="log"),
    path("jobs/", jobs.JobList.as_view(), name="jobs"),
    path("jobs/<int:number>/", jobs.OneJob.as_view(), name="job"),
    path("open/", consultations.Open.as_view(), name="open"),
    path("return-to-draft/", consultations.ReturnToDraft.as_view(), name="return-to-draft"),
    path("deadline/", consultations.Deadline.as_view(), name="deadline"),
    path("close/", consultations.Close.as_view(), name="close"),
    path("count-again/", consultations.CountAgain.as_view(), name="count-again"),
    path("publish/", consultations.Publish.as_view(), name="publish"),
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
    path("result/", results.OneResult.as_view(), name="result"),
    path("result/ballots/", results.CountedBallots.as_view(), name="counted-ballots"),
    path("result/track/", results.Track.as_view(), name="track"),
]

_version_1: list[URLPattern | URLResolver] = [
    path("", reference.Root.as_view(), name="root"),
    path("schema/", reference.Schema.as_view(), name="schema"),
    path("reference/", reference.Reference.as_view(), name="reference"),
    path("consultations/", consultations.ConsultationList.as_view(), name="consultations"),
    path("consultations/<slug:slug>/", include(_one_consultation)),
    path("rules/", schedules.RuleList.as_view(), name="rules"),
    path("schedules/", schedules.NewSchedule.as_view(), name="schedules"),
    path("schedules/<uuid:id>/", schedules.OneSchedule.as_view(), name="schedule"),
]

urlpatterns = [
    path("api/v1/", include((_version_1, "api"))),
    re_path("^api/", errors.unknown_address, name="api-unknown"),
    path("organize/account/tokens/", token_page.tokens, name="api-tokens"),
    path("organize/account/tokens/<int:token_id>/revoke/", token_page.revoke, name="revoke-api-token"),
]

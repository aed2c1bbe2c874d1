from django.urls import path

from results.exports import views

urlpatterns = [
    path("bundle.json", views.bundle, name="bundle"),
    path("schedule.ics", views.schedule_ics, name="schedule-ics"),
    path("schedule.xml", views.schedule_xml, name="schedule-xml"),
    path("schedule.csv", views.schedule_csv, name="schedule-csv"),
    path("schedule.xlsx", views.schedule_xlsx, name="schedule-xlsx"),
    path("ballots.preflib", views.ballots, {"file": "preflib"}, name="ballots-preflib"),
    path("ballots.csv", views.ballots, {"file": "csv"}, name="ballots-csv"),
    path("ballots.pb", views.ballots, {"file": "pabulib"}, name="ballots-pabulib"),
    path("revisions/<int:number>/bundle.json", views.revision_bundle, name="revision-bundle"),
    path("revisions/<int:number>/schedule.csv", views.revision_csv, name="revision-csv"),
    path("revisions/<int:number>/schedule.xlsx", views.revision_xlsx, name="revision-xlsx"),
]

from django.urls import include, path

from results.progress import public, team

_public = [
    path("", public.progress, name="progress"),
    path("history/", public.history, name="progress-history"),
    path("embed/", public.embed, name="progress-embed"),
    path("feed.xml", public.feed, name="progress-feed"),
]
_team = [
    path("", team.items, name="record-progress"),
    path("<int:number>/", team.item, name="record-item"),
    path("entries/<int:entry_id>/remove-picture/", team.remove_picture, name="remove-progress-picture"),
    path("spreadsheet/", team.spreadsheet, name="progress-spreadsheet"),
    path("progress.xlsx", team.download, name="progress-xlsx"),
]

urlpatterns = [
    path("c/<slug:slug>/progress/", include(_public)),
    path("organize/c/<slug:slug>/progress/", include(_team)),
]

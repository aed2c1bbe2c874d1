from django.urls import include, path

from results.progress import team_views, views

_public = [
    path("", views.progress, name="progress"),
    path("history/", views.history, name="progress-history"),
    path("embed/", views.embed, name="progress-embed"),
    path("feed.xml", views.feed, name="progress-feed"),
]
_team = [
    path("", team_views.items, name="record-progress"),
    path("<int:number>/", team_views.item, name="record-item"),
    path("entries/<int:entry_id>/remove-picture/", team_views.remove_picture, name="remove-progress-picture"),
    path("spreadsheet/", team_views.spreadsheet, name="progress-spreadsheet"),
    path("progress.xlsx", team_views.download, name="progress-xlsx"),
]

urlpatterns = [
    path("c/<slug:slug>/progress/", include(_public)),
    path("organize/c/<slug:slug>/progress/", include(_team)),
]

from django.urls import path

from results.revisions import team_views, views

urlpatterns = [
    path("c/<slug:slug>/results/revisions/", views.revisions, name="revisions"),
    path("c/<slug:slug>/results/revisions/<int:number>/", views.revision, name="revision"),
    path("organize/c/<slug:slug>/replan/", team_views.replan, name="replan"),
    path("organize/c/<slug:slug>/replan/<uuid:id>/", team_views.one_try, name="replan-try"),
    path("organize/c/<slug:slug>/replan/<uuid:id>/again/", team_views.replan, name="replan-again"),
]

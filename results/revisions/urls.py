from django.urls import path

from results.revisions import organizer, views

urlpatterns = [
    path("c/<slug:slug>/results/revisions/", views.revisions, name="revisions"),
    path("c/<slug:slug>/results/revisions/<int:number>/", views.revision, name="revision"),
    path("organize/c/<slug:slug>/replan/", organizer.replan, name="replan"),
    path("organize/c/<slug:slug>/replan/<uuid:id>/", organizer.one_try, name="replan-try"),
    path("organize/c/<slug:slug>/replan/<uuid:id>/again/", organizer.replan, name="replan-again"),
]

from django.urls import path

from ballots.setup import views as organize
from ballots.setup.drafts import job_views
from ballots.setup.drafts import views as setup

urlpatterns = [
    path("", organize.consultation_list, name="organize"),
    path("new/", organize.new_consultation, name="new-consultation"),
    path("c/<slug:slug>/", organize.manage, name="manage"),
    path("c/<slug:slug>/settings/", setup.edit_settings, name="settings"),
    path("c/<slug:slug>/example/", setup.example, name="example-schedule"),
    path("c/<slug:slug>/preview/", organize.preview, name="preview"),
    path("c/<slug:slug>/delete/", organize.delete, name="delete"),
    path("c/<slug:slug>/duplicate/", organize.duplicate, name="duplicate"),
    path("c/<slug:slug>/jobs/", job_views.add, name="add-job"),
    path("c/<slug:slug>/jobs/<int:job_id>/", job_views.change, name="change-job"),
    path("c/<slug:slug>/jobs/<int:job_id>/remove/", job_views.remove, name="remove-job"),
]

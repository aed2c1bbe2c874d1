from django.urls import path

from ballots.imports import views as imports
from ballots.imports.job_lists import views as job_import

urlpatterns = [
    path("from-file/", imports.from_file, name="from-file"),
    path("c/<slug:slug>/jobs/import/", job_import.job_import, name="import-jobs"),
    path("c/<slug:slug>/jobs/list.csv", job_import.job_export, name="export-jobs"),
    path("c/<slug:slug>/imports/", imports.file_list, name="imports"),
    path("c/<slug:slug>/imports/<int:file_id>/", imports.file_page, name="import"),
    path("c/<slug:slug>/imports/<int:file_id>/remove/", imports.remove, name="remove-import"),
]

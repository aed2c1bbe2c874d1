from django.urls import include, path

from ballots.models.picture import Use
from ballots.presentation import views as pictures
from ballots.setup.translations import views as translations

_tabs = [
    path("pictures/", pictures.overview, name="pictures"),
    path("pictures/cover/", pictures.edit, {"use": Use.COVER}, name="cover-picture"),
    path("pictures/map/", pictures.edit, {"use": Use.MAP}, name="map-picture"),
    path("pictures/pins/", pictures.pins, name="pins"),
    path("pictures/<int:job_id>/", pictures.edit, {"use": Use.JOB}, name="job-picture"),
    path("translations/", translations.translations, name="translations"),
]

urlpatterns = [
    path("organize/c/<slug:slug>/", include(_tabs)),
    path("pictures/<uuid:picture_id>/<slug:size>.jpg", pictures.picture_file, name="picture"),
]

from django.urls import include, path

urlpatterns = [
    path("", include("ballots.urls.public")),
    path("", include("ballots.urls.voting")),
    path("", include("ballots.urls.presentation")),
    path("organize/c/<slug:slug>/", include("ballots.urls.states")),
    path("organize/", include("ballots.urls.accounts")),
    path("organize/", include("ballots.urls.organize")),
    path("", include("ballots.urls.voters")),
    path("organize/", include("ballots.urls.files")),
]

from django.urls import path

from ballots.presentation import public_views

urlpatterns = [
    path("", public_views.home, name="home"),
    path("c/<slug:slug>/", public_views.consultation_page, name="consultation"),
]

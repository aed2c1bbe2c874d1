from django.urls import path

from ballots.views import public

urlpatterns = [
    path("", public.home, name="home"),
    path("c/<slug:slug>/", public.consultation_page, name="consultation"),
]

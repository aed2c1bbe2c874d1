from django.urls import path

from ballots.views import public, voting

urlpatterns = [
    path("", public.home, name="home"),
    path("c/<slug:slug>/", public.consultation_page, name="consultation"),
    path("c/<slug:slug>/vote/", voting.vote, name="vote"),
    path("c/<slug:slug>/receipt/", voting.receipt, name="receipt"),
    path("c/<slug:slug>/return/", voting.come_back, name="come-back"),
    path("c/<slug:slug>/forget/", voting.forget, name="forget"),
]

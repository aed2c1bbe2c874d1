from django.urls import path, re_path

from ballots.voting import short_links
from ballots.voting import views as voting

urlpatterns = [
    path("c/<slug:slug>/vote/", voting.vote, name="vote"),
    path("c/<slug:slug>/receipt/", voting.receipt, name="receipt"),
    path("c/<slug:slug>/return/", voting.come_back, name="come-back"),
    path("c/<slug:slug>/forget/", voting.forget, name="forget"),
    # People copy these from a slip, some with the caps lock on.
    re_path(r"^[vVｖＶ]/(?P<ending>[^/]+)/$", short_links.short_link, name="short-link"),
]

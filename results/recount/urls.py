from django.urls import path

from results.recount import views

urlpatterns = [
    path("check/", views.check_the_count, name="recount"),
    path("bundle.json", views.bundle, name="bundle"),
]

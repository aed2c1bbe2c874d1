from django.urls import path

from results.views import dashboard, organizer

urlpatterns = [
    path("c/<slug:slug>/results/", dashboard.decided, name="results"),
    path("organize/c/<slug:slug>/result/", organizer.progress, name="result-progress"),
    path("organize/c/<slug:slug>/publish/", organizer.publish, name="publish"),
    path("organize/c/<slug:slug>/count-again/", organizer.count_again, name="count-again"),
]

from django.urls import path, re_path

from collective.branding import views

urlpatterns = [
    path("accessibility/", views.accessibility, name="accessibility"),
    path("organize/branding/", views.edit, name="branding"),
    re_path(r"^branding/(?P<accent>[0-9a-f]{6})\.css$", views.stylesheet, name="branding-colours"),
    path("branding/logo-<slug:digest>", views.logo, name="branding-logo"),
]

from django.contrib.auth.views import LogoutView
from django.urls import path

from collective.accounts import views

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.forgot_password, name="forgot-password"),
    path("password/<uidb64>/<token>/", views.ResetPassword.as_view(), name="reset-password"),
    path("account/", views.account, name="account"),
]

from django.contrib.auth.views import LogoutView
from django.urls import path

from ballots.views import accounts, signing_in

urlpatterns = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/", signing_in.join, name="join"),
    path("password/", signing_in.forgot_password, name="forgot-password"),
    path("password/<uidb64>/<token>/", signing_in.ResetPassword.as_view(), name="reset-password"),
    path("account/", accounts.account, name="account"),
    path("accounts/", accounts.organizers, name="organizers"),
    path("accounts/<int:user_id>/close/", accounts.close_account, name="close-account"),
    path("invitations/<int:invitation_id>/revoke/", accounts.revoke_invitation, name="revoke-organizer"),
]

from django.urls import path

from ballots.views import accounts, joining

urlpatterns = [
    path("join/", joining.join, name="join"),
    path("accounts/", accounts.organizers, name="organizers"),
    path("accounts/<int:user_id>/close/", accounts.close_account, name="close-account"),
    path("invitations/<int:invitation_id>/revoke/", accounts.revoke_invitation, name="revoke-organizer"),
]

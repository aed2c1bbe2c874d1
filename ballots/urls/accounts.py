from django.urls import path

from ballots.team.accounts import joining_views
from ballots.team.accounts import views as accounts

urlpatterns = [
    path("join/", joining_views.join, name="join"),
    path("accounts/", accounts.organizers, name="organizers"),
    path("accounts/<int:user_id>/close/", accounts.close_account, name="close-account"),
    path("invitations/<int:invitation_id>/revoke/", accounts.revoke_invitation, name="revoke-organizer"),
]

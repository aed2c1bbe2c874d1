from django.urls import path

from ballots.paper import views as paper
from ballots.setup.lifecycle import review_views
from ballots.setup.lifecycle import views as states
from ballots.team import views as team

urlpatterns = [
    path("turnout/", states.turnout, name="turnout"),
    path("qr.png", states.qr_code, name="qr-code"),
    path("log/", states.action_log, name="log"),
    path("deadline/", states.extend_deadline, name="extend-deadline"),
    path("open/", review_views.open_vote, name="open"),
    path("close/", review_views.close, name="close"),
    path("count/", review_views.start_count, name="start-count"),
    path("draft/", states.return_to_draft, name="return-to-draft"),
    path("paper/", paper.paper_tab, name="paper"),
    path("paper/ballot/", paper.printable, name="paper-ballot"),
    path("paper/expect/", paper.expect_paper, name="expect-paper"),
    path("paper/<int:sheet>/", paper.correct, name="correct-sheet"),
    path("paper/<int:sheet>/withdraw/", paper.withdraw, name="withdraw-sheet"),
    path("team/", team.members, name="team"),
    path("team/<int:member_id>/role/", team.change_role, name="change-role"),
    path("team/<int:member_id>/remove/", team.remove_member, name="remove-member"),
    path("team/invitations/<int:invitation_id>/revoke/", team.revoke_invitation, name="revoke-invitation"),
]

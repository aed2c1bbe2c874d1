from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ballots.access import TeamRequest, team_button, team_page
from ballots.models import Consultation, Role
from ballots.permissions import Right, require, rights_of
from ballots.team import actions, invitations
from ballots.team.forms import MemberInvitationForm
from collective.web.forms import errors_to_messages, posted_to
from collective.web.links import full_link


@team_page(Right.VIEW)
def members(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if request.method == "POST":
        require(request.user, consultation, Right.MANAGE)
    form, link = MemberInvitationForm(posted_to(request, "invite")), ""
    if form.is_valid():
        link = full_link(request, actions.invite_member(consultation, request.user, **form.cleaned_data))
        form = MemberInvitationForm()
    context = {
        "consultation": consultation,
        "members": consultation.team.select_related("user").order_by("pk"),
        "roles": Role.choices,
        "invitations": invitations.pending().filter(consultation=consultation),
        "form": form,
        "link": link,
    }
    return render(request, "ballots/team/team.html", context)


@team_button(Right.MANAGE, then="team")
def change_role(request: TeamRequest, consultation: Consultation, member_id: int) -> str:
    actions.change_role(consultation, request.user, member_id, request.POST.get("role", ""))
    return _("Your changes are saved.")


@team_page(Right.VIEW)
@require_POST
def remove_member(request: TeamRequest, consultation: Consultation, member_id: int) -> HttpResponse:
    with errors_to_messages(request, _("Your changes are saved.")):
        actions.remove_member(consultation, request.user, member_id)
    has_left = not rights_of(request.user, consultation)
    return redirect("organize") if has_left else redirect("team", consultation.slug)


@team_button(Right.MANAGE, then="team")
def revoke_invitation(request: TeamRequest, consultation: Consultation, invitation_id: int) -> str:
    actions.revoke_invitation(consultation, request.user, invitation_id)
    return _("The invitation is revoked.")

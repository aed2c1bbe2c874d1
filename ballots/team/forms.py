from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import Role
from collective.web.forms import DescribedChoices


class InvitationForm(forms.Form):
    note = forms.CharField(
        label=_("Who is it for?"),
        max_length=150,
        required=False,
        help_text=_("A note to tell invitations apart. It is not published."),
    )


class MemberInvitationForm(InvitationForm):
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices[::-1],
        initial=Role.CLERK,
        widget=DescribedChoices(
            {
                Role.CLERK: _("Enters paper ballots, and sees the turnout and the log."),
                Role.EDITOR: _("Also sets the vote up, manages voters and imports, opens and closes."),
                Role.OWNER: _("Also publishes the result, erases addresses and manages the team."),
            }
        ),
    )


class OrganizerInvitationForm(InvitationForm):
    administrator = forms.BooleanField(
        label=_("Make them an administrator"),
        required=False,
        help_text=_("Administrators manage accounts and the site’s appearance."),
    )

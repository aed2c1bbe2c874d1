from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.debug import sensitive_post_parameters

from ballots.access import TeamRequest, team_page
from ballots.models import Access, Consultation
from ballots.permissions import Right
from ballots.voters.codes import views as codes
from ballots.voters.email import views as email_voters


@sensitive_post_parameters()
@team_page(Right.EDIT)
def voters(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.access == Access.CODES:
        return codes.codes_tab(request, consultation)
    if consultation.access == Access.EMAIL:
        return email_voters.email_tab(request, consultation)
    return render(request, "ballots/voters/anyone.html", {"consultation": consultation})

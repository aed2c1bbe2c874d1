from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.debug import sensitive_post_parameters

from ballots.models import Access, Consultation
from ballots.permissions import Right
from ballots.views import codes, email_voters
from ballots.views.access import TeamRequest, team_page


@sensitive_post_parameters()
@team_page(Right.EDIT)
def voters(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.access == Access.CODES:
        return codes.codes_tab(request, consultation)
    if consultation.access == Access.EMAIL:
        return email_voters.email_tab(request, consultation)
    return render(request, "voters/anyone.html", {"consultation": consultation})

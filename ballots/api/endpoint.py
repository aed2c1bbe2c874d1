from django.http import Http404
from django.shortcuts import get_object_or_404

from ballots.models import Consultation, State
from ballots.permissions import Right, require, rights_of
from ballots.setup.lifecycle.actions import close_if_overdue
from collective.api.endpoint import Endpoint


class ConsultationEndpoint(Endpoint):
    def consultation(self, right: Right | None = None) -> Consultation:
        """As on the pages: outside its team a draft does not exist, and neither does the team's side."""
        consultation = get_object_or_404(Consultation, slug=self.kwargs["slug"])
        if (right or consultation.state == State.DRAFT) and not rights_of(self.request.user, consultation):
            raise Http404
        if right:
            require(self.by, consultation, right)
        close_if_overdue(consultation)
        return consultation

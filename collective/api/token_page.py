from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from collective.accounts.permissions import AccountRequest
from collective.api.tokens import create_token, revoke_token
from collective.web.forms import errors_to_form


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("Say which program will use it."))


@never_cache
@login_required
def tokens(request: AccountRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        with errors_to_form(form):
            # Shown in this answer alone: a redirect would have to keep the secret somewhere.
            secret, form = create_token(request.user, form.cleaned_data["name"]), TokenForm()
    context = {"form": form, "secret": secret, "tokens": request.user.api_tokens.all()}
    return render(request, "api/tokens.html", context)


@login_required
@require_POST
def revoke(request: AccountRequest, token_id: int) -> HttpResponse:
    if not revoke_token(request.user, token_id):
        raise Http404
    messages.success(request, _("The token is revoked."))
    return redirect("api-tokens")

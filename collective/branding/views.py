from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.http import require_http_methods, require_safe

from collective.accounts.permissions import AccountRequest, require_administrator
from collective.branding import colours, current
from collective.branding.actions import set_branding
from collective.models import Branding
from collective.web import markdown
from collective.web.forms import errors_to_form
from collective.web.uploads import uploaded

# The URL of each changes with its content.
_kept_for_ever = cache_control(public=True, max_age=365 * 24 * 3600, immutable=True)


class BrandingForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        help_text=_("Shown at the top of every page, in place of “Collective”."),
        max_length=80,
        required=False,
    )
    accent = forms.CharField(
        label=_("Accent colour"),
        help_text=_("For links and buttons. It is made darker or lighter where text would be hard to read."),
        widget=forms.ColorInput,
    )
    privacy_url = forms.URLField(
        label=_("Address of your privacy notice"),
        help_text=_("Linked at the foot of every page."),
        max_length=500,
        required=False,
        assume_scheme="https",
    )
    accessibility_contact = forms.CharField(
        label=_("Contact for the accessibility statement"),
        help_text=_("Who helps when something cannot be used, and where to complain if that is not enough."),
        max_length=2_000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )
    logo = forms.FileField(
        label=_("Logo"),
        help_text=_("A small PNG, JPEG, WebP or SVG picture that shows on both a light and a dark ground."),
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg,.webp,.svg"}),
    )


@never_cache
@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: AccountRequest) -> HttpResponse:
    require_administrator(request.user)
    current.refresh()
    if request.method != "POST":
        saved = Branding.objects.defer("logo").first() or Branding()
        accent = saved.accent or colours.DEFAULT_ACCENT
        form = BrandingForm(
            initial=model_to_dict(saved, ["name", "privacy_url", "accessibility_contact"])
            | {"accent": accent}
        )
        return render(request, "branding/edit.html", {"form": form})
    form = BrandingForm(request.POST, request.FILES)
    if form.is_valid():
        with errors_to_form(form):
            file = uploaded(request, "logo")
            logo = file[1] if file else b"" if "remove_logo" in request.POST else None
            set_branding(request.user, **form.cleaned_data | {"logo": logo})
            messages.success(request, gettext("Saved. Every page shows it within a few seconds."))
            return redirect("branding")
    return render(request, "branding/edit.html", {"form": form}, status=400)


@require_safe
def accessibility(request: HttpRequest) -> HttpResponse:
    contact = Branding.objects.values_list("accessibility_contact", flat=True).first()
    return render(request, "branding/accessibility.html", {"contact": markdown.as_html(contact or "")})


@_kept_for_ever
@require_safe
def stylesheet(request: HttpRequest, accent: str) -> HttpResponse:
    return HttpResponse(colours.stylesheet(f"#{accent}"), content_type="text/css")


@_kept_for_ever
@require_safe
def logo(request: HttpRequest, digest: str) -> HttpResponse:
    branding = get_object_or_404(Branding, logo_digest=digest)
    response = HttpResponse(bytes(branding.logo), content_type=branding.logo_type)
    # An SVG that is opened by itself could otherwise run scripts as this site.
    response["Content-Security-Policy"] = (
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"
    )
    return response

"""Creating, revoking and recognising tokens."""

import hashlib
import secrets

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from collective.api.models import Token
from collective.errors import InputError

MAX_TOKENS = 20


def create_token(by: User, name: str) -> str:
    """Returns the secret, which cannot be had again."""
    if by.api_tokens.count() >= MAX_TOKENS:
        raise InputError(_("You can have at most %(most)s tokens. Revoke one first.") % {"most": MAX_TOKENS})
    # The prefix lets a scanner recognise a token that was pasted somewhere public.
    secret = f"collective_{secrets.token_hex(24)}"
    by.api_tokens.create(name=name, secret_hash=_hash(secret))
    return secret


def revoke_token(by: User, token_id: int) -> bool:
    return bool(by.api_tokens.filter(pk=token_id).delete()[0])


def use_token(secret: str) -> Token | None:
    token = (
        Token.objects.select_related("user").filter(secret_hash=_hash(secret), user__is_active=True).first()
    )
    today = timezone.localdate()
    if token and token.last_used != today:
        Token.objects.filter(pk=token.pk).update(last_used=today)
    return token


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()

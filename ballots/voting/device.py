"""What a voter's browser remembers of one vote. The server keeps no session for voters.

A device is in one state, and has a *turn*: a secret that is replaced whenever the device changes hands.
Ballot forms name their turn, so the back button cannot bring an earlier person's form back to life.
"""

import time
from enum import Enum, auto

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import rotate_token

from ballots import keys
from ballots.models import Ballot, Consultation
from ballots.voting.actions import find_ballot
from ballots.voting.entries import Entries
from ballots.voting.under_way import path_of
from collective.formats.places import plain_order

_YEAR = 365 * 24 * 3600
_VISIT = 15 * 60
_REDIRECT = 2 * 60
_LATER = "later-"  # begins every turn but a device's first


class DeviceState(Enum):
    EMPTY = auto()
    # On a personal device:
    KEPT = auto()  # it holds a key for a year. Where codes vote, only the code releases it
    PRESENT = auto()  # the same, for 15 minutes after its owner voted or typed the key
    # On a shared one, which never shows a key that it holds, except on the one receipt:
    CHANGING = auto()  # the form on the screen, and no other request, can replace the ballot
    RECEIPT = auto()  # the ballot is in, and its receipt is on its way


class Device:
    """Call what changes it before drawing the page, and `save` on the response."""

    def __init__(self, request: HttpRequest, consultation: Consultation) -> None:
        self.request, self.consultation = request, consultation
        self.is_shared = "shared_device" in request.COOKIES
        self._cookies = dict(request.COOKIES)
        self._changed: dict[str, int] = {}

    @property
    def state(self) -> DeviceState:
        event, key = self._recent
        if self.is_shared and key:
            return DeviceState.CHANGING if event == "changing" else DeviceState.RECEIPT
        if not self.is_shared and self._key:
            return DeviceState.PRESENT if event and not key else DeviceState.KEPT
        return DeviceState.EMPTY

    @property
    def own_key(self) -> str:
        """The key of whoever is at the device, if that may be taken for granted."""
        state = self.state
        is_open = state == DeviceState.PRESENT or (
            state == DeviceState.KEPT and not self.consultation.needs_code
        )
        return self._key if is_open else ""

    def own_ballot(self) -> Ballot | None:
        return find_ballot(self.consultation, key) if (key := self.own_key) else None

    def key_for(self, code: str) -> str:
        """The key that this device made for the code, if it has it: another code is another person."""
        is_bound = keys.tidy(code) and self._cookies.get("ballot") == _bound(self._key, code)
        return self._key if is_bound and not self.is_shared else ""

    @property
    def turn(self) -> str:
        """The turn's public name. A device gets its first turn by being asked for it."""
        if not self._cookies.get("turn"):
            self._set("turn", keys.new_key(), _YEAR)
        return keys.digest("turn", self._cookies["turn"])[:16]

    def offer_key(self, code: str) -> str:
        """The key for a ballot form. A personal device keeps it, in case the receipt never arrives."""
        if self.is_shared:
            if self.state != DeviceState.EMPTY or "ballot" in self._cookies or self._has_cast_unseen(code):
                self.forget()
            return keys.new_key()
        key = (self.key_for(code) if code else self._key) or keys.new_key()
        self._keep(key, code)
        return key

    def open_with(self, typed: str) -> Ballot | None:
        """Takes a private key, or the code that voted on this device. A shared device keeps nothing."""
        key = keys.tidy(typed) if keys.is_key(typed) else self.key_for(typed)
        ballot = find_ballot(self.consultation, key) if key else None
        if self.is_shared:
            self.forget()
        elif ballot:
            self._keep(key, "")
            self._note("returned", _VISIT)
        return ballot

    def begin_change(self, key: str) -> None:
        self._note("changing", _VISIT, key)

    def continue_change(self) -> None:
        """Each page of a change is a turn of its own, so that none can be drawn a second time."""
        self._set("turn", keys.new_key(), _YEAR)
        self.begin_change(self._key)

    def key_behind(self, form: Entries, sending: bool) -> str | None:
        """The key of the ballot that a posted form is about, or None if the form is an earlier person's."""
        remembers = self.is_shared or "turn" in self._cookies
        if form.turn and remembers and form.turn != self.turn:
            return None
        if self.state == DeviceState.CHANGING:
            return self._key if form.turn or form.key == self._key else None
        if self.state == DeviceState.RECEIPT:
            return self._key if sending and self._repeats(form, self._key) else None
        held = self.key_for(form.code) if self.consultation.needs_code else self._key
        changes_hands = form.shared or self.is_shared or self._cookies.get("turn", "").startswith(_LATER)
        if form.key == self._key and not changes_hands:
            return form.key
        if find_ballot(self.consultation, form.key):
            has_moved_on = (remembers or "forgotten" in self._cookies) and form.key != self._key
            return None if has_moved_on else form.key
        if held and find_ballot(self.consultation, held):
            return held
        if form.replacing:
            return None
        if not (form.turn and remembers and changes_hands):
            return form.key
        key = self._unseen_key(form.code)
        if self._has_cast_unseen(form.code) and not (sending and self._repeats(form, key)):
            self.forget()
            return None
        return key

    def note_sent(self, key: str, code: str = "", replaced: bool = False) -> None:
        event = "replaced" if replaced else "cast"
        if self.is_shared:
            self._set("ballot", "", 0)
            self._note(event, _REDIRECT, key)
        else:
            self._keep(key, code)
            self._note(event, _VISIT)

    def take_receipt(self) -> tuple[str, bool]:
        """The key that a receipt may show, if any, and whether its ballot replaced an earlier one."""
        key = self._key if self.state in (DeviceState.PRESENT, DeviceState.RECEIPT) else ""
        replaced = self._recent[0] == "replaced"
        if self.state == DeviceState.RECEIPT:
            self.forget()
        return key, replaced

    def mark_shared(self, shared: bool) -> None:
        if shared != self.is_shared:
            self.is_shared = shared
            self._set("shared_device", "1", _YEAR if shared else 0)

    def forget(self) -> None:
        self._set("ballot", "", 0)
        self._set("recent", "", 0)
        self._set("turn", _LATER + keys.new_key(), _YEAR)
        # Keys and codes that were typed into other forms are in the browser's history too.
        rotate_token(self.request)

    def save(self, response: HttpResponse) -> HttpResponse:
        for name, seconds in self._changed.items():
            response.set_cookie(
                name,
                self._cookies.get(name, ""),
                max_age=seconds,
                path="/c/" if name == "shared_device" else path_of("consultation", self.consultation.slug),
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Lax",
            )
        return response

    @property
    def _key(self) -> str:
        key = self._recent[1] if self.is_shared else self._cookies.get("ballot", "").partition(".")[0]
        return key if keys.is_key(key) else ""

    @property
    def _recent(self) -> tuple[str, str]:
        """What has just happened, and on a shared device to which key. 1.0.0 wrote the event alone."""
        event, until, key, *_rest = [*self._cookies.get("recent", "").split("."), "", ""]
        is_recent = not until or (until.isdecimal() and float(until) > time.time())
        return (event, key) if is_recent else ("", "")

    def _unseen_key(self, code: str) -> str:
        """Where a device changes hands, ballots get a key that no page has held: one may be left open."""
        secret = self._cookies["turn"]
        return keys.spell(bytes.fromhex(keys.digest(f"unseen key {secret}", code)), keys.KEY_LENGTH)

    def _has_cast_unseen(self, code: str) -> bool:
        """True only where the answer to a ballot was lost, or a second click overtook it."""
        return "turn" in self._cookies and bool(find_ballot(self.consultation, self._unseen_key(code)))

    def _repeats(self, form: Entries, key: str) -> bool:
        ballot = find_ballot(self.consultation, key)
        return ballot is not None and plain_order(bytes(ballot.places)) == form.order

    def _keep(self, key: str, code: str) -> None:
        if key != self._key:
            self._set("recent", "", 0)
        if key != self._key or (code and not self.key_for(code)):
            self._set("ballot", _bound(key, code) if code else key, _YEAR)

    def _note(self, event: str, seconds: int, key: str = "") -> None:
        self._set("recent", f"{event}.{int(time.time()) + seconds}.{key}", seconds)

    def _set(self, name: str, value: str, seconds: int) -> None:
        if seconds:
            self._cookies[name], self._changed[name] = value, seconds
        elif self._cookies.pop(name, None) is not None:
            self._changed[name] = 0


def _bound(key: str, code: str) -> str:
    return f"{key}.{keys.digest(key, code)[:16]}"

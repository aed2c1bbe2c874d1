"""What a voter's browser remembers. The server keeps no session for voters, so nothing here is stored."""

from dataclasses import dataclass

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from ballots import keys
from ballots.actions.casting import find_ballot
from ballots.models import Ballot, Consultation
from ballots.views.access import path_of

_YEAR = 365 * 24 * 3600
_RECENT = 15 * 60


@dataclass
class Device:
    request: HttpRequest
    consultation: Consultation

    @property
    def key(self) -> str:
        key = self.request.COOKIES.get("ballot", "").partition(".")[0]
        return key if keys.is_key(key) else ""

    @property
    def is_shared(self) -> bool:
        return "shared_device" in self.request.COOKIES

    @property
    def recent_event(self) -> str:
        """One of "cast", "replaced" and "returned", while whoever did that is probably still here."""
        return self.request.COOKIES.get("recent", "")

    def ballot(self) -> Ballot | None:
        return find_ballot(self.consultation, self.key) if self.key else None

    def key_for(self, code: str) -> str:
        """The remembered key if it was made for this code, or a fresh one: another code is another person."""
        remembered = self.key and self.request.COOKIES["ballot"] == _bound(self.key, code)
        return self.key if remembered else keys.new_key()

    def has_forgotten(self, key: str) -> bool:
        return self.request.COOKIES.get("forgotten") == keys.digest("forgotten", key)

    def remember(self, response: HttpResponse, key: str, code: str) -> None:
        if key != self.key:
            self._set(response, "recent", "", 0)
        if key != self.key or (code and self.request.COOKIES["ballot"] != _bound(key, code)):
            self._set(response, "ballot", _bound(key, code), _YEAR)

    def note(self, response: HttpResponse, event: str) -> None:
        self._set(response, "recent", event, _RECENT)
        if "forgotten" in self.request.COOKIES and event == "returned":
            self._set(response, "forgotten", "", 0)

    def mark_shared(self, response: HttpResponse, shared: bool) -> None:
        if shared != self.is_shared:
            self._set(response, "shared_device", "1", _YEAR if shared else 0, path="/c/")

    def forget(self, response: HttpResponse) -> None:
        self._set(response, "ballot", "", 0)
        self._set(response, "recent", "", 0)
        # The back button can send the last person's form again, key and all.
        self._set(response, "forgotten", keys.digest("forgotten", self.key), 24 * 3600)

    def _set(self, response: HttpResponse, name: str, value: str, seconds: int, path: str = "") -> None:
        response.set_cookie(
            name,
            value,
            max_age=seconds,
            path=path or path_of("consultation", self.consultation.slug),
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )


def _bound(key: str, code: str) -> str:
    return f"{key}.{keys.digest(key, code)[:16]}"

from dataclasses import dataclass
from typing import Self

from django.http import QueryDict

from ballots import keys
from ballots.models import Ballot
from collective.formats.places import unpack_order
from collective.web.numbers import whole_number


@dataclass
class Entries:
    """The ballot form, as the voter has filled it in so far."""

    key: str
    order: list[int]  # what is ranked
    code: str = ""
    turn: str = ""
    touched: bool = False
    shared: bool = False
    replacing: bool = False

    @classmethod
    def stored(cls, key: str, ballot: Ballot) -> Self:
        order = [number for group in unpack_order(bytes(ballot.places)) for number in group]
        return cls(key, order, touched=True, replacing=True)

    @classmethod
    def posted(cls, data: QueryDict) -> Self:
        # Anything else becomes 0, which casting refuses as not being on the list.
        order = [whole_number(text) or 0 for text in data.getlist("order")]
        # Release 1.0.0's form sends every job, and how many of them count.
        ranked = (whole_number(data.get("ranked", "")) or 0) if data.get("ranked") else None
        return cls(
            key=keys.tidy(data.get("key", "")),
            order=order[:ranked],
            code=keys.tidy(data.get("code", "")),
            turn=data.get("turn", ""),
            touched=bool(data.get("touched")),
            shared=bool(data.get("shared")),
            replacing=bool(data.get("replacing")),
        )

    @property
    def seed(self) -> str:
        """What the voter's starting order follows from, so that it survives a reload."""
        return self.turn + self.code if self.turn else self.key

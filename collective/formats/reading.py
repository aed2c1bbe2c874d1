"""What every reader shares: skipped rows, questions to the user, and the comparing of text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from collective.errors import InputError
from collective.translation import gettext as _

Answers = Mapping[str, str]
Progress = Callable[[float], None]


class Skipped(NamedTuple):
    row: int
    cause: str

    def __str__(self) -> str:
        return _("Row %(row)d: %(cause)s") % {"row": self.row, "cause": self.cause}


class AmbiguityError(InputError):
    """A file can be read in several ways. Read it again with `answers[key]` set to one of `choices`."""

    def __init__(self, key: str, question: str, choices: dict[str, str]) -> None:
        super().__init__(question)
        self.key = key
        self.question = question
        self.choices = choices
        self.is_about_table = False  # which the user may rather map by hand

    def as_dict(self) -> dict[str, object]:
        """For JSON, where only a list is sure to keep its order."""
        choices = list(self.choices.items())
        return {"key": self.key, "text": self.question, "choices": choices, "is_table": self.is_about_table}


def choose(answers: Answers, key: str, question: str, choices: dict[str, str]) -> str:
    if answers.get(key) not in choices:
        raise AmbiguityError(key, question, choices)
    return answers[key]


def subjects(answers: Answers, kind: str) -> dict[str, str]:
    """What the answers of one kind are about, with their keys: {"Pool": "item:Pool"}."""
    return {key.removeprefix(f"{kind}:"): key for key in answers if key.startswith(f"{kind}:")}


class Heeded(Answers):
    """Answers that remember being looked up, so that none is passed over without a word."""

    def __init__(self, answers: Answers) -> None:
        self._answers = dict(answers)
        self.used: set[str] = set()

    def __getitem__(self, key: str) -> str:
        answer = self._answers[key]
        self.used.add(key)
        return answer

    def __contains__(self, key: object) -> bool:
        return key in self._answers

    def __iter__(self) -> Iterator[str]:
        return iter(self._answers)

    def __len__(self) -> int:
        return len(self._answers)


_SUM = (
    "total",
    "totals",
    "totaux",
    "sum",
    "somme",
    "suma",
    "razem",
    "łącznie",
    "lacznie",
    "ogółem",
    "ogolem",
)
_BEFORE_SUM = ("", "grand ", "sub", "sub ", "sub-", "sous ", "sous-")
SUMS = set(map("".join, product(_BEFORE_SUM, _SUM, ("", " general", " général"))))
_TOTALS = SUMS | {"average", "mean", "moyenne", "media", "promedio", "średnia"}
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ud800-\udfff]"
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_LOOK_ALIKES = str.maketrans("’‘ʼ“”„–—−‐ł", "'''\"\"\"----l")


def tidy(text: str) -> str:
    """One line, without stray spaces or invisible characters."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def fold(text: str) -> str:
    """What is left of a text when case, accents, spacing and typography make no difference."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", tidy(text)))
    return plain.casefold().translate(_LOOK_ALIKES)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def is_total(cell: str) -> bool:
    return len(cell) < 16 and cell.lower().rstrip(" :") in _TOTALS


def shorten(text: str, length: int = 60) -> str:
    text = tidy(text[: 4 * length])
    return text if len(text) <= length else text[: length - 1] + "…"


def quote_some(texts: Iterable[str], limit: int = 5) -> str:
    quoted = [f"“{shorten(text)}”" for text in texts]
    return ", ".join(quoted[:limit] + ["…"] * (len(quoted) > limit))


def list_some(rows: list[Skipped], limit: int = 5) -> str:
    return " ".join([str(row) for row in rows[:limit]] + ["…"] * (len(rows) > limit))

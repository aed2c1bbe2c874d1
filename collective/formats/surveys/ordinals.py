"""Ranks and places as people write them, in English, French, Spanish and Polish."""

import re
from functools import lru_cache

from collective.formats.reading import fold

_WORDS = [
    "first|top|premiere?|primer[oa]?|pierwsz[yae]",
    "seconde?|deuxieme|segund[oa]|drug(?:ie?|a)",
    "third|troisieme|tercer[oa]?|trzeci[ae]?",
    "fourth|quatrieme|cuart[oa]|czwart[yae]",
    "fifth|cinquieme|quint[oa]|piat[yae]",
    "sixth|sixieme|sext[oa]|szost[yae]",
    "seventh|septieme|septim[oa]|siodm[yae]",
    "eighth|huitieme|octav[oa]|osm[yae]",
    "ninth|neuvieme|noven[oa]|dziewiat[yae]",
    "tenth|dixieme|decim[oa]|dziesiat[yae]",
]
_ORDINAL_WORD = re.compile(r"\b(?:" + "|".join(f"({word})" for word in _WORDS) + r")\b")
_SUFFIX = re.compile(r"(?<=\d)(?:st|nd|rd|th|\.?(?:ere?|re|i?eme|nde|[eoa°]|[rdtmvn][oa]))\b")
PLACE_WORD = (
    r"(?:rank|choice|place|preference|position|priority|rang|choix|priorite|puesto|lugar|opcion"
    r"|preferencia|prioridad|posicion|miejsce|wybor|pozycja|priorytet)"
)
_RANK = re.compile(
    rf"(?:{PLACE_WORD} ?)?(?:#|n[o°r]\.? ?)?(\d{{1,3}})(?:[.,]0*)?°?(?: {PLACE_WORD})?"
    r"(?: ?\(\D*\)| [-=:] \D*)?"
)
# -99 is what Qualtrics writes for a question that was seen but not answered.
_BLANKS = re.compile(
    r"|-{1,3}|#?n/?a|n\.a\.?|nan|null|none|-99|\.|_+"
    r"|[(\[<]?(?:(?:under|over)[ _-]?voted?|skipped|blank|empty|unranked|unanswered|abstain(?:ed)?"
    r"|not (?:ranked|answered|selected|applicable)|no (?:answer|choice|opinion|preference|response|selection)"
    r"|sans (?:reponse|avis|opinion)|pas de reponse|non classee?|aucune?|vide|nsp"
    r"|sin (?:respuesta|opinion|clasificar)|ningun[oa]|en blanco|vacio|ns/nc"
    r"|brak(?: odpowiedzi| zdania| wyboru)?|pominiet[eoy]|pust[ey])[)\]>.]?"
)

NOT_A_RANK = -1


def with_digits(text: str) -> str:
    """Folded text in which "Second" and "2nd" have both become "2"."""
    return _SUFFIX.sub("", _ORDINAL_WORD.sub(lambda match: str(match.lastindex), fold(text)))


@lru_cache(maxsize=4096)
def is_blank(cell: str) -> bool:
    return len(cell) < 20 and _BLANKS.fullmatch(fold(cell)) is not None


@lru_cache(maxsize=4096)
def read_rank(cell: str) -> int | None:
    """The number in a cell, None if the cell is blank, or NOT_A_RANK."""
    if is_blank(cell):
        return None
    if len(cell) > 60:
        return NOT_A_RANK
    if re.fullmatch(r"\d(?:\.\d+)?[eE]\+?0?[012]", cell) and float(cell).is_integer():
        return int(float(cell))
    match = _RANK.fullmatch(with_digits(cell))
    return int(match[1]) if match else NOT_A_RANK


def is_rank(cell: str) -> bool:
    return read_rank(cell) not in (None, NOT_A_RANK)


def is_bare_number(cell: str) -> bool:
    return is_rank(cell) and re.fullmatch(r"[\d.,eE+]+", cell) is not None and not cell.endswith("e")


@lru_cache(maxsize=4096)
def is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not is_rank(cell)

"""What items share: a kind of crew, and the words that keep them from running at the same time."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from collective.errors import InputError
from collective.formats.reading import fold, quote_some, shorten, tidy
from collective.formats.surveys.ordinals import is_blank
from collective.scheduling.plans.plan import MAX_CREWS
from collective.translation import gettext as _

_WORD = re.compile(r"""\s*+(?:“([^\n]{1,200}?)”|"([^\n]{1,200}?)") *+(?=[;,\n]|$)|([^;,\n]+)""")
_MAX_CELL = 2_000
_NO = {"no", "non", "nie", "false", "faux", "falso", "falsz", "0"}


class InUse(NamedTuple):
    """What the draft that takes the list already has."""

    kinds: Sequence[str] = ()
    words: Sequence[str] = ()
    is_hall: bool = False


def word_key(word: str) -> str:
    return "".join(word.split()).casefold()


class Spellings:
    """Words that differ by case or spacing are one, spelt as it was first."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._first: dict[str, str] = {}
        for word in known:
            self.of(word)

    def of(self, word: str) -> str:
        return self._first.setdefault(word_key(word), word)

    def __contains__(self, word: str) -> bool:
        return word_key(word) in self._first


def split_words(cell: str) -> list[str]:
    """A word in quotation marks is taken as it is."""
    found = [
        (tidy(curly or straight), tidy(bare)) for curly, straight, bare in _WORD.findall(cell[:_MAX_CELL])
    ]
    return [quoted or bare for quoted, bare in found if quoted or not _is_nothing(bare)]


def join_words(words: Iterable[str]) -> str:
    return "; ".join(word if split_words(word) == [word] else f"“{word}”" for word in words)


def doubt_about_kinds(cells: list[str], height: int, in_use: InUse) -> str:
    """Why a column headed just "Crew" may mean something else, such as who speaks or how many work."""
    kinds = {word_key(cell) for cell in cells if not is_blank(cell)}
    if kinds <= set(map(word_key, in_use.kinds)):
        return ""
    if in_use.is_hall or all(kind[0].isdigit() for kind in kinds):
        return _("It does not seem to name kinds of crew.")
    if len(kinds) > MAX_CREWS:
        return too_many_kinds()
    if len(kinds) == 1 and not in_use.kinds:
        return _("It names only one kind of crew.")
    if 4 * len(kinds - set(map(word_key, in_use.kinds))) > 3 * height:
        return _("Nearly every item would have a crew of its own, and all would run at once.")
    return ""


def too_many_kinds() -> str:
    return _("There can be at most %(most)s kinds of crew.") % {"most": MAX_CREWS}


class Sharing:
    """Reads the cells of one list. `kinds` holds the cells that give the items' kinds."""

    def __init__(self, kinds: Iterable[str], in_use: InUse) -> None:
        self._in_use = in_use
        self._kinds, self._words = Spellings(in_use.kinds), Spellings(in_use.words)
        self._whole = Spellings([*in_use.kinds, *kinds])

    def kind(self, cell: str) -> str:
        kind = tidy(cell)
        if kind not in self._kinds:
            if is_blank(kind):
                return ""
            parts = re.split(r"[;,/+&\n]| (?:and|et|y|i) ", cell)
            if len(parts) > 1 and all(part.strip() and part in self._whole for part in parts):
                message = _("“%(text)s” names several kinds of crew, and an item has only one.")
                raise InputError(message % {"text": shorten(cell)})
        return self._kinds.of(kind)

    def words(self, cell: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._words.of, split_words(cell))))

    def notes(self, jobs: Sequence[tuple[str, str, Sequence[str]]]) -> list[str]:
        """What will not work as meant, given each job's name, kind and words."""
        notes = []
        kindless = [name for name, kind, _words in jobs if not kind]
        if kindless and (self._in_use.kinds or len(kindless) < len(jobs)):
            message = _("These have no kind of crew yet, and each needs one: %(names)s.")
            notes.append(message % {"names": quote_some(kindless)})
        uses = Counter([*self._in_use.words, *(word for _name, _kind, words in jobs for word in words)])
        own = {word_key(name): words for name, _kind, words in jobs}
        idle = [
            word
            for word in dict.fromkeys(word for _name, _kind, words in jobs for word in words)
            # A word that is an item's name looks as if it held that item too.
            if uses[word] == 1 or word not in own.get(word_key(word), [word])
        ]
        if idle:
            message = _("Items are kept apart only if each of them has the same word. Check %(words)s.")
            notes.append(message % {"words": quote_some(idle)})
        return notes


def _is_nothing(word: str) -> bool:
    return is_blank(word) or fold(word) in _NO

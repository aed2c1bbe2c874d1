"""Matching the names in a file to the jobs."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from collective.errors import InputError
from collective.formats.cells import unguard_cell
from collective.formats.reading import Answers, choose, fold, quote_some, shorten, subjects, tidy, words
from collective.translation import gettext as _

_LONGEST_NAME = 1000


class JobFinder:
    """`other_names` has each job's translated and former names. What the user answered comes before both."""

    def __init__(
        self, names: Sequence[str], other_names: Sequence[Sequence[str]] = (), answers: Answers | None = None
    ) -> None:
        self.names = list(names)
        self.spellings: dict[str, int] = {}
        self._exact = {tidy(name): job for job, name in enumerate(names, 1)}
        if len(self._exact) < len(names):
            twice = Counter(map(tidy, names)).most_common(1)[0][0]
            raise _named_twice(twice)
        others = {(tidy(name), job) for job, own in enumerate(other_names, 1) for name in own}
        owners = Counter(name for name, _job in others)
        self._exact |= {n: job for n, job in sorted(others) if owners[n] == 1 and n not in self._exact}
        self.all_names = list(self._exact)
        # Names that differ only by case or accents must be spelt exactly.
        folded = {(fold(name), job) for name, job in self._exact.items()}
        uses = Counter(name for name, _job in folded)
        self._folded = {name: job for name, job in folded if uses[name] == 1}
        self._words = {word for name in self._exact for word in words(name) if len(word) > 3}
        self._beyond_ranks = any(name.isdecimal() and int(name[:9]) > len(names) for name in names)
        self._answers = answers or {}
        self._answered = subjects(self._answers, "item")
        self._answered_folded = {fold(name): key for name, key in self._answered.items()}
        self.find = lru_cache(maxsize=20_000)(self._find)

    def _find(self, text: str) -> int | None:
        """The job's number, 0 for a name that is to be left out, or None for an unknown one."""
        if len(text) > _LONGEST_NAME:
            return None
        for name in (tidy(text), tidy(unguard_cell(text))):
            job = self._answer_for(name) if self._answered else None
            if job is None:
                job = self._exact.get(name, self._folded.get(fold(name)))
            if job is not None:
                return job
        return None

    def _answer_for(self, name: str) -> int | None:
        key = self._answered.get(name) or (name not in self._exact and self._answered_folded.get(fold(name)))
        if not key or self._answers[key] not in map(str, range(len(self.names) + 1)):
            return None
        return self.spellings.setdefault(key.partition(":")[2], int(self._answers[key]))

    def is_numeric_name(self, text: str) -> bool:
        """Whether a number is surely a job, as with bus lines 4, 7 and 12, which cannot be ranks."""
        return self._beyond_ranks and bool(self.find(text))

    def match(self, names: Sequence[str], *, numbered: bool) -> list[int]:
        """Find every name, asking about unknown ones. `numbered` names are the file's own list of jobs."""
        unknown = [name for name in names if self.find(name) is None]
        is_foreign = len(unknown) == len(names) > 1
        texts = {"theirs": quote_some(names), "ours": quote_some(self.names)}
        problem = _("None of the file's items (%(theirs)s) is in the list (%(ours)s).") % texts
        if numbered and len(names) == len(self.names) and (is_foreign or "match" in self._answers):
            choices = {
                "position": _("They are the same items, in the same order"),
                "names": _("Match them one by one"),
            }
            if choose(self._answers, "match", f"{problem} {_('How do they match?')}", choices) == "position":
                self.spellings = {name: job for job, name in enumerate(names, 1)}
                return list(range(1, len(names) + 1))
        elif is_foreign and len(names) > len(self.names):
            raise InputError(f"{problem} {_('Check that this is the right file.')}")
        for name in unknown:
            taken = set(map(self.find, names)) if numbered else set()
            choices = {str(job): label for job, label in enumerate(self.names, 1) if job not in taken}
            question = _("The file ranks “%(name)s”, which is not in the list. Which item is it?")
            choose(
                self._answers,
                f"item:{tidy(name)}",
                question % {"name": shorten(name, 100)},
                choices | {"0": _("None: leave it out of the ballots")},
            )
        jobs = [self.find(name) or 0 for name in names]
        if numbered and (twice := next((job for job in jobs if job and jobs.count(job) > 1), 0)):
            raise _named_twice(self.names[twice - 1])
        return jobs

    def unknown(self, text: str) -> InputError:
        """A shifted row may put someone's name in a ranking column, so only a near miss is quoted."""
        found = words(text[:100])
        is_near = 2 * len(self._words.intersection(found)) >= len(found) > 0 and "@" not in text
        if is_near or (text.isdecimal() and len(text) < 4):
            return InputError(_("“%(name)s” is not one of the items.") % {"name": shorten(text)})
        return InputError(_("It ranks something that is not one of the items."))


def _named_twice(name: str) -> InputError:
    return InputError(_("Two items are called “%(name)s”. Give each its own name.") % {"name": shorten(name)})

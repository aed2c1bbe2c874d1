"""The printed ballot, cut into pages here, since no browser can say "turn over" on all but the last."""

from dataclasses import dataclass
from textwrap import wrap
from unicodedata import east_asian_width

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from ballots.models import Consultation, Job
from ballots.plans.setup_words import limits_of
from ballots.voting.order_list import shuffled_order
from collective.web.markdown import as_text
from collective.web.wording import duration_in_words, isolated, money_in_words

# In millimetres, for static/css/printouts.css on Letter's height and A4's width, in a wide typeface.
_PAGE = 255 - 12  # less its foot
_LATER_HEAD = 30
_BOX = 11
_ROW_PADDING = 3.6


@dataclass(frozen=True)
class _Type:
    letters_per_line: int
    line_height: float

    def height(self, text: str) -> float:
        spelt = "".join(_as_narrow_letters(letter) for letter in text)
        return len(wrap(spelt, self.letters_per_line)) * self.line_height


_TITLE, _BOLD, _SMALL = _Type(36, 7), _Type(74, 4.7), _Type(106, 4)


@dataclass(frozen=True)
class PrintedItem:
    """An item, with a box unless it is fixed."""

    job: Job
    facts: str
    description: str
    condition: str

    @property
    def height(self) -> float:
        small = sum(map(_SMALL.height, (self.facts, self.description, self.condition)))
        return max(_BOX, _BOLD.height(self.job.local_name) + small) + _ROW_PADDING


def printed_jobs(consultation: Consultation) -> list[Job]:
    """Those to be ranked, in one random order for every sheet, so that the clerk's form can follow it."""
    jobs = {job.number: job for job in consultation.jobs.all()}
    order = shuffled_order(len(jobs), consultation.before, consultation.slug)
    return [jobs[number] for number in order if not jobs[number].fixed_start]


def rows_of(consultation: Consultation) -> list[PrintedItem]:
    ranked = printed_jobs(consultation)
    fixed = consultation.jobs.exclude(fixed_start=None).order_by("fixed_start", "number")
    return [_row(consultation, job, ranked) for job in [*ranked, *fixed]]


def cut_into_pages(
    rows: list[PrintedItem], title: str, instructions: str, notes: list[str]
) -> list[list[PrintedItem]]:
    """The first page opens with the title, the notes and the instructions."""
    head = max(20, _TITLE.height(title) + 6) + _BOLD.height(instructions) + 8
    left = _PAGE - head - sum(_SMALL.height(note) + 2 for note in notes)
    pages: list[list[PrintedItem]] = [[]]
    for row in rows:
        if row.height > left:
            pages.append([])
            left = _PAGE - _LATER_HEAD
        pages[-1].append(row)
        left -= row.height
    return pages


def summary(markdown: str, length: int) -> str:
    return Truncator(as_text(markdown)).chars(length)


def _row(consultation: Consultation, job: Job, ranked: list[Job]) -> PrintedItem:
    facts = [duration_in_words(job.duration, consultation.unit)]
    if job.price is not None:
        facts.append(money_in_words(job.price, consultation.currency))
    facts += limits_of(job)
    if job.place:
        facts.append(isolated(job.place))
    earlier = consultation.prerequisites_of(job.number)
    names = ", ".join(f"“{isolated(first.local_name)}”" for first in ranked if first.number in earlier)
    if job.fixed_start:
        condition = _("Its time is fixed, so you do not rank it.")
    elif names:
        condition = _("This can only follow %(names)s. If you rank it, put it later in your order.")
        condition %= {"names": names}
    else:
        condition = ""
    return PrintedItem(job, " · ".join(facts), summary(job.local_description, 180), condition)


def _as_narrow_letters(letter: str) -> str:
    is_wide = letter.isupper() or letter in "mw" or east_asian_width(letter) in "WF"
    return letter * 2 if is_wide else letter

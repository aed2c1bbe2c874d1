"""What the columns and statuses of a progress spreadsheet may be called, in any of the site's languages."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import pgettext_lazy

from collective.formats.reading import words
from results.models import Event

HEADINGS = {
    "number": pgettext_lazy("column of progress", "Number"),
    "name": pgettext_lazy("column of progress", "Item"),
    "event": pgettext_lazy("column of progress", "Status"),
    "on": pgettext_lazy("column of progress", "Date"),
    "start": pgettext_lazy("column of progress", "Started on"),
    "end": pgettext_lazy("column of progress", "Ended on"),
    "expected_end": pgettext_lazy("column of progress", "Expected end"),
    "note": pgettext_lazy("column of progress", "Note"),
}
_OTHER_HEADINGS = {
    "number": "no, nr, item number, item no, numéro, número, numer",
    "name": "name, job, project, phase, work, works, title, event, nom, projet, travaux, élément, nombre, "
    "proyecto, obra, elemento, nazwa, projekt, zadanie, pozycja",
    "event": "state, statut, état, estado, situación, stan",
    "on": "day, fecha, data, status date",
    "start": "start, started, start date, actual start, début, date de début, inicio, fecha de inicio, "
    "początek, rozpoczęcie, data rozpoczęcia",
    "end": "end, ended, end date, actual end, finish, finished, finished on, finish date, completed, fin, "
    "date de fin, fecha de fin, koniec, zakończenie, data zakończenia",
    "expected_end": "new expected end, new end, expected end date, expected finish, expected, fin prévue, "
    "fin prevista, fin previsto, przewidywany koniec, przewidywane zakończenie",
    "note": "notes, comment, comments, remark, remarks, remarque, commentaire, nota, notas, comentario, "
    "observaciones, uwagi, notatka, komentarz",
}
_OTHER_EVENTS = {
    "started": "running, under way, underway, in progress, ongoing, begun, commencé, commencée, démarré, "
    "en cours, iniciado, iniciada, en curso, en marcha, rozpoczęte, rozpoczęty, w toku, w trakcie",
    "finished": "done, complete, completed, terminé, terminée, achevé, fini, terminado, terminada, "
    "finalizado, finalizada, zakończone, zakończony, ukończone",
    "delayed": "late, postponed, retardé, en retard, reporté, retrasado, retrasada, opóźnione, opóźniony",
    "cancelled": "canceled, dropped, abandoned, annulé, annulée, abandonné, cancelado, cancelada, anulado, "
    "anulowane, anulowany, odwołane",
    "not_started": "not started, planned, non commencé, pas commencé, prévu, sin empezar, no iniciado, "
    "previsto, nierozpoczęte, planowane",
}


def column_called(heading: str) -> str | None:
    return _columns().get(_plain(heading))


def event_called(word: str) -> str | None:
    return _events().get(_plain(word))


def says_left_out(word: str) -> bool:
    """As the downloaded list does. It is nothing that can be reported."""
    return _plain(word) in _left_out()


@cache
def _left_out() -> dict[str, str]:
    return _meanings({"left_out": pgettext_lazy("of an item", "Left out")}, {})


@cache
def _columns() -> dict[str, str]:
    return _meanings(HEADINGS, _OTHER_HEADINGS)


@cache
def _events() -> dict[str, str]:
    return _meanings(dict(Event.choices), _OTHER_EVENTS)


def _meanings(labels: Mapping[str, Any], others: Mapping[str, str]) -> dict[str, str]:
    meanings = {_plain(word): key for key, listed in others.items() for word in listed.split(",")}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            meanings |= {_plain(str(label)): key for key, label in labels.items()}
    return meanings


def _plain(text: str) -> str:
    return " ".join(words(text[:100]))

"""Giving a consultation's texts in another language."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from ballots import log
from ballots.locking import changing
from ballots.models import Consultation, Job, Picture
from ballots.permissions import Right
from ballots.presentation.gallery import Gallery
from ballots.setup.actions import edit_consultation
from ballots.setup.jobs.actions import change_job
from collective.errors import InputError, InvalidField


class Text(NamedTuple):
    owner: Consultation | Job | Picture
    field: str

    @property
    def key(self) -> str:
        return f"{self.owner._meta.model_name}-{self.owner.pk}-{self.field}"

    def in_language(self, language: str) -> str:
        return self.owner.translations.get(language, {}).get(self.field, "")


class Edit(NamedTuple):
    seen: str  # the translation that its author started from
    typed: str


def texts_of(consultation: Consultation) -> Iterator[tuple[Job | None, list[Text]]]:
    """The consultation's own, then each job's. A description that is empty needs no translation."""
    gallery = Gallery(consultation)
    groups: list[tuple[Consultation | Job, str, list[Picture | None]]] = [
        (consultation, "title", [gallery.cover, gallery.map]),
        *((job, "name", [gallery.of_job.get(job.pk)]) for job in consultation.jobs.all()),
    ]
    for owner, heading, pictures in groups:
        is_described = owner.description or any(
            "description" in texts for texts in owner.translations.values()
        )
        texts = [Text(owner, heading), *[Text(owner, "description")] * bool(is_described)]
        texts += [Text(picture, "description") for picture in pictures if picture]
        yield owner if isinstance(owner, Job) else None, texts


def translate(consultation: Consultation, by: User, language: str, edits: Mapping[str, Edit]) -> None:
    """Stores every edit or none. They come by `Text.key`, which a refusal names as its field."""
    with changing(consultation, by, Right.EDIT):
        texts = {text.key: text for _job, group in texts_of(consultation) for text in group}
        # What has just been removed needs no translation.
        edits = {key: edit for key, edit in edits.items() if key in texts}
        for key, edit in edits.items():
            if (now := texts[key].in_language(language)) not in (edit.seen, edit.typed):
                message = _(
                    "Someone has just changed this to “%(text)s”. Save again to replace it with yours."
                )
                raise InvalidField(key, message % {"text": now})
            try:
                _store(texts[key], by, language, edit.typed)
            except InputError as error:
                raise InvalidField(key, str(error)) from error
        if any(isinstance(texts[key].owner, Picture) for key in edits):
            log.record(consultation, by, "translated", language=dict(settings.LANGUAGES)[language])


def _store(text: Text, by: User, language: str, typed: str) -> None:
    owner = text.owner
    translations = owner.translations | {language: owner.translations.get(language, {}) | {text.field: typed}}
    if isinstance(owner, Consultation):
        edit_consultation(owner, by, translations=translations)
    elif isinstance(owner, Job):
        change_job(owner, by, translations=translations)
    else:
        owner.translations = translations
        owner.save(update_fields=["translations"])

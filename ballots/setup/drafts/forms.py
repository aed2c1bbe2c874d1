"""The draft's page is one form, so that no button can drop what was typed elsewhere on it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

from django.contrib.auth.models import User
from django.http import QueryDict
from django.utils.translation import gettext as _

from ballots.models import Consultation, Job, State, Unit
from ballots.setup.actions import edit_consultation
from ballots.setup.editing import EditingForm
from ballots.setup.forms import SettingsForm
from ballots.setup.jobs.actions import add_job, change_job, remove_job
from ballots.setup.jobs.forms import JobForm
from ballots.setup.kinds import kind_after
from ballots.setup.seen import Seen, StalePage, editing_as_seen, fingerprint
from collective.errors import InputError
from collective.web.forms import errors_to_form


class _Refused(Exception):
    """A form has been given the reason."""


class SetupForms:
    """The settings, the item that is being edited, and the next item. After opening, only their wording."""

    def __init__(
        self,
        consultation: Consultation,
        is_owner: bool,
        data: QueryDict | None = None,
        editing: Job | None = None,
    ) -> None:
        self.consultation, self.is_owner, self.data = consultation, is_owner, data or QueryDict()
        self.shown = Seen.read(self.data.get("seen", ""))
        self.seen = self.data.get("seen") or fingerprint(consultation)
        # A page from before the opening comes back whole, with all that was typed on it.
        self.is_draft = self.shown.on_draft_page if self.shown else consultation.state == State.DRAFT
        self.changed_meanwhile: list[str] | None = None
        self.list_error = ""
        has_settings = SettingsForm.base_fields.keys() & self.data.keys()
        self.settings = SettingsForm(
            consultation, self.data if has_settings else None, self.is_draft, is_owner
        )
        unit = typed if (typed := self.data.get("unit", "")) in Unit.values else consultation.unit
        self.new = JobForm(consultation, self._sent("new-name"), unit=unit)
        self.edit = None
        if editing := editing or self._edited_job():
            sent = self._sent(f"{editing.pk}-name")
            self.edit = JobForm(consultation, sent, editing, unit, wording_only=not self.is_draft)

    def hold_new(self) -> None:
        """The next item stays as it was typed, and is neither checked nor saved."""
        self._fill_new({field.name: field.value() for field in self.new})

    def save(self, by: User, edit: bool = True, remove: Job | None = None) -> bool:
        """All or nothing. If nothing, the forms say why."""
        forms: list[EditingForm] = [
            form for form in (self.settings, self.edit if edit else None, self.new) if form and form.is_bound
        ]
        try:
            with editing_as_seen(self.consultation, by, self.data.get("seen")):
                if [form for form in forms if not form.is_valid()]:
                    return False
                for form in forms:
                    with _refusal_on(form):
                        self._store(form, by)
                if remove:
                    remove_job(remove, by)
        except StalePage as stale:
            self.changed_meanwhile = stale.changes
        except InputError as error:
            self.list_error = str(error)
        except _Refused:
            pass
        else:
            return True
        return False

    def afresh(self, editing: Job | None = None, keep_new: bool = False) -> Self:
        """The page for what is stored now."""
        fresh = type(self)(self.consultation, self.is_owner, editing=editing)
        if keep_new:
            fresh._fill_new({field.name: field.value() for field in self.new})
        return fresh

    def merged(self) -> Self:
        """The page for what is stored now, with what the person typed on the stale one laid over it."""
        shown = self.shown or Seen()
        job = self.edit.job if self.edit and self.edit.is_bound else None
        fresh = self.afresh(job, keep_new=True)
        fresh.changed_meanwhile = self.changed_meanwhile
        if self.is_draft and not fresh.is_draft:
            # What can no longer be saved is still there to be read and copied.
            fresh.is_draft = True
            fresh.seen = fingerprint(self.consultation, as_draft_page=True)
            fresh.settings = SettingsForm(self.consultation, None, True, self.is_owner)
            fresh.edit = JobForm(self.consultation, job=job) if job else None
        if self.settings.is_bound:
            fresh.settings.initial.update(self.settings.typed_over(shown.settings))
        if job and self.edit and fresh.edit:
            fresh.edit.initial.update(self.edit.typed_over(shown.jobs.get(str(job.pk), ("", {}))[1]))
        elif not job and (removed_id := self.data.get("editing")):
            fresh._keep_removed(JobForm(self.consultation, self.data, unit=self.new.unit), removed_id)
        return fresh

    @property
    def needs_attention(self) -> bool:
        """Something outside the list has to be shown."""
        return self.changed_meanwhile is not None or bool(self.settings.errors)

    @property
    def changed_settings(self) -> dict[str, Any]:
        return self.settings.changes() if self.settings.is_bound else {}

    def chosen_for(self, form: JobForm) -> dict[str, Any]:
        """A kind may have been chosen by its old name, and renamed on the same page."""
        chosen = form.chosen()
        if "crew_kind" in chosen:
            chosen["crew_kind"] = kind_after(self.changed_settings.get("crew_kinds", []), chosen["crew_kind"])
        return chosen

    def problems(self) -> Iterator[tuple[str, str, str]]:
        """The id and label of each field that was refused, and why."""
        for form in filter(None, [self.edit, self.new, self.settings]):
            for name, errors in form.errors.items():
                field = form[name] if name in form.fields else None
                text = " ".join(map(str, errors))
                yield (field.auto_id, str(field.label), text) if field else ("", "", text)

    def _fill_new(self, typed: dict[str, Any]) -> None:
        self.new = JobForm(self.consultation, unit=self.new.unit)
        self.new.initial = typed

    def _keep_removed(self, form: JobForm, job_id: str) -> None:
        """The item that was being edited is gone. It can be added again, or at least read."""
        form.prefix = job_id
        typed = form.typed_over({})
        if self.new.is_blank():
            self._fill_new(typed)
        elif self.changed_meanwhile:
            texts = "; ".join(text for text in typed.values() if text and isinstance(text, str))
            self.changed_meanwhile.append(
                _("For the removed item, you had typed: %(texts)s") % {"texts": texts}
            )

    def _sent(self, name: str) -> QueryDict | None:
        return self.data if name in self.data else None

    def _edited_job(self) -> Job | None:
        with suppress(ValueError, OverflowError):
            return self.consultation.jobs.filter(pk=int(self.data.get("editing", ""))).first()
        return None

    def _store(self, form: EditingForm, by: User) -> None:
        if not isinstance(form, JobForm):
            edit_consultation(self.consultation, by, **form.changes())
        elif form.job is None:
            add_job(self.consultation, by, **self.chosen_for(form))
        elif chosen := self.chosen_for(form):
            change_job(form.job, by, **chosen)


@contextmanager
def _refusal_on(form: EditingForm) -> Iterator[None]:
    with errors_to_form(form):
        yield
        return
    raise _Refused

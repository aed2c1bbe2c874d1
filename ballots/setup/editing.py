from collections.abc import Collection, Mapping
from typing import Any

from django import forms

from ballots.setup.seen import digest


class EditingForm(forms.Form):
    """A form over stored values, which knows which of them the person changed."""

    def keep_only(self, names: Collection[str], later_additions: Collection[str]) -> None:
        """Call it once `initial` is set.

        Programs written for an earlier release do not send `later_additions`, which then stay as they are.
        """
        self.fields = {name: field for name, field in self.fields.items() if name in names}
        if self.is_bound and "seen" not in self.data:
            for name, field in self.fields.items():
                if name in later_additions and self.add_prefix(name) not in self.data:
                    stored = field.prepare_value(self.initial.get(name))
                    field.widget.value_from_datadict = lambda *_sent, stored=stored: stored

    def changes(self) -> dict[str, Any]:
        """The valid answers that differ from what is stored."""
        self.is_valid()
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if name not in self.initial or digest(value) != digest(self.initial[name])
        }

    def typed_over(self, shown: Mapping[str, str]) -> dict[str, Any]:
        """What was typed, as it was typed, where it differs from the digests of what the page showed."""
        self.is_valid()
        return {
            name: self[name].value()
            for name in self.fields
            if name not in self.cleaned_data or digest(self.cleaned_data[name]) != shown.get(name)
        }

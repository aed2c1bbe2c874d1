"""Lists and objects that are measured before their entries are read: a body can hold a million."""

from typing import Any

from rest_framework import serializers

from collective.api.errors import MAX_FAULTS


def check_length(entries: object, most: int) -> None:
    if isinstance(entries, list | dict) and len(entries) > most:
        raise serializers.ValidationError(f"Ensure this field has no more than {most} elements.")


def without_repeats(entries: Any, most: int) -> Any:
    """For a list in which a repeat means nothing, and so does not count towards the limit."""
    if not isinstance(entries, list) or len(entries) <= most:
        return entries
    distinct: dict[str, Any] = {}
    for entry in entries:
        distinct[repr(entry)] = entry
        check_length(distinct, most)
    return list(distinct.values())


class ListField(serializers.ListField):
    """The framework's own checks `max_length` last, and goes on after any number of faults."""

    def run_child_validation(self, data: Any) -> list[Any]:
        if self.max_length is not None:
            check_length(data, self.max_length)
        values: list[Any] = []
        faults: dict[Any, Any] = {}
        for index, entry in enumerate(data):
            try:
                values.append(self.child.run_validation(entry))
            except serializers.ValidationError as error:
                faults[index] = error.detail
                if len(faults) == MAX_FAULTS:
                    break
        if faults:
            raise serializers.ValidationError(faults)
        return values


class SetField(ListField):
    def __init__(self, *, most: int, **options: Any) -> None:
        super().__init__(**options)
        self.most = most

    def run_child_validation(self, data: Any) -> list[Any]:
        return super().run_child_validation(without_repeats(data, self.most))


class DictField(serializers.DictField):
    def __init__(self, *, most: int, **options: Any) -> None:
        super().__init__(**options)
        self.most = most

    def to_internal_value(self, data: Any) -> Any:
        check_length(data, self.most)
        return super().to_internal_value(data)

"""Wording can change after people have voted on it, as long as everyone can see how."""

from collections.abc import Iterator, Mapping
from typing import Any

from ballots.models import Consultation, State


def has_been_voted_on(consultation: Consultation) -> bool:
    return consultation.state != State.DRAFT or consultation.turnout > 0


def corrections(old: Any, new: Any, fields: tuple[str, ...]) -> Iterator[dict[str, str]]:
    """The old and the new text of each that differs, in any language."""
    before, after = _texts(old, fields), _texts(new, fields)
    for key in before | after:
        if before.get(key, "") != after.get(key, ""):
            yield {"old": before.get(key, ""), "new": after.get(key, "")}


def _texts(owner: Any, fields: tuple[str, ...]) -> dict[tuple[str, str], str]:
    texts: Mapping[str, Mapping[str, str]] = {"": {field: getattr(owner, field) for field in fields}}
    return {
        (language, field): text
        for language, by_field in {**texts, **owner.translations}.items()
        for field, text in by_field.items()
    }

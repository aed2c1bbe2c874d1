"""Comparing a bundle with its own digests and checksums, to name what was altered since it was written."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from collective.recount.bundle import ListDigest, canonical, digest_of, is_revision, sealed_parts

_MAX_NAMED = 10


def check_seals(bundle: dict[str, Any]) -> tuple[str, list[str]]:
    """The digest of what the bundle holds now, and every way in which that departs from what it says."""
    parts, with_checksums = sealed_parts(bundle), () if is_revision(bundle) else ("jobs", "ballots")
    lists = {name: ListDigest(bundle[name]) for name in with_checksums if type(bundle[name]) is list}
    digests = {name: lists[name].digest if name in lists else digest_of(bundle[name]) for name in parts}
    differences = []
    for name in parts:
        named = list(_altered_entries(bundle, name, lists[name].checksums)) if name in lists else []
        if digests[name] != _member(bundle["digests"], name):
            differences.append(f"The part “{name}” does not match its digest.")
        differences += named
    digest = digest_of(digests)
    if digest != bundle["digest"]:
        differences.append(f"The bundle gives its digest as {_shortened(bundle['digest'], 66)}.")
    return digest, differences


def _altered_entries(bundle: dict[str, Any], name: str, checksums: list[str]) -> Iterator[str]:
    written = _member(bundle["checksums"], name)
    if written == checksums:
        return
    if type(written) is not list:
        yield f"The checksums of the {name} are missing."
        return
    unmatched, strangers = Counter(map(str, written)), []
    for index, checksum in enumerate(checksums):
        if unmatched[checksum]:
            unmatched[checksum] -= 1
        else:
            strangers.append(index)
    for index in strangers[:_MAX_NAMED]:
        entry = _shortened(bundle[name][index], 200)
        yield f"{name.removesuffix('s').capitalize()} {index + 1} was altered or added. It now reads {entry}."
    if len(strangers) > _MAX_NAMED:
        yield f"{len(strangers) - _MAX_NAMED:,} more {name} were altered or added."
    if (removed := len(written) - len(checksums)) > 0:
        first = next(index for index, checksum in enumerate(written) if unmatched[str(checksum)])
        yield f"Of the {name}, {removed:,} went missing. The first one gone was number {first + 1}."
    elif not strangers:
        yield f"The {name} were put in another order."


def _member(container: object, name: str) -> object:
    return container.get(name) if isinstance(container, dict) else None


def _shortened(value: object, most: int) -> str:
    text = canonical(value).decode(errors="replace")
    return text if len(text) <= most else f"{text[:most]}…"

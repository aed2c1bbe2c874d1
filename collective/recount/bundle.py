"""The recount bundle, which docs/recount.md describes. Every later release must read every version."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from typing import Any

from collective.errors import InputError

FORMAT = "collective-bundle"
VERSION = 3  # the latest. Each bundle is written in the first version that can hold it.
_LIMITS_OF_VERSION_3 = ("resources", "uses", "end")
# What the digest covers. The title and the log are left out, since they can change after the count.
PARTS = ("vote", "jobs", "prerequisites", "calendar", "rule", "lot", "turnout", "result", "totals", "ballots")
PLANNED_PARTS = (*PARTS, "plan")
# A revision's bundle holds the result's whole, as its member "original".
REVISION_PARTS = ("revision", "jobs", "calendar", "plan", "result", "council")
# The limits on jobs and ballots keep a real bundle below this.
MAX_BUNDLE_BYTES = 1024**3

_encode = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode


def canonical(value: object) -> bytes:
    return _encode(value).encode(errors="surrogatepass")


def digest_of(value: object) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()


def version_for(limits: object) -> int:
    """Of a bundle whose plan has these limits."""
    return 3 if isinstance(limits, Mapping) and any(name in limits for name in _LIMITS_OF_VERSION_3) else 2


class ListDigest:
    """The digest of a list too long to encode at once, and a checksum for each of its entries."""

    def __init__(self, entries: Iterable[object] = ()) -> None:
        self.checksums: list[str] = []
        self._hash = hashlib.sha256(b"[")
        for entry in entries:
            self.add(entry)

    def add(self, entry: object) -> bytes:
        """Returns the entry's canonical form."""
        text = canonical(entry)
        self._hash.update(b"," + text if self.checksums else text)
        self.checksums.append(hashlib.sha256(text).hexdigest()[:8])
        return text

    @property
    def digest(self) -> str:
        closed = self._hash.copy()
        closed.update(b"]")
        return closed.hexdigest()


class BundleWriter:
    """Iterating gives the bundle's text up to its digest, a ballot to a line. `closing_text` completes it."""

    def __init__(self, parts: Mapping[str, Any]) -> None:
        """`parts["ballots"]` is any iterable, or None where only totals are public."""
        self._parts = parts
        self.digest = ""

    def __iter__(self) -> Iterator[bytes]:
        plan = self._parts.get("plan")
        version, names = (version_for(plan["limits"]), PLANNED_PARTS) if plan else (1, PARTS)
        small = {name: self._parts[name] for name in names if name != "ballots"}
        yield b"{\n" + _members({"format": FORMAT, "version": version} | small)
        digests = {name: digest_of(part) for name, part in small.items()}
        ballots = ListDigest()
        if self._parts["ballots"] is None:
            digests["ballots"] = digest_of(None)
            yield _members({"ballots": None})
        else:
            yield b'"ballots":['
            for index, ballot in enumerate(self._parts["ballots"]):
                yield (b",\n" if index else b"\n") + ballots.add(ballot)
            yield b"\n],\n"
            digests["ballots"] = ballots.digest
        self.digest = digest_of(digests)
        checksums = {"jobs": ListDigest(small["jobs"]).checksums, "ballots": ballots.checksums}
        yield _members({"checksums": checksums, "digests": digests, "digest": self.digest})


def closing_text(about: Mapping[str, Any], log: Iterable[Mapping[str, Any]]) -> bytes:
    return _members({"about": about}) + b'"log":[\n' + b",\n".join(map(canonical, log)) + b"\n]\n}\n"


def revision_seals(parts: Mapping[str, Any]) -> dict[str, Any]:
    digests = {name: digest_of(parts[name]) for name in REVISION_PARTS}
    return {"digests": digests, "digest": digest_of(digests)}


def revision_wrapping(parts: Mapping[str, Any]) -> tuple[bytes, bytes]:
    """What comes before and after the text of the original bundle."""
    own = {"format": FORMAT, "version": version_for(parts["plan"]["limits"])}
    own |= {name: parts[name] for name in REVISION_PARTS}
    return b"{\n" + _members(own | revision_seals(parts)) + b'"original":', b"}\n"


def is_revision(bundle: Mapping[str, Any]) -> bool:
    return bundle["version"] > 1 and ("revision" in bundle or "original" in bundle)


def sealed_parts(bundle: Mapping[str, Any]) -> tuple[str, ...]:
    return REVISION_PARTS if is_revision(bundle) else PLANNED_PARTS if bundle["version"] > 1 else PARTS


def _members(values: Mapping[str, Any]) -> bytes:
    return b"".join(canonical(name) + b":" + canonical(value) + b",\n" for name, value in values.items())


def read_bundle(data: bytes) -> dict[str, Any]:
    """The bundle's members, all present but not yet checked. Any layout or Unicode encoding will do."""
    bundle = _parse(_unpacked(data))
    if not _is_bundle(bundle):
        raise InputError("This is JSON, but not a recount bundle. Download bundle.json from the result.")
    _check_members(bundle)
    if is_revision(bundle):
        if _is_bundle(original := bundle["original"]):
            _check_members(original)
        if not _is_bundle(original) or is_revision(original):
            raise InputError("The bundle is damaged: its “original” is not the bundle of a result.")
    return bundle


def _is_bundle(value: object) -> bool:
    return isinstance(value, dict) and value.get("format") == FORMAT


def _check_members(bundle: dict[str, Any]) -> None:
    version = bundle.get("version")
    if type(version) is not int or version < 1:
        raise InputError("The bundle is damaged: it does not say which version of the format it has.")
    if version > VERSION:
        raise InputError(
            f"The bundle has version {version} of the format, and this release reads up to {VERSION}. "
            "Install a newer release of Collective."
        )
    members = (*sealed_parts(bundle), "original" if is_revision(bundle) else "checksums", "digests", "digest")
    if missing := [name for name in members if name not in bundle]:
        raise InputError(f"The bundle is damaged: it lacks {', '.join(f'“{name}”' for name in missing)}.")
    # A reader could take these for checked, though no digest of this version covers them.
    if unsealed := [name for name in REVISION_PARTS if name in bundle and name not in members]:
        raise InputError(f"The bundle is damaged: “{unsealed[0]}” has no place in this kind of bundle.")


def _unpacked(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=BytesIO(data)).read(MAX_BUNDLE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("The file is compressed, and damaged or cut short. Download it again.") from None
    if len(data) > MAX_BUNDLE_BYTES:
        raise InputError("The file is larger than any bundle can be.")
    return data


def _parse(data: bytes) -> Any:
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        problem = "is not Unicode text. If it was saved from an editor, the letters have changed"
    except json.JSONDecodeError as error:
        problem = _describe(error)
    except InputError:
        raise
    except (ValueError, RecursionError):
        problem = "holds a number or a nesting that no bundle has"
    raise InputError(f"The file {problem}. Download bundle.json again.")


def _describe(error: json.JSONDecodeError) -> str:
    start = error.doc[:200].lstrip()
    if not start:
        return "is empty"
    if start.startswith("<"):
        return "is a web page, not a bundle"
    if error.msg.startswith("Unterminated") or not error.doc[error.pos :].strip():
        return "is cut short"
    return f"is not valid JSON at line {error.lineno}, column {error.colno}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a name given twice, a person could read one value while we check the other."""
    members = dict(pairs)
    if len(members) < len(pairs):
        names = [name for name, _value in pairs]
        repeated = next(name for index, name in enumerate(names) if name in names[:index])
        raise InputError(f"The bundle is damaged: it gives {json.dumps(repeated[:40])} twice in one object.")
    return members

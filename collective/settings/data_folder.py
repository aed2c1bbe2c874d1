"""The folder that holds what one machine keeps: the SQLite files, the secret key, unsent mail."""

import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from collective.errors import InputError


def prepare(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The data folder {folder} cannot be created ({error.strerror}). "
            "Set COLLECTIVE_DATA_DIR to a folder that you can write to."
        ) from error
    return folder.resolve()


def kept_secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file into place lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            path.hardlink_to(draft.name)
    return path.read_text().strip()


def keep_secret_key(folder: Path, key: str) -> None:
    path = folder / "secret-key"
    path.touch(mode=0o600)
    path.write_text(key)


def kept_url(folder: Path) -> str:
    """Where the site last listened, so that other commands print links that lead there."""
    path = folder / "address"
    return path.read_text().strip() if path.exists() else ""


def keep_url(folder: Path, url: str) -> None:
    (folder / "address").write_text(url)

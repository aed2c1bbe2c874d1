"""Keys, codes and trackers: strings that people may have to type, and that we store only as hashes."""

import hashlib
import secrets
import unicodedata

# No 0 or O, no 1, I or L, and no U, which handwriting turns into V.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
KEY_LENGTH = 24
CODE_LENGTH = 12
TRACKER_LENGTH = 12
_MAX_TYPED = 1_000  # characters that are read. Anyone can post a million, and NFKC makes up to 18 of each


def new_key() -> str:
    return spell(secrets.token_bytes(32), KEY_LENGTH)


def spell(entropy: bytes, length: int) -> str:
    number = int.from_bytes(entropy)
    letters = []
    for _ in range(length):
        number, digit = divmod(number, len(ALPHABET))
        letters.append(ALPHABET[digit])
    return "".join(letters)


def tidy(typed: str) -> str:
    """Drops case, spaces and dashes, and reads full-width characters as plain ones."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed[:_MAX_TYPED]).upper()))


def grouped(secret: str) -> str:
    return "-".join(secret[start : start + 4] for start in range(0, len(secret), 4))


def is_key(typed: str) -> bool:
    key = tidy(typed)
    return len(key) == KEY_LENGTH and set(key) <= set(ALPHABET)


def digest(purpose: str, secret: str) -> str:
    """A hash that is useless for any other purpose. The secrets are random, so a slow hash adds nothing."""
    return hashlib.sha256(f"{purpose}:{tidy(secret)}".encode()).hexdigest()


def key_hash(consultation_id: int, key: str) -> str:
    return digest(f"key {consultation_id}", key)


def code_hash(consultation_id: int, code: str) -> str:
    return digest(f"code {consultation_id}", code)


def tracker_for(consultation_id: int, key: str) -> str:
    return spell(bytes.fromhex(digest(f"tracker {consultation_id}", key)), TRACKER_LENGTH)

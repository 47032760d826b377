"""The server's password, kept as a salted scrypt hash (`prip-password/1`)."""

import hashlib
import hmac
import json
import secrets
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from ...model.errors import InputError
from ...model.files import parse_json
from ...model.storage import read_bytes, write_bytes

FILE_NAME = "password.json"
SHORTEST = 10
_FORMAT = "prip-password/1"
# The format fixes the cost: 32 MB and about a third of a second for each try.
_COST = {"n": 2**15, "r": 8, "p": 3, "maxmem": 2**26}
_HASH_BYTES = 64


@dataclass(frozen=True)
class PasswordHash:
    salt: bytes
    digest: bytes

    def matches(self, password: str) -> bool:
        return hmac.compare_digest(_scrypt(password, self.salt), self.digest)


def set_password(home: Path, password: str) -> Path:
    if len(password) < SHORTEST:
        raise InputError(f"The password is too short. Use at least {SHORTEST} characters.")
    salt, path = secrets.token_bytes(16), home / FILE_NAME
    record = {"format": _FORMAT, "salt": salt.hex(), "scrypt": _scrypt(password, salt).hex()}
    write_bytes(path, json.dumps(record, indent=1).encode() + b"\n")
    path.chmod(0o600)
    return path


def read_password(home: Path) -> PasswordHash | None:
    path = home / FILE_NAME
    if not path.exists():
        return None
    content = read_bytes(path)
    try:
        record = parse_json(content, str(path))
        stored = PasswordHash(bytes.fromhex(record["salt"]), bytes.fromhex(record["scrypt"]))
        if record["format"] == _FORMAT and len(stored.digest) == _HASH_BYTES:
            return stored
    except (InputError, KeyError, TypeError, ValueError):
        pass
    raise InputError("is not a password file that this release reads. Run `prip password` to set it anew.", str(path))


def _scrypt(password: str, salt: bytes) -> bytes:
    # Keyboards differ in how they spell an accented letter.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(typed, salt=salt, dklen=_HASH_BYTES, **_COST)

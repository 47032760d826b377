"""Bytes in and out: reads within the size limit, and writes that leave an earlier file whole if they fail."""

import os
import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from . import limits
from .errors import InputError, StorageError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"can't be read: {error.strerror}. Check the path.", str(path)) from None
    limits.check_file_size(len(content), str(path))
    return content


def write_bytes(path: PathLike, content: bytes) -> None:
    write_files({Path(path): content})


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and move them in only when all are whole. Missing folders are made."""
    drafts: list[tuple[Path, Path]] = []
    path = Path()
    try:
        for path, content in files.items():
            if path.exists() and not path.is_file():
                # A pipe or a device is written to, never replaced; a folder fails here.
                path.write_bytes(content)
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".prip-{secrets.token_hex(6)}.part")
            drafts.append((draft, target))
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
        for draft, path in drafts:
            draft.replace(path)
    except OSError as error:
        raise StorageError(
            f"{path}: can't be written: {error.strerror}. Free some space or choose another place. "
            "Any earlier file there is unchanged."
        ) from None
    finally:
        for draft, _ in drafts:
            with suppress(OSError):
                draft.unlink()

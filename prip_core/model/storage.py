"""Bytes in and out: reads within the size limit, and writes that leave an earlier file whole if they fail."""

import os
import secrets
import stat
from collections.abc import Iterable, Mapping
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


def check_writable(path: Path, keep: Iterable[Path] = ()) -> None:
    """Before long work, refuse a place that clearly can't take its result, or is one of the inputs to `keep`."""
    folder = next(parent for parent in path.resolve().parents if os.path.lexists(parent)) if path.name else path
    if os.path.isdir(path) or not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        raise StorageError(f"{path}: can't be written, since it is a folder or lies under a file. Name a file.")
    if any(path.resolve() == source.resolve() for source in keep):
        raise StorageError(f"{path}: is also an input, which would be lost. Choose another name.")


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

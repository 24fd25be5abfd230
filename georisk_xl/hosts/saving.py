"""Writes a file whole or not at all."""

import errno
import hashlib
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from georisk_xl.errors import UnusableFile


@contextmanager
def whole_file(path: Path, replace: bool) -> Iterator[BinaryIO]:
    """The new file is complete and on disk before it takes its name."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if not replace:
            refuse_existing(path)
        elif target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise UnusableFile(f"{path} was not written: {_cause(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise UnusableFile(f"{path} already exists. Give another name with -o.")


def fingerprint(path: Path) -> str:
    """The SHA-256 of a file; empty where there is none."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def is_full_disk(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None))


def _cause(error: OSError) -> str:
    if is_full_disk(error):
        return "the disk is full. Free some space, or give another place with -o."
    if isinstance(error, PermissionError):
        return "it is locked, or its folder is read-only. Close it, or give another name with -o."
    return f"{error.strerror}. Give another name with -o."


@contextmanager
def temporary_files() -> Iterator[None]:
    """Around work that needs the temporary folder, as openpyxl does."""
    from lxml.etree import SerialisationError

    try:
        yield
    except (OSError, SerialisationError) as error:
        raise UnusableFile(
            f"A temporary file could not be written ({error}). The disk may be full: free some space, or set TMPDIR (TEMP on Windows) to another folder."
        ) from None

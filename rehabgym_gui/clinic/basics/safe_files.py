"""Reading and writing files safely."""

import contextlib
import os
import stat
import time
import uuid
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from rehabgym_gui.clinic.basics.input_error import InputError, cause

MEGABYTE = 1024 * 1024
TEMPORARY_FILES = ".rehabgym-*.tmp"
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_Answer = TypeVar("_Answer")


def patiently(action: Callable[[], _Answer]) -> _Answer:
    """Run `action`, and retry briefly if permission is denied.

    Windows refuses access to a file while an antivirus or a sync client holds it.
    """
    for seconds in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(seconds)
    return action()


def read_bytes(path: Path, megabytes: int, what: str) -> bytes:
    """Return a file's content. Refuse a file over `megabytes`, with a message that calls it `what`."""
    try:
        with patiently(lambda: path.open("rb")) as file:
            data = file.read(megabytes * MEGABYTE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {cause(error)}.") from None
    if len(data) > megabytes * MEGABYTE:
        raise InputError(f"{path}: is over the limit of {megabytes} MB for {what}.")
    return data


def temporary_name(folder: Path) -> Path:
    """Not by `tempfile`: on Windows it retries for about a day in a folder that denies writing."""
    return folder / TEMPORARY_FILES.replace("*", uuid.uuid4().hex[:12])


def sync_folder(folder: Path) -> None:
    """Make the replacements so far outlast a loss of power, on the systems that allow it."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_bytes(
    path: Path, data: bytes, *, private: bool = False, before_replacing: Callable[[], object] = tuple
) -> None:
    """Write a file atomically: whatever happens, it holds either its old content or the new.

    A file that is replaced keeps its permissions. A new `private` one is readable by its owner alone.
    `before_replacing` runs once the new content is on disk, and may still refuse with an `InputError`.
    """

    def replace(new: Path, old: Path) -> None:
        before_replacing()
        new.replace(old)

    temporary = None
    try:
        target = path.resolve()
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
        if mode is not None and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not an ordinary file.")
        if mode is not None and not mode & stat.S_IWUSR:
            raise InputError(f"{path}: cannot be written: it is read-only.")
        temporary = temporary_name(target.parent)
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if not private:
            with contextlib.suppress(OSError):  # some shared drives have no permissions to set
                temporary.chmod(mode if mode is not None else stat.S_IMODE(target.parent.stat().st_mode) & 0o664)
        patiently(partial(replace, temporary, target))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {cause(error)}.") from None
    finally:
        if temporary:
            with contextlib.suppress(OSError):
                temporary.unlink()

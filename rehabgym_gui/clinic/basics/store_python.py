"""Keeps the data folder out of the reach of Microsoft Store Python.

Windows redirects what that Python writes under %LOCALAPPDATA% into the package's own folder, and deletes it when
Python is reset or replaced (CPython issue 85368).
"""

import contextlib
import functools
import shutil
import sys
import uuid
from pathlib import Path

_RECORDS = "records.sqlite3"
_MOVED = "MOVED.txt"


@functools.cache
def lasting_folder(usual: Path, fallback: Path) -> Path:
    """Return `fallback` for every Python once Store Python has been used, and `usual` otherwise.

    Earlier folders are copied whole, and left in place. If the copy fails, the most recent of them is used until the
    next start.
    """
    if fallback.is_dir():
        return fallback
    redirected = list(usual.parent.glob(f"Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/{usual.name}"))
    if not redirected and "WindowsApps" not in sys.base_prefix:
        return usual
    earlier = sorted((folder for folder in (*redirected, usual) if folder.is_dir()), key=_last_change, reverse=True)
    if earlier:
        try:
            _copy_whole(earlier, fallback)
        except OSError:
            return fallback if fallback.is_dir() else earlier[0]  # another window may have been quicker
    return fallback


def _last_change(folder: Path) -> float:
    try:
        return (folder / _RECORDS).stat().st_mtime
    except OSError:
        return 0.0


def _copy_whole(earlier: list[Path], fallback: Path) -> None:
    """Create `fallback` atomically. The first folder becomes its content, and the others become subfolders."""
    temporary = fallback.with_name(f"{fallback.name}-{uuid.uuid4().hex[:8]}")
    try:
        temporary.mkdir(mode=0o700)
        shutil.copytree(earlier[0], temporary, dirs_exist_ok=True)
        for number, folder in enumerate(earlier[1:], 1):
            shutil.copytree(folder, temporary / f"earlier-{number}")
        temporary.rename(fallback)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)
    for folder in earlier:
        with contextlib.suppress(OSError):
            (folder / _MOVED).write_text(f"RehabGym now uses {fallback}. This is an old copy.\n", encoding="utf-8")

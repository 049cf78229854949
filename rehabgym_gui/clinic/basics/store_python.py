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
def lasting_folder(usual: Path, refuge: Path) -> Path:
    """`refuge` once Store Python has been used, and from then on for every Python. Else `usual`.

    Earlier folders are copied whole, and left where they are. If that fails, the latest serves until the next start.
    """
    if refuge.is_dir():
        return refuge
    redirected = list(usual.parent.glob(f"Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/{usual.name}"))
    if not redirected and "WindowsApps" not in sys.base_prefix:
        return usual
    earlier = sorted((folder for folder in (*redirected, usual) if folder.is_dir()), key=_last_change, reverse=True)
    if earlier:
        try:
            _copy_whole(earlier, refuge)
        except OSError:
            return refuge if refuge.is_dir() else earlier[0]  # another window may have been quicker
    return refuge


def _last_change(folder: Path) -> float:
    try:
        return (folder / _RECORDS).stat().st_mtime
    except OSError:
        return 0.0


def _copy_whole(earlier: list[Path], refuge: Path) -> None:
    """The refuge appears complete or not at all. The first folder becomes its content, and the others go inside."""
    spare = refuge.with_name(f"{refuge.name}-{uuid.uuid4().hex[:8]}")
    try:
        spare.mkdir(mode=0o700)
        shutil.copytree(earlier[0], spare, dirs_exist_ok=True)
        for number, folder in enumerate(earlier[1:], 1):
            shutil.copytree(folder, spare / f"earlier-{number}")
        spare.rename(refuge)
    finally:
        shutil.rmtree(spare, ignore_errors=True)
    for folder in earlier:
        with contextlib.suppress(OSError):
            (folder / _MOVED).write_text(f"RehabGym now uses {refuge}. This is an old copy.\n", encoding="utf-8")

"""Packs the bundle into the one file that is handed out.

A store of artifacts may drop links, permissions, and folders such as `ortools/.libs`. An archive keeps them.
"""

import shutil
from pathlib import Path


def pack(folder: Path, platform: str) -> Path:
    """Windows unpacks a zip by itself. Elsewhere a tar file is needed, for links and permissions."""
    kind = "zip" if platform == "win32" else "gztar"
    return Path(shutil.make_archive(str(folder.with_suffix("")), kind, folder.parent, folder.name))


def unpack(archive: Path, into: Path) -> None:
    if archive.suffix == ".zip":
        shutil.unpack_archive(archive, into)
    else:
        shutil.unpack_archive(archive, into, filter="tar")

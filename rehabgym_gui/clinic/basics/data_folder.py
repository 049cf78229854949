"""The user's own RehabGym folder."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """Where settings and records live. It is local, never a roaming profile: SQLite is unsafe on a network drive."""
    return Path(os.environ.get("REHABGYM_HOME") or platformdirs.user_data_dir("RehabGym", False, roaming=False))


def private_folder(name: str = "") -> Path:
    """The home folder or one inside it, made on first use for its owner alone."""
    for folder in (home(), home() / name):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder

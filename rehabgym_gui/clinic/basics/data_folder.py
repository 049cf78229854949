"""The user's own RehabGym folder."""

import os
import sys
from pathlib import Path

import platformdirs

from rehabgym_gui.clinic.basics.store_python import lasting_folder

RECORDS_FILE = "records.sqlite3"
KEYS_FILE = "keys.json"
RECENT_FILE = "recent.json"
SETTINGS_FILE = "settings.ini"


def home() -> Path:
    """Return the folder for settings and records. It is on a local disk, since SQLite is unsafe on a network drive."""
    if chosen := os.environ.get("REHABGYM_HOME"):
        return Path(chosen)
    usual = Path(platformdirs.user_data_dir("RehabGym", False, roaming=False))
    return lasting_folder(usual, Path.home() / ".rehabgym") if sys.platform == "win32" else usual


def private_folder(name: str = "") -> Path:
    """Return the home folder or one inside it. It is created on first use, with access for its owner alone."""
    for folder in (home(), home() / name):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder

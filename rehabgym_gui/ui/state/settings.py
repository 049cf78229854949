"""What the app remembers between runs."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings

from rehabgym_gui.clinic.basics.data_folder import RECENT_FILE, SETTINGS_FILE, home, private_folder
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import read_bytes, write_bytes
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.gym_input import FIXED_CALM
from rehabgym_gui.clinic.edits import finer_steps, setup_edits
from rehabgym_gui.clinic.records.store import cipher
from rehabgym_gui.clinic.records.store.cipher import Key
from rehabgym_gui.clinic.records.store.database import Database

_MOST_RECENT = 6
_TIMES = {"start", "step_minutes", "steps"}
_RULES = {
    "min_block_minutes",
    "max_starts_at_once",
    "objective",
    "calm_threshold",
    "calm_percent",
    "goal_hours",
    "staff",
    "exit_inside",
}
_SHARE = {"everyone_minutes", "everyone_is_half"}
_records: list[Database] = []


def settings() -> QSettings:
    try:
        return QSettings(str(private_folder() / SETTINGS_FILE), QSettings.Format.IniFormat)
    except OSError:
        return QSettings("", QSettings.Format.IniFormat)  # the app works without them


def encrypt_with(database: Database) -> None:
    """The recent files are kept under the key of these records, since a file's name may be a patient's."""
    _records[:] = [database]


def _key() -> Key | None:
    return (_records[0] if _records and _records[0].folder == home() else Database(home())).key


def recent_files() -> list[Path]:
    if earlier := settings().value("recent"):  # where earlier releases kept them
        paths = [Path(str(name)) for name in (earlier if isinstance(earlier, list) else [earlier])]
        _keep_recent(paths)
        return paths
    try:
        kept = read_bytes(home() / RECENT_FILE, 1, "the recent files")
        return [Path(name) for name in json.loads(cipher.readable(kept, _key()))]
    except (ValueError, TypeError):
        return []


def remember_file(path: Path) -> None:
    _keep_recent(list(dict.fromkeys([path.absolute(), *recent_files()])))


def _keep_recent(paths: list[Path]) -> None:
    with suppress(InputError, OSError):  # the app works without them
        content = json.dumps([str(each) for each in paths[:_MOST_RECENT]]).encode()
        write_bytes(private_folder() / RECENT_FILE, cipher.sealed_if(content, _key()), private=True)
        settings().remove("recent")


def last_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())


def usual_session() -> Gym:
    """An empty gym with the times and rules of the last one that was planned, by the minute if that fits."""
    try:
        stored = dict(json.loads(str(settings().value("session", "{}"))))
        return finer_steps.with_step_if_it_fits(
            setup_edits.with_share_in_step(Gym.new().changed(**_with_calm(stored))), 1
        )
    except (ValueError, TypeError):
        return Gym.new()


def _with_calm(stored: dict[str, object]) -> dict[str, object]:
    """A fixed threshold that someone chose still holds. The default one gives way to a new gym's."""
    if stored.get("calm_percent") is not None:
        return stored
    chosen = stored.get("calm_threshold", FIXED_CALM) != FIXED_CALM
    return stored | {"calm_percent": None if chosen else Gym.new().calm_percent}


def remember_session(gym: Gym, *, times: bool = True) -> None:
    """Without `times`, only the rules: how late or long one session ran says nothing about the next."""
    gym = gym.changed(staff=gym.usual_staff)
    asks_for_share = gym.everyone_minutes > 0 or gym.everyone_is_half is not None
    kept = _TIMES | _RULES | (_SHARE if asks_for_share else set())
    if not times:
        usual = usual_session()
        gym = Gym.new().changed(**{key: getattr(usual if key in _TIMES else gym, key) for key in kept})
    settings().setValue("session", gym.model_dump_json(include=kept))


def was_offered(offer: str) -> bool:
    return bool(settings().contains(_key_of(offer)))


def note_offered(offer: str) -> None:
    settings().setValue(_key_of(offer), True)


def _key_of(offer: str) -> str:
    """A digest, since an offer may be about a file whose name is a patient's."""
    return f"offered/{hashlib.sha256(offer.encode()).hexdigest()[:16]}"

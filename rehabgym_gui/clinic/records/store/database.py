"""The records' file: its schema, its integrity and its backups."""

import datetime
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path, PurePath
from urllib.parse import quote

from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import patiently, write_bytes

APPLICATION_ID = 0x52474D31
_KEPT_BACKUPS = 7
MIGRATIONS = (
    """
    CREATE TABLE robots (id TEXT PRIMARY KEY, entry TEXT NOT NULL);
    CREATE TABLE scales (skill TEXT PRIMARY KEY, entry TEXT NOT NULL);
    CREATE TABLE patients (id TEXT PRIMARY KEY, name TEXT NOT NULL, folded TEXT NOT NULL,
        archived INTEGER NOT NULL DEFAULT 0, limits TEXT NOT NULL DEFAULT '{}');
    CREATE INDEX patients_by_name ON patients (folded);
    CREATE TABLE sessions (number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, date TEXT NOT NULL);
    -- `curve` is the therapist's own, for 5-minute steps, as it stood after session number `since`.
    -- Without one, the curve is fitted to the assessments.
    CREATE TABLE skills (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        curve TEXT, since INTEGER NOT NULL DEFAULT 0, min_minutes REAL NOT NULL DEFAULT 0, max_minutes REAL,
        PRIMARY KEY (patient, skill));
    -- A score seen during a `session` goes when that is taken back. `rest` is the minutes trained after it that day.
    CREATE TABLE assessments (number INTEGER PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        skill TEXT NOT NULL, date TEXT NOT NULL, minutes REAL NOT NULL, score REAL NOT NULL, scale_max REAL NOT NULL,
        since INTEGER NOT NULL, session INTEGER REFERENCES sessions ON DELETE CASCADE, rest REAL NOT NULL,
        UNIQUE (patient, skill, date, minutes, score));
    CREATE INDEX assessments_by_session ON assessments (session);
    CREATE INDEX assessments_by_skill ON assessments (skill);
    CREATE TABLE training (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, minutes REAL NOT NULL,
        PRIMARY KEY (patient, skill, session));
    CREATE INDEX training_by_session ON training (session);
    """,
    """
    -- With a `pace`, `curve` was filled in from that preset, and is not the therapist's judgement.
    -- With `goal_hours`, it reaches a typed goal after that much training from session number `since` on.
    ALTER TABLE skills ADD COLUMN pace TEXT;
    ALTER TABLE skills ADD COLUMN goal_hours REAL;
    ALTER TABLE skills ADD COLUMN week_minutes REAL NOT NULL DEFAULT 0;
    -- Plans use a skill's `curve` while all its scores came before it. A later score hands over to the fit.
    ALTER TABLE assessments ADD COLUMN before_curve INTEGER NOT NULL DEFAULT 0;
    UPDATE assessments SET before_curve = 1 WHERE since < (SELECT s.since FROM skills s
        WHERE s.patient = assessments.patient AND s.skill = assessments.skill AND s.curve IS NOT NULL);
    -- The strictest value of each limit that a user has loosened. Gyms that still hold it may let go of it.
    CREATE TABLE lifted_limits (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, kind TEXT NOT NULL,
        about TEXT NOT NULL, value REAL NOT NULL, PRIMARY KEY (patient, kind, about));
    -- Robots that were removed. A patient who had to avoid one also avoids its like.
    CREATE TABLE retired_robots (id TEXT PRIMARY KEY, entry TEXT NOT NULL);
    -- Gym files that were saved before a renaming still use the former name.
    CREATE TABLE former_names (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, name TEXT NOT NULL,
        PRIMARY KEY (name, patient));
    CREATE TABLE former_skill_names (former TEXT PRIMARY KEY, skill TEXT NOT NULL);
    -- `identifier` is the clinic's own, such as a chart number. `side` is the affected one: left, right or both.
    ALTER TABLE patients ADD COLUMN identifier TEXT NOT NULL DEFAULT '';
    ALTER TABLE patients ADD COLUMN side TEXT NOT NULL DEFAULT '';
    ALTER TABLE patients ADD COLUMN precautions TEXT NOT NULL DEFAULT '';
    -- The day of discharge. It is unknown for patients who were archived under schema 1.
    ALTER TABLE patients ADD COLUMN discharged TEXT;
    -- `robot` is a robot's id, and `robot_name` stands in once it is removed. Schema 1 did not record either.
    ALTER TABLE training RENAME TO training_by_skill;
    CREATE TABLE training (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, minutes REAL NOT NULL,
        robot TEXT NOT NULL DEFAULT '', robot_name TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (patient, skill, session, robot));
    INSERT INTO training (patient, skill, session, minutes)
        SELECT patient, skill, session, minutes FROM training_by_skill ORDER BY rowid;
    DROP TABLE training_by_skill;
    CREATE INDEX training_by_session ON training (session);
    -- `rules` is a gym without patients or robots: the group's time, days and rules. `misses` is a list of weekdays.
    CREATE TABLE groups (id TEXT PRIMARY KEY, name TEXT NOT NULL, rules TEXT NOT NULL);
    CREATE TABLE group_patients (group_id TEXT NOT NULL REFERENCES groups ON DELETE CASCADE,
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, misses TEXT NOT NULL,
        PRIMARY KEY (group_id, patient));
    CREATE TABLE group_robots (group_id TEXT NOT NULL REFERENCES groups ON DELETE CASCADE,
        robot TEXT NOT NULL REFERENCES robots ON DELETE CASCADE, PRIMARY KEY (group_id, robot));
    -- Sessions with their plans. One is finished once `sessions` has its id. `gym` is a gym file under zlib, and
    -- `basis` another, of what the records said when the session last took its curves from them.
    CREATE TABLE agenda (id TEXT PRIMARY KEY, date TEXT NOT NULL, start TEXT NOT NULL, minutes REAL NOT NULL,
        group_id TEXT REFERENCES groups ON DELETE SET NULL, group_name TEXT NOT NULL, started INTEGER NOT NULL,
        revision TEXT NOT NULL, gym BLOB NOT NULL, basis BLOB);
    CREATE TABLE agenda_patients (agenda TEXT NOT NULL REFERENCES agenda ON DELETE CASCADE,
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, PRIMARY KEY (agenda, patient));
    CREATE INDEX agenda_by_patient ON agenda_patients (patient);
    """,
)
"""Script n takes the schema from version n to n + 1. A released script never changes."""


class UnusableError(InputError):
    """The file is damaged, foreign or too new. It has been left as it is."""


class Database:
    """Each piece of work has its own connection and transaction, so two copies of the app can share the file."""

    def __init__(self, folder: Path) -> None:
        self.path, self._backups = folder / "records.sqlite3", folder / "backups"
        self._checked = False

    @contextmanager
    def work(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it happens, or none."""
        if not self._checked:
            self._open()
        with _connected(self.path) as connection, connection:
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            _version(connection, self.path)  # another copy of the app may have upgraded or replaced the file
            yield connection

    def _open(self) -> None:
        if not self.path.exists():
            if self.last_backup():
                raise UnusableError(f"{self.path}: the records are missing.")
            with closing(sqlite3.connect(":memory:")) as new:
                _migrate(new)
                self._make(self.path.parent)
                write_bytes(self.path, new.serialize(), private=True)
        with _connected(self.path) as connection:
            if _checked_version(connection, self.path) < len(MIGRATIONS):
                self._keep(connection.serialize(), "before-upgrade")
                _migrate(connection)
        self._checked = True

    @staticmethod
    def _make(folder: Path) -> None:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made: {cause(error)}.") from None

    def _keep(self, content: bytes, name: str) -> None:
        self._make(self._backups)
        write_bytes(self._backups / f"{name}.sqlite3", content, private=True)

    def _content(self) -> bytes:
        with self.work() as connection:
            _checked_version(connection, self.path)  # a backup of damage would push out a good one
            return connection.serialize()

    def back_up(self, path: Path) -> None:
        if path.resolve() == self.path.resolve():
            raise InputError("That is the records’ own file. Choose another name.")
        write_bytes(path, self._content(), private=True)

    def back_up_automatically(self, *, only: bool = False) -> None:
        """One backup for each of the last days of use. With `only`, all other copies here are deleted."""
        name = f"day-{datetime.date.today()}"
        self._keep(self._content(), name)
        others = sorted(path for path in self._backups.glob("*" if only else "day-*") if path.stem != name)
        for path in others if only else others[: 1 - _KEPT_BACKUPS]:
            patiently(partial(path.unlink, missing_ok=True))

    def last_backup(self) -> Path | None:
        return max(self._backups.glob("day-*.sqlite3"), default=None)

    def restore(self, path: Path) -> None:
        """The records that it replaces, sound or not, are kept beside the automatic backups."""
        with _connected(path) as backup:
            _checked_version(backup, path)
            content = backup.serialize()
        try:
            if self.path.exists():
                self._keep(self.path.read_bytes(), f"replaced-{datetime.datetime.now():%Y-%m-%d-%H%M%S}")
            self.path.with_name(self.path.name + "-journal").unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be replaced: {cause(error)}.") from None
        self._make(self.path.parent)
        write_bytes(self.path, content, private=True)
        self._checked = False


def uri_of(path: PurePath) -> str:
    """Opens a file without making it. SQLite refuses a URI that has a host, so a share's server stays in the path."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text if text.startswith('/') else '/' + text}?mode=rw"


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(uri_of(path.absolute()), 3, isolation_level=None, uri=True)) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA secure_delete = ON")
            yield connection
    except sqlite3.OperationalError as error:
        raise InputError(f"{path}: the records cannot be used just now: {error}. Nothing was changed.") from None
    except sqlite3.DatabaseError as error:
        raise UnusableError(f"{path}: the records are damaged: {error}.") from None


def _version(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise UnusableError(f"{path}: is not a file of RehabGym records.")
    if version > len(MIGRATIONS):
        raise UnusableError(f"{path}: the records are from a newer RehabGym. Please update.")
    return version


def _checked_version(connection: sqlite3.Connection, path: Path) -> int:
    version = _version(connection, path)
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise UnusableError(f"{path}: the records are damaged.")
    return version


def _migrate(connection: sqlite3.Connection) -> None:
    for version in range(connection.execute("PRAGMA user_version").fetchone()[0], len(MIGRATIONS)):
        marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1};"
        connection.executescript(f"BEGIN IMMEDIATE; {MIGRATIONS[version]} {marks} COMMIT;")

"""Made-up records to protect, every step of protection in turn, and the check of what a kill has left."""

import datetime
import itertools
import json
import multiprocessing
import time
import zlib
from contextlib import suppress

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import cipher, keyring, protection
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example

USER, PASSWORD, OTHER_PASSWORD = "Thea Okafor", "first password", "second password"
KEY = "7Q2M0-XK41D-ZZ9PA-H3B5C-RT8VW-N6E1Y"
NAMES = ("Ana Ruiz", "Esther", "Thea Okafor")
UNSAVED = json.dumps({"title": "Ana Ruiz"}).encode()
FEW_ITERATIONS = 10


def fill(folder, sessions=1):
    """Records with a backup, unsaved work, and recent files as this release and earlier ones keep them."""
    database = Database(folder)
    with database.work(writing=True) as db:
        gym = gyms.linked(example(), gyms.store(db, example()))
        for number in range(sessions):
            day = gym.changed(session=f"s{number}", date=datetime.date(2026, 3, 2))
            stored_sessions.finish(db, day, {(each.id, gym.robots[0].id): 20 for each in gym.patients})
    database.back_up_automatically()
    database.backups.keep(database.path.read_bytes(), "before-upgrade")
    (folder / "recovery").mkdir()
    (folder / "recovery" / "a.recovery").write_bytes(UNSAVED)
    (folder / "recent.json").write_text('["/files/Ana Ruiz.rehabgym"]')
    (folder / "settings.ini").write_text("[General]\nrecent=/files/Esther Nowak.rehabgym\npaper=a4\n")
    return database


def protected(database):
    assert protection.protect(database, USER, PASSWORD, KEY) == ""
    return database


def signed_in(folder, name=USER, password=PASSWORD):
    database = Database(folder)
    assert protection.sign_in(database, name, password) == ""
    return database


def rows(db):
    """All but the history, which grows with each sign-in."""
    tables = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")]
    return {name: db.execute(f'SELECT rowid, * FROM "{name}"').fetchall() for name in tables if name != "history"}


def content(database):
    with database.work() as db:
        assert db.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        return rows(db)


def files_with_names(folder, names=NAMES):
    """The files that hold a name: in UTF-8 or UTF-16, in any case, or compressed as stored sessions are."""
    forms, found = [name.lower().encode(code) for name in names for code in ("utf-8", "utf-16-le")], []
    for path in (each for each in folder.rglob("*") if each.is_file()):
        data = path.read_bytes()
        texts, start = [data, path.name.encode()], -1
        while (start := data.find(b"\x78\x9c", start + 1)) >= 0:
            with suppress(zlib.error):
                texts.append(zlib.decompressobj().decompress(data[start : start + 500]))
        if any(form in text for text in map(bytes.lower, texts) for form in forms):
            found.append(path.name)
    return sorted(found)


def steps(database):
    """Each with its name, and the passwords of which one must hold if it is cut short."""
    yield "protect", [PASSWORD], lambda: protection.protect(database, USER, PASSWORD, KEY)
    change = lambda: protection.change_password(database, PASSWORD, OTHER_PASSWORD)  # noqa: E731
    yield "change a password", [PASSWORD, OTHER_PASSWORD], change
    yield "turn off", [OTHER_PASSWORD], lambda: protection.unprotect(database)


def check_whole(folder, expected, passwords):
    """The records, each backup and the unsaved work are whole. If they are protected, a sign-in leaves no name."""
    database = Database(folder)
    if database.is_protected:
        database.keyring().open(USER, KEY)
        opening = []
        for password in passwords:
            with suppress(InputError):
                opening.append(database.keyring().open(USER, password) and password)
        assert len(opening) == 1
        database = signed_in(folder, USER, opening[0])
        assert files_with_names(folder) == []
    assert content(database) == expected
    assert len(database.backups.all()) == 2
    for backup in database.backups.all():
        with database.preview(backup) as db:
            assert rows(db) == expected
    assert cipher.readable((folder / "recovery" / "a.recovery").read_bytes(), database.key) == UNSAVED
    return database


def _go_round(folder, step_under_way):
    keyring.ITERATIONS = FEW_ITERATIONS  # or most kills would fall in the derivation of a key, which writes nothing
    for number, (_, _, step) in itertools.cycle(enumerate(steps(Database(folder)))):
        step_under_way.value = number
        step()


def kill_once(folder, expected, step, delay):
    """Kill a process that goes through the steps, so long after one began. Returns the name of the one it was in."""
    under_way = multiprocessing.RawValue("i", -1)
    process = multiprocessing.Process(target=_go_round, args=(folder, under_way))
    process.start()
    while under_way.value < step and process.is_alive():
        time.sleep(0.001)
    time.sleep(delay)
    assert process.is_alive()
    process.kill()
    process.join()
    name, passwords, _ = list(steps(None))[under_way.value]
    if (database := check_whole(folder, expected, passwords)).is_protected:
        protection.unprotect(database)
    return name

import errno
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.sessions import erasure
from rehabgym_gui.clinic.records.store import connections, history, keyring, patients, protection
from rehabgym_gui.clinic.records.store.connections import UnusableError
from rehabgym_gui.clinic.records.store.database import Database, LockedError
from rehabgym_gui.clinic.records.store.keyring import Keyring, WrongPasswordError
from rehabgym_gui.clinic.records.sync import upgrading
from tests import protecting
from tests.protecting import KEY, OTHER_PASSWORD, PASSWORD, USER, content, files_with_names, protected, signed_in


@pytest.fixture
def plain(private_home):
    return protecting.fill(private_home)


@pytest.fixture
def records(plain):
    return protected(plain)


def test_no_name_is_left_in_any_file_and_turning_it_off_gives_all_back(plain, private_home):
    plain.backups.keep(plain.path.read_bytes()[:-5000], "replaced-damaged")
    (private_home / "backups" / ".rehabgym-0a.tmp").write_bytes(plain.path.read_bytes())
    shutil.copytree(private_home, private_home.with_name("old"))
    private_home.with_name("old").rename(private_home / "earlier-1")
    before, damaged = content(plain), (private_home / "backups" / "replaced-damaged.sqlite3").read_bytes()
    assert len(files_with_names(private_home)) == 16
    protected(plain)
    assert files_with_names(private_home) == []
    assert (private_home / "settings.ini").read_text() == "[General]\npaper=a4\n"
    assert content(signed_in(private_home)) == before
    protection.unprotect(plain)
    assert content(Database(private_home)) == before and not (private_home / "keys.json").exists()
    assert (private_home / "backups" / "replaced-damaged.sqlite3").read_bytes() == damaged
    assert len(files_with_names(private_home)) == 12


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_schema_upgrades_and_then_protects_whole(private_home, tmp_path, version):
    def upgraded(database):
        with database.work(writing=True) as db:
            upgrading.upgrade_sessions(db)
        return content(database)

    private_home.mkdir()
    shutil.copy(Path(__file__).parents[2] / "formats" / f"records-v{version}.sqlite3", private_home / "records.sqlite3")
    before = upgraded(database := Database(private_home))
    assert before["patients"] and before["training"]
    database = signed_in(protected(database).folder)
    assert content(database) == before and files_with_names(private_home) == []
    database.restore(private_home / "backups" / "before-upgrade.sqlite3")
    again = upgraded(database)
    assert (again["patients"], again["training"]) == (before["patients"], before["training"])
    assert files_with_names(private_home) == []


def test_only_a_persons_own_password_or_the_key_opens_them(records, private_home):
    with pytest.raises(LockedError), Database(private_home).work():
        pass
    protection.add_person(records, "Zoë  Lind", "pass'wörd\0 x", administrator=False)
    assert signed_in(private_home, " zoe\u0308 lind", "pass'wo\u0308rd\0 x").user == "Zoë Lind"
    assert signed_in(private_home, "Zo\udcc3\udcab Lind", "pass'wörd\0 x").user == "Zoë Lind"
    assert signed_in(private_home, "Anyone", KEY.lower().replace("0", "o").replace("-", " ")).login.by_recovery_key
    for name, secret in ((USER, "pass'wörd\0 x"), (USER, ""), ("Nobody", PASSWORD), (USER, KEY[:-1] + "X")):
        with pytest.raises(WrongPasswordError):
            signed_in(private_home, name, secret)


def test_only_an_administrator_changes_people_and_one_always_stays(records, private_home):
    protection.add_person(records, "Bo", OTHER_PASSWORD, administrator=False)
    bo = signed_in(private_home, "Bo", OTHER_PASSWORD)
    for refused, cause in (
        (lambda: protection.add_person(bo, "Cy", PASSWORD, administrator=True), "administrator"),
        (lambda: protection.reset_password(bo, USER, PASSWORD), "administrator"),
        (lambda: protection.remove_person(bo, USER), "administrator"),
        (lambda: protection.replace_recovery_key(bo, KEY), "administrator"),
        (lambda: protection.unprotect(bo), "administrator"),
        (lambda: protection.change_password(bo, PASSWORD, "a new password"), "not your password"),
        (lambda: protection.change_password(bo, OTHER_PASSWORD, "short"), "at least 8"),
        (lambda: protection.add_person(records, "bo", PASSWORD, administrator=False), "already"),
        (lambda: protection.remove_person(records, USER), "yourself"),
    ):
        with pytest.raises(InputError, match=cause):
            refused()
    protection.reset_password(records, "Bo", "reset password")
    assert not protection.is_administrator(signed_in(private_home, "Bo", "reset password"))


def test_a_removed_person_opens_no_automatic_backup_and_does_not_come_back_with_a_restore(records, tmp_path):
    protection.add_person(records, "Bo", OTHER_PASSWORD, administrator=False)
    records.back_up(saved := tmp_path / "saved.sqlite3")
    protection.remove_person(records, "Bo")
    records.restore(saved)
    for ring in (records.keyring(), *map(Keyring.of_backup, records.backups.all())):
        with pytest.raises(WrongPasswordError):
            ring.open("Bo", OTHER_PASSWORD)
    assert Keyring.of_backup(saved).open("Bo", OTHER_PASSWORD)  # as the docs warn


@pytest.mark.parametrize("secret", [PASSWORD, KEY])
@pytest.mark.parametrize("is_protected_there", [False, True])
def test_a_backup_restores_on_another_computer(records, tmp_path, secret, is_protected_there):
    records.back_up(saved := tmp_path / "saved.sqlite3")
    other = Database(tmp_path / "other")
    if is_protected_there:
        protection.protect(other, "Cy", OTHER_PASSWORD, keyring.new_recovery_key())
    with pytest.raises(UnusableError, match="needs its own password"):
        other.restore(saved)
    other.restore(saved, Keyring.of_backup(saved).open(USER, secret))
    who = ("Cy", OTHER_PASSWORD) if is_protected_there else (USER, PASSWORD)
    assert content(signed_in(other.folder, *who)) == content(records)
    assert files_with_names(other.folder) == []


@pytest.mark.parametrize("spoilt", ["records.sqlite3", "keys.json"])
@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:300])])
def test_a_lost_or_damaged_file_comes_back_from_the_automatic_backup(records, private_home, spoilt, spoil):
    before = content(records)
    spoil(private_home / spoilt)
    database = signed_in(private_home)
    if spoilt == "records.sqlite3":
        with pytest.raises(UnusableError):
            content(database)
        database.restore(database.backups.last())
    assert content(signed_in(private_home)) == before and database.stored_keyring()


def test_erasing_reaches_the_encrypted_backups(records):
    with records.work() as db:
        esther = [patients.called(db, "Esther Nowak")]
    assert records.change_backups(lambda db: erasure.delete_for_good(db, esther)) == []
    for backup in records.backups.all():
        assert Keyring.of_backup(backup) == records.keyring()
        with records.preview(backup) as db:
            assert len(patients.search(db)) == 5 and not history.of(db, esther[0])


def test_another_window_follows_protection_being_turned_on_and_off(plain, private_home):
    before = content(other := Database(private_home))
    protected(plain)
    with pytest.raises(LockedError):
        content(other)
    other = signed_in(private_home)
    protection.unprotect(plain)
    assert content(other) == before
    protected(plain)
    with pytest.raises(LockedError):
        content(other)


def test_where_an_open_file_cannot_be_replaced_a_write_in_between_is_not_lost(plain, private_home, monkeypatch):
    def refuse_once(_source, _target):
        monkeypatch.setattr(Path, "replace", replace)
        with Database(private_home).work(writing=True) as db:
            patients.add(db, "Ida Voss")
        raise PermissionError

    replace = Path.replace
    monkeypatch.setattr(connections, "REPLACES_OPEN_FILES", False)
    monkeypatch.setattr(
        Path, "replace", lambda old, new: (refuse_once if new.name == "records.sqlite3" else replace)(old, new)
    )
    with pytest.raises(InputError, match="another window"):
        protected(plain)
    with Database(private_home).work() as db:
        assert patients.called(db, "Ida Voss")


def test_a_kill_at_any_write_leaves_everything_whole(plain, private_home, tmp_path, monkeypatch):
    """The folder is copied at each write to disk. The benchmark kills a real process."""
    expected, copies, sync = content(plain), [], os.fsync

    def copy_and_sync(descriptor):
        copies.append((shutil.copytree(private_home, tmp_path / str(len(copies))), passwords))

    monkeypatch.setattr(os, "fsync", copy_and_sync)
    for _, possible, step in protecting.steps(plain):
        passwords = possible
        step()
    monkeypatch.setattr(os, "fsync", sync)
    assert len(copies) > 15
    for folder, passwords in copies:
        protecting.check_whole(folder, expected, passwords)


@contextmanager
def disk_full_after(writes):
    def sync_while_there_is_room(_descriptor):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    left = iter(range(writes))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", sync_while_there_is_room)
        yield


@contextmanager
def files_of_at_most(size):
    """The system itself refuses the write, so that SQLCipher meets the error too."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize(
    ("full", "room"), [*((disk_full_after, n) for n in (0, 1, 3)), *((files_of_at_most, n) for n in (1500, 90_000))]
)
def test_a_disk_that_fills_midway_leaves_everything_whole(plain, private_home, full, room):
    expected, failures = content(plain), []
    for name, passwords, step in protecting.steps(plain):
        try:
            with full(room):
                step()
        except InputError:
            failures.append(name)
        protecting.check_whole(private_home, expected, passwords)
        if name in failures:
            step()
    assert failures and not plain.is_protected

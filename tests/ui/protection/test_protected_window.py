import datetime
import re
import shutil

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QTableWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.store import history, patients, protection, recorded_limits
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.form import Form
from tests import protecting
from tests.protecting import KEY, OTHER_PASSWORD, PASSWORD, USER, files_with_names
from tests.ui.sessions.test_days import MONDAY, set_clock, small_gym
from tests.ui.user import User


@pytest.fixture
def protected_folder(private_home):
    database = protecting.fill(private_home)
    (private_home / "recovery" / "a.recovery").unlink()
    return protecting.protected(database)


def sign_in(user, name=USER, password=PASSWORD):
    user.window.activateWindow()
    QApplication.processEvents()
    user.fill("Name", name)
    user.fill("Password", password + "\n")
    user.until(lambda: not user.window.lock.is_locked)


@pytest.fixture
def thea(protected_folder, user):
    set_clock(user, MONDAY)
    sign_in(user)
    yield user
    if user.window.lock.is_locked:
        sign_in(user)


def choose_from_menu(user, text):
    menus = (each.menu() for each in user.window.menuBar().actions())
    (action,) = (each for menu in menus for each in menu.actions() if each.text().replace("&", "").startswith(text))
    assert action.isVisible()
    action.trigger()


def typing(user, *pairs):
    def answer(_):
        for name, text in pairs:
            user.fill(name, text)
        user.press("Return")

    return answer


def test_it_is_offered_once_there_are_records_and_leaves_no_name_in_the_folder(user, private_home, tmp_path):
    def read_the_key(dialog):
        key.append(user.find("Recovery key", dialog, QLabel).text())
        assert not user.window.records.database.is_protected
        user.click("I have it")

    def confirm(_):
        user.fill("Last five", "WRONG\n")
        assert not user.window.records.database.is_protected
        user.fill("Last five", key[0][-5:] + "\n")

    key, window = [], user.window
    window.show_records()
    assert "Anyone who has" not in user.reads()
    window.document.open(small_gym(), "Ana Ruiz")
    window.record_commands.store_gym()
    settings.remember_file(tmp_path / "Ana Ruiz.rehabgym")
    window.document.edit("Edit", user.gym.changed(note="unsaved"))
    assert window.recovery.keep().result() and len(files_with_names(private_home)) == 4
    window.show_records()
    first = typing(user, ("Your name", USER), ("New password", PASSWORD), ("The same again", PASSWORD))
    with user.answering(first, read_the_key, confirm) as said:
        user.click("Protect with a password")
    assert "Nothing and nobody else can" in said[1] and "Anyone who has" not in user.reads()
    settings.remember_file(tmp_path / "Esther Nowak.rehabgym")
    window.document.edit("Edit", user.gym.changed(note="changed again"))
    assert window.recovery.keep().result() and files_with_names(private_home) == []
    assert [path.stem for path in settings.recent_files()] == ["Esther Nowak", "Ana Ruiz"]
    assert protecting.signed_in(private_home, USER, key[0]).login.by_recovery_key


def test_it_starts_locked_and_gives_unsaved_work_back_after_a_crash(thea, qtbot, supervisor, private_home):
    thea.window.document.open(small_gym(), "Ana Ruiz")
    thea.window.document.edit("Edit", thea.gym.changed(note="unsaved"))
    thea.window.recovery.keep().result()
    shutil.copy(next(private_home.glob("recovery/*.recovery")), private_home / "recovery" / "crashed.recovery")
    again = User(qtbot, supervisor)
    again.fill("Name", USER)
    again.fill("Password", OTHER_PASSWORD + "\n")
    assert "wrong" in again.reads() and "Ana Ruiz" not in again.reads()
    sign_in(again)
    with again.answering("Restore it"):
        assert again.window.recovery.offer()
    assert again.gym.note == "unsaved"
    again.leave()


def test_a_session_runs_on_behind_the_lock_in_initials_and_chimes(thea, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    thea.plan(small_gym())
    thea.press("Ctrl+3")
    thea.click("Start now")
    thea.click("Chime")
    thea.press("Ctrl+L", "Ctrl+Z", "Ctrl+N")
    thea.window.notice.say("About Ana Ruiz")
    thea.until(lambda: "A.R." in thea.reads(thea.window.lock.screen))
    assert thea.window.childAt(thea.window.notice.geometry().center()) is thea.window.lock.screen
    assert thea.window.windowTitle() == "RehabGym" and not thea.window.workspace.isVisible()
    assert "Ruiz" not in thea.reads(thea.window.lock.screen) and not thea.window.close()
    beeps.clear()
    set_clock(thea, MONDAY, 59)
    thea.until(lambda: beeps and thea.gym.progress.now * thea.gym.step_minutes >= 59)
    sign_in(thea)
    assert thea.window.workspace.run.isVisible() and thea.gym.progress.facts


def test_it_locks_when_idle_and_an_open_form_keeps_what_was_typed(thea):
    def go_away_and_come_back():
        try:
            line.setText("half a sentence")
            set_clock(thea, MONDAY, 14)
            form.activateWindow()
            thea.until(lambda: QApplication.activeWindow() is form)
            thea.window.lock._idle._look()
            QTest.keyClick(QApplication.activeWindow().windowHandle(), Qt.Key.Key_Shift)
            set_clock(thea, MONDAY, 28)
            thea.window.lock._idle._look()
            assert not thea.window.lock.is_locked
            set_clock(thea, MONDAY, 29.1)
            thea.until(lambda: thea.window.lock.is_locked)
            assert not form.isVisible() and not thea.window.close()
            sign_in(thea)
            assert QApplication.activeModalWidget() is form and form.focusWidget() is line
        finally:
            form.accept()

    form = Form(thea.window.centralWidget(), "Note: Ana Ruiz", "Save")
    line = form.line("Notes")
    QTimer.singleShot(0, go_away_and_come_back)
    assert form.run() and line.text() == "half a sentence"


def test_a_message_that_comes_while_it_is_locked_waits(thea):
    def come_back():
        seen.append(QApplication.activeModalWidget())
        sign_in(thea)
        thea.click("OK")

    seen = []
    thea.press("Ctrl+L")
    QTimer.singleShot(0, come_back)
    dialogs.tell(thea.window, "About Ana Ruiz")
    assert seen == [None]


def test_the_recovery_key_lets_someone_in_who_then_chooses_a_password(protected_folder, user, private_home):
    with user.answering(typing(user, ("New password", OTHER_PASSWORD), ("The same again", OTHER_PASSWORD))):
        sign_in(user, "Bo Lind", KEY)
    assert protection.is_administrator(protecting.signed_in(private_home, "Bo Lind", OTHER_PASSWORD))


def test_a_colleague_is_added_and_the_history_has_her_name_and_her_export(thea, tmp_path):
    def add(dialog):
        QTimer.singleShot(0, lambda: thea.click("Add"))
        thea.until(lambda: len(protection.people(thea.window.records.database)) == 2)
        dialog.reject()

    form = typing(thea, ("Name", "Bo Lind"), ("New password", OTHER_PASSWORD), ("The same again", OTHER_PASSWORD))
    with thea.answering(add, form):
        choose_from_menu(thea, "People and passwords")
    choose_from_menu(thea, "Lock")
    sign_in(thea, "Bo Lind", OTHER_PASSWORD)
    thea.window.show_records()
    page = thea.window.workspace.patients.page
    thea.until(page.isVisible)
    with thea.answering(tmp_path / "record.csv"):
        page.export()
    assert "no password" in thea.reads()

    def read(dialog):
        grid = thea.find("History", dialog, QTableWidget)
        assert [grid.item(0, column).text() for column in (1, 2)] == ["Bo Lind", "Exported the record"]
        thea.click("Export")
        dialog.reject()

    with thea.answering(read, tmp_path / "history.csv"):
        page._show_history()
    assert "Prescription, Arm" in (tmp_path / "history.csv").read_text(encoding="utf-8-sig")


def test_a_backup_from_another_laptop_asks_for_its_password_and_the_history_stays(user, tmp_path, private_home):
    protecting.protected(protecting.fill(tmp_path / "other")).back_up(saved := tmp_path / "saved.sqlite3")
    records = user.window.records
    records.write(lambda db: patients.add(db, "Esther Vos"))
    records.database.note("Saved a backup")
    with user.answering(saved, typing(user, ("Name", USER), ("Password", PASSWORD)), "Restore") as said:
        choose_from_menu(user, "Restore")
    assert "will be protected" in said[2] and files_with_names(private_home) == []
    records.erase(records.read(lambda db: patients.called(db, "Ana Ruiz")))
    noted = [each.what for each in records.read(history.everything) if not each.patient]
    assert noted[:3] == ["Erased a patient", history.RESTORED, "Saved a backup"]


def test_a_window_locks_once_another_has_protected_the_records(user, private_home):
    user.window.document.open(small_gym(), "Test")
    user.window.record_commands.store_gym()
    protecting.protected(Database(private_home))
    user.window.document.edit("Edit", user.gym.changed(note="unsaved"))
    user.window.records.attempt(tuple)
    user.until(lambda: user.window.lock.is_locked)
    assert not user.window.recovery.keep().result() and files_with_names(private_home) == []
    sign_in(user)
    assert user.gym.note == "unsaved"


def test_an_idle_window_takes_input_again_once_another_has_turned_protection_off(thea, protected_folder):
    protection.unprotect(protected_folder)
    set_clock(thea, MONDAY, 20)
    thea.window.lock._idle._look()
    QTest.keyClick(thea.window.windowHandle(), Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    assert not thea.window.lock.is_locked and not thea.window.lock._idle._is_due()
    assert thea.window.document.title == "New gym"


def test_signing_in_tells_what_a_colleague_has_changed_meanwhile(thea):
    def hand_over_to(*person):
        thea.press("Ctrl+L")
        sign_in(thea, *person)

    records = thea.window.records
    protection.add_person(records.database, "Bea", OTHER_PASSWORD, administrator=False)
    hand_over_to("Bea", OTHER_PASSWORD)
    assert thea.window.windowTitle() == "RehabGym, signed in as Bea" and "While you were away" not in thea.reads()
    records.write(lambda db: recorded_limits.tighten(db, patients.called(db, "Ana Ruiz"), {Key("max_minutes"): 15}))
    hand_over_to()
    assert "While you were away, Bea changed the limits, precautions or doses of Ana Ruiz." in thea.reads()
    thea.window.show_records()
    rows = []

    def read_and_close(_):
        grid = thea.find("History", kind=QTableWidget)
        rows.extend([grid.item(row, column).text() for column in (1, 2)] for row in range(grid.rowCount()))
        thea.click("Close")

    with thea.answering(read_and_close):
        thea.click("See what changed")
    assert rows == [["Bea", "Ana Ruiz"]]
    hand_over_to("Bea", OTHER_PASSWORD)
    assert "While you were away" not in thea.reads()


def test_a_note_says_who_recorded_the_session(thea):
    set_clock(thea, MONDAY + datetime.timedelta(days=1), 70)
    thea.plan(small_gym())
    thea.press("Ctrl+3")
    with thea.answering("Record session"):
        thea.click("Record without running")
    note = thea.window.records.read(
        lambda db: notes.session_note(db, patients.called(db, "Ana Ruiz"), thea.gym.session)
    )
    assert f"Session recorded by {thea.window.records.database.user}" in note.parts


def test_the_lock_shows_the_run_that_needs_the_staff_and_not_one_that_is_over(thea):
    def start(hour):
        thea.window.records.write(lambda db: groups.save_gym(db, small_gym().changed(start=hour), hour))
        thea.window.sessions.plan_today(hour)
        thea.wait()
        thea.press("Ctrl+3")
        thea.click(f"Start at {hour}")

    set_clock(thea, MONDAY, -5)
    start("09:00")
    early = thea.gym.session
    set_clock(thea, MONDAY, 115)
    start("11:00")
    thea.window.sessions.open(early)
    thea.press("Ctrl+L")
    thea.until(lambda: "at 11:0" in thea.reads(thea.window.lock.screen))


def test_the_locked_window_can_be_quit_by_its_keys(thea):
    thea.press("Ctrl+L", "Ctrl+Q")
    assert not thea.window.isVisible()
    thea.window.show()
    thea.activate()


def test_the_lock_shows_and_chimes_for_a_run_that_is_not_open(thea, monkeypatch):
    beeps, gym = [], small_gym()
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    set_clock(thea, MONDAY, -5)
    thea.plan(gym.changed(patients=tuple(each.changed(precautions="Falls risk") for each in gym.patients)))
    thea.press("Ctrl+3")
    thea.click("Start at 09:00")
    thea.click("Chime")
    thea.window.document.open(Gym.new(), "Another")
    thea.press("Ctrl+L")
    thea.until(lambda: "(sign in to see what to watch for)" in thea.reads(thea.window.lock.screen))
    assert not re.search("Ruiz|Falls", thea.reads(thea.window.lock.screen))
    beeps.clear()
    set_clock(thea, MONDAY)
    thea.window.other_runs.tick()
    assert beeps

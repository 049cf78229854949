import datetime
import io
import re

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QPlainTextEdit, QTextBrowser

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.limits import PRECAUTION, Key
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.edits import note_edits
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import finished_sessions, merging, session_notes
from rehabgym_gui.clinic.records.store import patients, recorded_limits, robot_settings
from rehabgym_gui.clinic.reports.papers import as_text
from rehabgym_gui.ui.export import formats
from rehabgym_gui.ui.notes import signing
from rehabgym_gui.ui.notes.settings_form import edit_settings
from rehabgym_gui.ui.notes.viewer import show_session_notes
from tests.ui.sessions.test_days import MONDAY, TUESDAY, finish, plan_group, set_clock


def ana(user):
    return user.window.records.read(lambda db: patients.called(db, "Ana Ruiz"))


def text_of(user, session=""):
    def compose(db):
        patient = patients.called(db, "Ana Ruiz")
        return (
            notes.session_note(db, patient, session) if session else notes.treatment_note(db, patient, notes.Period())
        )

    return as_text([user.window.records.read(compose)])


def add_precaution(user, text):
    patient = ana(user)
    user.window.records.write(lambda db: recorded_limits.tighten(db, patient, {Key(PRECAUTION, text): 1}))


@pytest.fixture
def running(clinic):
    plan_group(clinic)
    clinic.press("Ctrl+3")
    clinic.click("Start now")
    return clinic


def test_what_is_written_reported_and_set_reaches_the_note_and_the_next_session(running, launch):
    def write_in_run(_):
        running.fill("Tolerance", "No")
        running.fill("Pain", "3, <b>left</b> shoulder")
        for robot in robots:
            running.fill(robot, "Harness M")
        running.press("Return")

    def at_finish(_):
        running.offered(running.find("Write a note"))["Ana Ruiz"].trigger()
        running.click("Record session")

    add_precaution(running, "Dizzy")
    patient = running.gym.patients[0]
    robots = [each.label for each in running.gym.robots if each.trains in patient.skills]
    with running.answering(write_in_run):
        running.pick(running.window.workspace.run.tiles[patient.id], "Note")
    assert running.gym.current_plan
    set_clock(running, MONDAY, 22)
    running.window.workspace.run.runner.tick()
    running.pick(running.window.workspace.run.tiles[patient.id], "Leaves now")
    running.wait()
    with running.answering(at_finish, lambda _: running.fill("Fall", "Slid from the seat\n")):
        running.press("Ctrl+Shift+F")
    add_precaution(running, "Later")
    text = text_of(running, running.gym.session)
    for line in ("Tolerance: No\n", "Pain: 3, <b>left</b>", "Fall: Slid", "Reported at 09:22: Leaves now", "Harness M"):
        assert line in text
    assert re.search("Precautions that day: .*Dizzy", text) and "Later" not in text
    tuesday = launch(TUESDAY)
    plan_group(tuesday)
    for is_for_therapist in (False, True):
        drawing = formats.printout(tuesday.table, datetime.datetime.now(), for_therapist=is_for_therapist)
        printed = "".join(page.extract_text() for page in PdfReader(io.BytesIO(formats.pdf(drawing, "a4"))).pages)
        assert ("Harness" in printed) == is_for_therapist
    tuesday.press("Ctrl+3")
    tuesday.click("Start now")
    run = tuesday.window.workspace.run
    assert "Harness M" in tuesday.reads(run.next_up) and "Harness M" in tuesday.reads(run.tiles[patient.id])
    set_clock(tuesday, TUESDAY, 22)
    finish(tuesday)
    assert "Pain" not in text_of(tuesday, tuesday.gym.session)


def test_an_addendum_corrects_the_settings_that_the_next_session_starts_from(clinic):
    plan_group(clinic)
    finish(clinic)
    records, patient, session = clinic.window.records, ana(clinic), clinic.gym.session
    used = records.read(lambda db: finished_sessions.training(db, patient))[0]
    records.write(lambda db: session_notes.write(db, patient, session, Note(settings={used.robot: "Harness M"})))
    records.write(lambda db: notes.sign(db, patient, session, "Thea"))

    def correct(_):
        clinic.fill("Signed by", "Thea")
        clinic.fill(used.robot_label, "Harness L\n")

    with clinic.answering(correct):
        signing.add_addendum(clinic.window, records, patient, "Ana", session)
    assert records.read(lambda db: robot_settings.of(db, patient)) == {used.robot: "Harness L"}
    assert re.search("(?s)Harness M.*Addendum.*Harness L", text_of(clinic, session))


def test_signing_fixes_the_text_and_a_correction_is_an_addendum(clinic):
    def sign_and_add(viewer):
        for name in ("Write", "Sign", "Add an addendum"):
            clinic.click(name, viewer)
        shown.append(viewer.findChild(QTextBrowser).toPlainText())
        viewer.reject()

    def addendum(dialog):
        dialog.findChild(QPlainTextEdit).setPlainText("It was the right shoulder.")
        clinic.click("Sign the addendum")

    plan_group(clinic)
    finish(clinic)
    records, patient, session, shown = clinic.window.records, ana(clinic), clinic.gym.session, []
    write, sign = (lambda _: clinic.fill("Pain", "2, left\n")), (lambda _: clinic.fill("Signed by", "Thea Okafor\n"))
    with clinic.answering(sign_and_add, write, sign, addendum):
        show_session_notes(clinic.window, records, session, patient)
    assert re.search(r"(?s)Pain: 2, left.*Signed by Thea Okafor, \d{4}-.*Addendum, signed by Thea.*right", shown[0])
    signed = text_of(clinic, session)
    with pytest.raises(InputError, match="addendum"):
        records.write(lambda db: session_notes.write(db, patient, session, Note(pain="0")))
    with clinic.answering("Correct the minutes", "Record session"):
        clinic.press("Ctrl+Shift+F")
    add_precaution(clinic, "Later")
    records.write(lambda db: patients.describe(db, patient, "Ana Ruiz", "A-17", "right"))
    assert text_of(clinic, session) == signed and "____" not in signed
    records.write(lambda db: finished_sessions.take_back(db, session))
    changed = "The minutes on record have changed since this was signed. The total is now 0 min.\n"
    assert text_of(
        clinic, session
    ) == f"{signed}\nAdded by RehabGym, and not signed\n{changed}" and "Pain: 2, left" in text_of(clinic)


def test_notes_and_settings_follow_a_merge_an_undo_a_restore_and_an_erasure(running, tmp_path, private_home):
    records, gym, patient = running.window.records, running.gym, ana(running)
    records.database.back_up(backup := tmp_path / "before.sqlite3")
    note = Note(fall="Fell before training", settings={gym.robots[0].id: "Strap three"})
    running.window.document.edit("Write a note", note_edits.with_note(gym, gym.patients[0].id, note))
    finish(running)
    assert "Fell before training" in text_of(running) and not running.gym.progress.notes
    changes = " ".join(records._changes_from_restoring(backup, None))
    assert "addenda would go for: Ana Ruiz" in changes and "settings would be the earlier ones for: Ana" in changes
    twin = records.write(lambda db: patients.add(db, "Anna Ruis"))

    def held_by(who):
        return records.read(lambda db: (len(session_notes.of(db, who)), list(robot_settings.of(db, who).values())))

    records.write(lambda db: merging.merge(db, twin, patient), undo="Merge")
    assert held_by(twin) == (1, ["Strap three"])
    records.undo()
    assert (held_by(twin), held_by(patient)) == ((0, []), (1, ["Strap three"]))
    records.erase(patient)
    files = (records.database.path, *records.database.backups.all())
    assert not any(word in path.read_bytes() for path in files for word in (b"Fell before", b"Strap three"))


def test_settings_typed_on_the_record_reach_the_open_session_and_can_be_undone(clinic):
    plan_group(clinic)
    robot, patient = clinic.gym.robots[0], clinic.gym.patients[0].id
    with clinic.answering(lambda _: clinic.fill(robot.label, "Level 3\n")):
        edit_settings(clinic.window, clinic.window.records, ana(clinic), "Ana Ruiz", MONDAY)
    assert clinic.gym.settings_of(patient, robot.id) == "Level 3" and clinic.gym.current_plan
    clinic.window.records.undo()
    assert clinic.gym.settings_of(patient, robot.id) == ""


def test_joining_notes_loses_nothing_and_repeats_nothing():
    first, second = Note(pain="10", text="Slow"), Note(pain="0", text="Slow\nCheerful").with_report("09:10", "Leaves")
    joined = first.joined(second)
    assert (joined.pain, joined.text, len(joined.reports)) == ("10\n0", "Slow\nCheerful", 1)
    assert joined.joined(second) == joined


def test_someone_who_did_not_train_can_be_given_a_note_afterwards(running):
    def write(viewer):
        running.click("Write…")
        viewer.reject()

    running.pick(running.window.workspace.run.tiles["p1"], "Is absent")
    running.wait()
    set_clock(running, MONDAY, 60)
    finish(running)
    records, session = running.window.records, running.gym.session
    assert "Did not train" in running.reads(running.window.workspace.run.tiles["p1"])
    records.write(lambda db: db.execute("DELETE FROM notes"))
    assert ana(running) not in records.read(lambda db: session_notes.patients_in(db, session))
    with running.answering(write, lambda _: running.fill("Pain", "Ill\n")):
        show_session_notes(running.window, records, session, ana(running))
    assert re.search("(?s)No training is on record.*Pain: Ill", text_of(running, session))

import datetime

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox

from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from rehabgym_gui.ui.widgets.checklist import Checklist
from tests.gyms import example
from tests.ui.plan.test_overrides import card_of


@pytest.fixture
def clinic(user):
    user.window.records.write(lambda db: gyms.store(db, example(), replace=False))
    return user


def tick(user, *rows):
    def answer(dialog):
        for row in rows:
            dialog.findChildren(Checklist)[0].item(row).setCheckState(Qt.CheckState.Checked)
        user.click("Plan session")

    return answer


def test_tomorrows_session_goes_on_from_todays(clinic):
    with clinic.answering(tick(clinic, 0, 3)):
        clinic.click("New session from the records")
    clinic.wait()
    assert [patient.label for patient in clinic.gym.patients] == ["Ana Ruiz", "David Chen"]
    skill = clinic.gym.skill_of(clinic.table.of_patient["p1"][0])
    curve = clinic.gym.patients[0].skills[skill].curve

    def really(_dialog):
        clinic.confirm_minutes(10, "Ana Ruiz", skill)

    with clinic.answering(really):
        clinic.press("Ctrl+Shift+F")
    with clinic.answering("Cancel") as said:
        clinic.press("Ctrl+Shift+F")
    assert "counts once" in said[0]
    with clinic.answering(tick(clinic)):
        clinic.press("Ctrl+Shift+N")
    clinic.wait()
    assert clinic.gym.patients[0].skills[skill].curve.level(0) == pytest.approx(curve.level(10))


def test_not_that_robot_offers_to_remember(planned):
    planned.click("Reject", card_of(planned, "p1"))
    planned.click("Not Hand robot")
    planned.click("Remember it")
    entry = planned.window.records.read(lambda db: gyms.patient_entry(db, patients.called(db, "Ana Ruiz"), example()))
    assert entry.avoid == ("hand",)


def test_a_patients_page_takes_a_score_that_moves_the_curve_until_it_is_undone(clinic, tmp_path):
    clinic.click("Patient records")
    clinic.fill("Search patients", "chlo")
    clinic.until(lambda: "Chloe Martin" in clinic.reads())
    with clinic.answering(lambda _: clinic.type("30\n")):
        clinic.click("Add a score")
    clinic.until(lambda: "this is a guess" in clinic.reads())
    assert "Last measured: 30 of 66 today. 0 minutes trained. With fewer than three scores" in clinic.reads()
    clinic.window.workspace.patients.list.setFocus()
    clinic.press("Ctrl+Z")
    clinic.until(lambda: "No measured score is on record. Predicted now: ≈18" in clinic.reads())
    with clinic.answering(lambda _: clinic.type("31\n")):
        clinic.click("Add a score")
    page = clinic.window.workspace.patients.page
    with clinic.answering(tmp_path / "chloe.csv"):
        page.export()
    assert "Chloe Martin,assessment,Arm" in (tmp_path / "chloe.csv").read_text(encoding="utf-8")
    with clinic.answering("Delete for good"):
        page.delete()
    clinic.until(lambda: "Nobody matches" in clinic.reads())


def test_a_dropped_table_is_previewed_matched_and_asked_about(user, tmp_path):
    (path := tmp_path / "ward.csv").write_text("Wer;Was;Datum;Minutes;Score\nAna;Arm;01/02/2026;0;20,5\n")
    (dropped := QMimeData()).setUrls([QUrl.fromLocalFile(path)])

    def match(dialog):
        assert not dialog.confirm.isEnabled()
        for title, column in (("Wer", "patient"), ("Was", "skill"), ("Datum", "date")):
            user.find(f"Column {title}", kind=QComboBox).setCurrentText(column)
        assert "could have the day or the month first" in user.reads()
        user.find("Dates", kind=QComboBox).setCurrentIndex(1)
        user.click("Import")

    with user.answering(match):
        for kind in (QDragEnterEvent, QDropEvent):
            keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
            QApplication.sendEvent(user.window, kind(QPointF(5, 5), Qt.DropAction.CopyAction, dropped, *keys))
    stored = user.window.records.read(lambda db: db.execute("SELECT date, score FROM assessments").fetchall())
    assert stored == [("2026-02-01", 20.5)]


def test_a_blank_template_filled_in_imports_into_the_open_gym(user, tmp_path):
    user.window.document.open(example(), "Test")
    with user.answering(path := tmp_path / "curves.csv"):
        user.window.table_commands.save_template("curves")
    path.write_bytes(path.read_bytes() + b"ana ruiz,arm,30,40,66\r\nZoe,Voice,10,20,\r\n")
    with user.answering(path, "Import"):
        user.press("Ctrl+I")
    assert user.gym.patients[0].skills["Arm"].curve.level(0) == pytest.approx(30 / 0.66)
    assert (len(user.gym.patients), user.gym.skills[-1]) == (7, "Voice")


def test_finishing_queries_too_many_minutes_and_a_correction_starts_from_the_record(planned):
    def enter(minutes):
        return lambda _: planned.confirm_minutes(minutes, "Ana Ruiz", "Arm")

    def shows_them(dialog):
        assert planned.minutes_cell("Ana Ruiz", "Arm").data() == "45"
        dialog.reject()

    with planned.answering(enter(45), "They are right") as said:
        planned.press("Ctrl+Shift+F")
    assert "add up to 75, and the session lasts 60" in said[1]
    with planned.answering("Correct the minutes", shows_them):
        planned.press("Ctrl+Shift+F")
    with planned.answering(tick(planned)):
        planned.press("Ctrl+Shift+N")
    assert planned.gym.max_starts_at_once == example().max_starts_at_once == 2


@pytest.mark.parametrize(("days_ago", "typed", "minutes"), [(0, "", 50), (7, "", 20), (30, "", 0), (7, "90", 90)])
def test_a_score_of_an_earlier_day_stands_at_the_minutes_trained_by_then(clinic, days_ago, typed, minutes):
    today, arm = datetime.date.today(), next(robot.id for robot in example().robots if robot.trains == "Arm")

    def train(db):
        for ago, trained in ((10, 20), (3, 30)):
            finished_sessions.finish(db, example(), str(ago), {("p1", arm): trained}, today - datetime.timedelta(ago))

    def add(_dialog):
        if typed:
            clinic.fill("Minutes trained", typed)
        clinic.fill("Date", str(today - datetime.timedelta(days_ago)))
        clinic.fill("Score", "30\n")

    clinic.window.records.write(train)
    clinic.click("Patient records")
    clinic.until(lambda: "Ana Ruiz" in clinic.reads())
    with clinic.answering(add):
        clinic.click("Add a score")
    assert clinic.window.workspace.patients.page.scores.item(0, 1).text() == str(minutes)


def test_a_new_session_reminds_of_a_score_that_is_weeks_old(clinic):
    def score(db):
        for name, days_ago in (("Ana Ruiz", 22), ("Ben Okafor", 20)):
            date = datetime.date.today() - datetime.timedelta(days_ago)
            patients.assess(db, Assessment(patients.called(db, name), "Arm", 0, 24, 66, date))

    clinic.window.records.write(score)
    with clinic.answering(tick(clinic, 0, 1)):
        clinic.click("New session from the records")
    clinic.wait()
    assert "A score is 3 or more weeks old for Ana Ruiz. " in clinic.reads()
    cells = clinic.setup.scores.sheet.cells
    assert [row[0][:5] for row in cells.texts] == ["24 on"] * 2
    assert [row[0].doubtful for row in cells.looks] == [True, False]


def test_setup_adds_from_the_records_and_a_limit_holds_for_a_robot_that_is_added_later(clinic):
    def add_esther(_dialog):
        clinic.find("Patients on record", kind=Checklist).item(4).setCheckState(Qt.CheckState.Checked)
        clinic.click("Add")

    clinic.window.files.new()  # without the clinic's robots
    clinic.tab(clinic.setup.pages.tabBar(), 1)
    with clinic.answering(add_esther):
        clinic.click("From the records")
    clinic.tab(clinic.setup.pages.tabBar(), 0)
    for name in ("+ Gait", "+ Arm", "Plan session"):
        clinic.click(name)
    clinic.wait()
    (esther,) = clinic.gym.patients
    assert (esther.label, esther.is_linked, "Gait" in esther.skills) == ("Esther Nowak", True, True)
    assert [clinic.gym.robot[block.robot].trains for block in clinic.table.blocks] == ["Arm"]

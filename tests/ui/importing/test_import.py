from PySide6.QtWidgets import QApplication, QComboBox

from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.records.store import patients
from tests.importing import INPUTS, gym66, scores_now


def import_table(user, path, steps):
    with user.answering(steps):
        user.window.table_commands.import_table(path)


def choose(user, name, text):
    box = user.find(name, kind=QComboBox)
    box.setCurrentIndex(next(index for index in range(box.count()) if text in box.itemText(index)))


def rows(grid):
    return [[grid.item(r, c).text() for c in range(grid.columnCount())] for r in range(grid.rowCount())]


def scores_of(user, name):
    def read(db):
        return [each.score for each in patients.assessments(db, patients.called(db, name), "Arm").values()]

    return user.window.records.read(read)


def test_another_scale_waits_for_an_answer_and_one_undo_takes_the_import_back(user):
    user.window.document.open(gym66(), "Gym66")

    def answer(dialog):
        assert not dialog.confirm.isEnabled()
        assert "the scale ARAT 0–57, but it is Fugl-Meyer arm 0–66" in user.reads()
        choose(user, "Scale of Arm", "apart")
        assert rows(dialog.outcome.taken) == [["2", "Zoe Pike", "Arm (ARAT)", "24 of 57, goal 30 after 1 h"]]
        assert user.gym == gym66()
        user.click("Import")

    import_table(user, INPUTS / "other-scale.csv", answer)
    assert scores_now(user.gym) == {("Ana Ruiz", "Arm"): (24, 66), ("Zoe Pike", "Arm (ARAT)"): (24, 57)}
    user.press("Ctrl+Z")
    assert user.gym == gym66()


def test_a_correction_shows_what_it_replaces_and_is_one_undo_in_the_records(user):
    def check(dialog):
        assert [cell[:2] for cell in rows(dialog.outcome.replaced)[0][3:]] == ["62", "26"]
        assert rows(dialog.outcome.skipped) == [["2", "Ida Vance, Arm: it is on record already."]]
        assert "1 score for 1 patient (1 matched)" in user.reads()
        user.click("Import")

    import_table(user, INPUTS / "typo-first.csv", "Import")
    import_table(user, INPUTS / "typo-corrected.csv", check)
    assert scores_of(user, "Ida Vance") == [20, 26]
    user.press("Ctrl+Z")
    assert scores_of(user, "Ida Vance") == [20, 62]
    user.press("Ctrl+Z")
    assert user.window.records.read(patients.search) == {}


def test_corrected_columns_are_remembered_for_the_next_such_file(user, tmp_path, private_home):
    (march := tmp_path / "march.csv").write_text("Klient,Bereich,02.03.2026,16.03.2026\nIda,Arm,20,24")
    (april := tmp_path / "april.csv").write_text("BEREICH;KLIENT;30.03.2026\nArm;Ida;26")

    def answer_the_minutes(dialog):
        assert not dialog.confirm.isEnabled()
        user.fill("Minutes a week", "90")
        user.click("Import")

    def correct(dialog):
        choose(user, "Column Klient", "patient")
        choose(user, "Column Bereich", "skill")
        answer_the_minutes(dialog)

    import_table(user, march, correct)
    import_table(user, april, answer_the_minutes)
    assert scores_of(user, "Ida") == [20, 24, 26]
    assert "klient" not in (private_home / "settings.ini").read_text().casefold()


def test_on_the_patients_screen_a_table_goes_to_the_records_with_a_scale_that_is_typed(user, tmp_path):
    (path := tmp_path / "today.csv").write_text("name,skill,score\nIda,Arm,14\nOtto,Arm,9")
    user.window.show_records()

    def answer(dialog):
        user.find("Scale of Arm", kind=QComboBox).setEditText("20")
        dialog.outcome.setCurrentWidget(dialog.outcome.patients)
        choose(user, "Who is Otto", "Leave out")
        user.click("Import")

    import_table(user, path, answer)
    records = user.window.records
    assert (list(records.read(patients.search).values()), scores_of(user, "Ida")) == (["Ida"], [14])
    assert (records.read(patients.scales)["Arm"].max, user.gym.patients) == (20, ())


def test_undoing_an_import_into_the_records_takes_the_open_gym_back_too(user):
    user.window.document.open(gym66(), "Gym66")
    import_table(user, INPUTS / "no-scale-column-scores.csv", "Import")
    measured = user.gym.patients[0].skills["Arm"].measured
    assert (measured.score, measured.top) == (30, 66)
    user.press("Ctrl+Z")
    assert user.gym == gym66()


def test_the_window_says_that_it_is_reading_a_large_table(user, tmp_path, monkeypatch):
    monkeypatch.setattr("rehabgym_gui.ui.importing.dialog._BYTES_READ_AT_ONCE", 100)
    lines = (f"Made-up patient,Arm,{minutes},20,66\n" for minutes in range(5))
    (path := tmp_path / "large.csv").write_text("patient,skill,minutes,score,scale max\n" + "".join(lines))
    seen, for_records = [], proposals.for_records
    monkeypatch.setattr(proposals, "for_records", lambda *args: seen.append(user.reads()) or for_records(*args))
    import_table(user, path, "Import")
    assert ["Reading the table…" in each for each in seen] == [True, True]
    assert "Reading" not in user.reads() and QApplication.overrideCursor() is None
    assert len(scores_of(user, "Made-up patient")) == 5

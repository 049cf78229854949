"""The date of a stroke, and measures that plans do not use, in the window."""

import datetime

from PySide6.QtWidgets import QComboBox

from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import measurements, patients
from rehabgym_gui.ui.patients.page import PatientPage
from rehabgym_gui.ui.setup.columns import PATIENTS
from tests.clinic.records.test_stroke_dates import days_ago, parts, with_goal
from tests.importing import INPUTS
from tests.ui.importing.test_import import choose, import_table, rows


def on_the_page(user):
    gym, who = with_goal()
    record = user.window.records.write(lambda db: gyms.store(db, gym))[who]
    user.window.show_records()
    user.until(lambda: "Last measured" in user.reads())
    return record, user.window.findChild(PatientPage)


def test_a_date_in_the_record_puts_the_page_on_the_calendar(user):
    on_the_page(user)

    def type_the_date(_):
        user.fill("Date of stroke", f"{datetime.date.today() + datetime.timedelta(1)}\n")
        assert "has not come yet" in user.reads()
        user.fill("Date of stroke", f"{days_ago(14)}\n")

    with user.answering(type_the_date):
        user.click("Edit the record")
    user.until(lambda: "cannot fully tell time from therapy" in user.reads())
    assert f"stroke on {days_ago(14)}" in user.reads()


def test_a_date_typed_in_setup_goes_to_the_record_and_undo_takes_it_back(user):
    gym, who = with_goal()
    records, document = user.window.records, user.window.document
    record = records.write(lambda db: gyms.store(db, gym))[who]
    document.open(gym, "Test")
    column = next(each for each in PATIENTS.columns(gym) if each.key == "onset")
    document.edit("Edit patients", column.put(user.gym, user.gym.patients[0], str(days_ago(14))))
    assert records.read(lambda db: patients.onset_of(db, record)) == days_ago(14)
    assert parts(user.gym)[0] < 35 and parts(user.gym)[1] == 50
    document.history.undo()
    assert (records.read(lambda db: patients.onset_of(db, record)), parts(user.gym)) == (None, (50, 50))


def test_a_measure_is_added_shown_and_removed(user):
    record, page = on_the_page(user)

    def add(value, day):
        def answer(_):
            user.find("Measure", kind=QComboBox).setEditText("TUG")
            user.fill("Date", str(days_ago(day)))
            user.fill("Value", f"{value}\n")

        with user.answering(answer):
            user.click("Add a measure")

    add("38 s", 14)
    add(18, 0)
    assert "-20 s, better" in user.reads() and [row[1] for row in rows(page.scores)] == ["38 s", "18 s"]
    page.scores.selectRow(0)
    user.click("Remove", page)
    (values,) = user.window.records.read(lambda db: measurements.of(db, record)).values()
    assert [each.value for each in values.values()] == [18]


def test_the_window_asks_which_hand_and_offers_another_header(user, tmp_path):
    def which_hand(dialog):
        assert not dialog.confirm.isEnabled()
        choose(user, "Which to keep: hand", "“left”")
        assert [row[3][:2] for row in rows(dialog.outcome.taken)] == ["12", "16"]
        user.click("Import")

    def which_row(dialog):
        assert not dialog.confirm.isEnabled()
        choose(user, "Titles", "Row 2")
        user.click("Import")

    import_table(user, INPUTS / "two-hands.csv", which_hand)
    (path := tmp_path / "ward.csv").write_text("name,date,side\npatient,TUG\nOle,12")
    import_table(user, path, which_row)
    assert [each.name for each in user.window.records.read(measurements.in_use)] == ["Timed Up and Go"]

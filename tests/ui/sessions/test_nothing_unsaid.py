"""The window changes no score or limit on record, and leaves none out, without a word."""

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.store import patients, prescriptions, recorded_limits
from rehabgym_gui.clinic.records.sync import file_news
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from tests.ui.sessions.test_days import MONDAY, plan_group
from tests.ui.sessions.test_owners import edit


def test_scores_in_a_file_that_cannot_be_recorded_are_not_passed_over_in_silence(clinic, monkeypatch):
    def refuse(*_, **__):
        raise InputError("The disk is full.")

    plan_group(clinic)
    monkeypatch.setattr(file_news, "record_scores", refuse)
    clinic.window.document.open(setup_edits.set_score_now(clinic.gym, "p1", "Arm", 31), "File")
    assert "are not on record. The disk is full." in clinic.reads()


def test_a_robot_that_changes_to_another_skill_on_record_takes_no_scores_along(clinic):
    def on_record(db):
        ana = patients.called(db, "Ana Ruiz")
        return prescriptions.of(db, ana), patients.last_measured(db, ana)

    records = clinic.window.records
    records.write(lambda db: patients.assess(db, Assessment(patients.add(db, "Zoe"), "Reach", 0, 5, 66, MONDAY)))
    plan_group(clinic)
    edit(clinic, setup_edits.set_score_now(clinic.gym, "p1", "Arm", 31))
    before = records.read(on_record)
    for robot in [each.id for each in clinic.gym.robots if each.trains == "Arm"]:
        edit(clinic, setup_edits.set_robot_skill(clinic.gym, robot, "Reach"))
    assert records.read(on_record) == before
    assert "Reach" in clinic.gym.skills and "Reach" not in clinic.gym.patients[0].all_skills


def test_undoing_an_edit_of_the_records_asks_before_it_lifts_a_limit(clinic):
    def cap():
        return records.read(lambda db: recorded_limits.of(db, ana)).get(Key("max_minutes"))

    records = clinic.window.records
    ana = records.read(lambda db: patients.called(db, "Ana Ruiz"))
    records.write(lambda db: recorded_limits.tighten(db, ana, {Key("max_minutes"): 20}), undo="Edit Ana")
    caps = []
    for answer in ("Keep the limits", "Undo, and lift them"):
        with clinic.answering(answer):
            records.undo()
        caps.append(cap())
    assert caps == [20, None]

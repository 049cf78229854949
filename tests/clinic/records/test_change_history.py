import datetime
import getpass

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.records.sessions import erasure, finished_sessions, merging
from rehabgym_gui.clinic.records.store import history, patients, prescriptions, recorded_limits, skill_names, undoing
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from tests import protecting


class Clinic:
    def __init__(self, database):
        self.database = database
        with database.work() as db:
            self.esther, self.ana = (patients.called(db, name) for name in ("Esther Nowak", "Ana Ruiz"))

    def entries(self, patient):
        with self.database.work() as db:
            return history.of(db, patient)

    def noted(self, change):
        """What a change adds to Esther's history."""
        before = self.entries(self.esther)
        with self.database.work(writing=True) as db:
            change(db)
        return [each[3:] for each in self.entries(self.esther)[: -len(before)]]


@pytest.fixture(params=["plain", "protected"])
def clinic(request, private_home):
    database = protecting.fill(private_home)
    return Clinic(protecting.protected(database) if request.param == "protected" else database)


def test_it_says_who_changed_what_from_what_to_what(clinic):
    esther, score = clinic.esther, Assessment(clinic.esther, "Arm", 20, 31, 66, datetime.date(2026, 3, 3))
    with clinic.database.work(writing=True) as db, undoing.watching(db) as trail:
        recorded_limits.tighten(db, esther, {Key("max_minutes"): 30})
    assert clinic.entries(esther)[0][3:] == ("Limit", "at most 45 minutes", "at most 30 minutes")
    assert clinic.noted(lambda db: undoing.undo(db, trail)) == [("Limit", "at most 30 minutes", "at most 45 minutes")]
    assert clinic.noted(
        lambda db: recorded_limits.stop_avoiding(db, esther, recorded_limits.bare_entry(db, esther).avoid)
    ) == [("Limit", "must avoid Gait trainer", "")]
    assert clinic.noted(lambda db: prescriptions.prescribe(db, esther, "Arm", trains=False)) == [
        ("Prescription, Arm", "prescribed", "not prescribed")
    ]
    assert clinic.noted(lambda db: patients.assess(db, score)) == [("Score, Arm, 2026-03-03", "", "31 of 66")]

    def correct(db):
        rows = [row._replace(minutes=25) for row in finished_sessions.training(db, esther)]
        finished_sessions.correct(db, "s0", esther, rows)

    assert clinic.noted(correct) == [("Minutes, Arm, 2026-03-02", "20 on Arm robot 1", "25 on Arm robot 1")]
    assert clinic.noted(correct) == clinic.noted(lambda db: skill_names.rename(db, "Arm", "Reach")) == []
    assert clinic.noted(lambda db: db.execute("DELETE FROM sessions")) == [
        ("Minutes, Reach, 2026-03-02", "25 on Arm robot 1", "")
    ]
    latest = clinic.entries(esther)[0]
    assert latest.who == (protecting.USER if clinic.database.is_protected else getpass.getuser())
    assert abs(datetime.datetime.fromisoformat(latest.at) - datetime.datetime.now(datetime.UTC)).total_seconds() < 600


def test_it_cannot_be_changed_follows_a_merge_and_goes_with_an_erasure(clinic):
    with pytest.raises(InputError), clinic.database.work(writing=True) as db:
        db.execute("UPDATE history SET who = 'Someone else'")
    own, anas = set(clinic.entries(clinic.esther)), set(clinic.entries(clinic.ana))
    assert ("Merged two records", "", "") in clinic.noted(lambda db: merging.merge(db, clinic.esther, clinic.ana))
    assert own | anas < set(clinic.entries(clinic.esther))
    with clinic.database.work(writing=True) as db:
        erasure.delete_for_good(db, erasure.ids_of(db, clinic.esther))
    with clinic.database.work() as db:
        left = {each.patient for each in history.everything(db)}
    assert len(left - {""}) == 4 and not left & {clinic.esther, clinic.ana}

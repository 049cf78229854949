import datetime

import pytest

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.records import curves, patients
from rehabgym_gui.clinic.records.database import Database
from rehabgym_gui.clinic.tables.assessments import Assessment, remark

DAY = datetime.date(2026, 3, 2)


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        yield connection


def arm(db, patient):
    return curves.Curves(db).of(patient)["Arm"]


def test_the_goal_stays_the_prior_once_the_fitted_curve_takes_over(db):
    ida, goal = patients.add(db, "Ida"), scores.from_pace(50, 0.002, 5)
    curves.set_own(db, ida, "Arm", goal)
    patients.assess(db, Assessment(ida, "Arm", 0, 30, 66, DAY))
    before = arm(db, ida).fitted
    for _ in range(2):
        curves.set_own(db, ida, "Arm", None)
    standing = arm(db, ida)
    assert (standing.own, standing.entry.curve) == (None, before)
    assert before.level(0) * 0.66 == pytest.approx(30)
    assert before.gain(12) == pytest.approx(goal.gain(12))
    assert "leans on the goal" in remark(standing.fit)


def test_a_clinics_own_clinical_scale_takes_a_clinical_pace(db):
    ida = patients.add(db, "Ida")
    patients.assess(db, Assessment(ida, "Arm", 0, 50, 100, DAY))
    assert arm(db, ida).fitted.gain(12) == pytest.approx(9)
    db.execute("UPDATE scales SET entry = ?", (Scale(name="Barthel", clinical=True).model_dump_json(),))
    assert arm(db, ida).fitted.gain(18 * 12) == pytest.approx(8)

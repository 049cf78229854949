import datetime

import pytest

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.records.store import curves, patients, stored_goals
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment, remark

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
    standing = arm(db, ida)
    assert (standing.own, standing.entry.curve) == (None, before)
    assert before.level(0) * 0.66 == pytest.approx(30)
    assert before.gain(12) == pytest.approx(goal.gain(12))
    assert "a guess from the goal" in remark(standing.fit)


def test_a_clinics_own_clinical_scale_takes_a_clinical_pace(db):
    ida = patients.add(db, "Ida")
    patients.assess(db, Assessment(ida, "Arm", 0, 50, 100, DAY))
    assert arm(db, ida).fitted.gain(12) == pytest.approx(9)
    db.execute("UPDATE scales SET entry = ?", (Scale(name="Barthel", clinical=True).model_dump_json(),))
    assert arm(db, ida).fitted.gain(18 * 12) == pytest.approx(8)


def test_a_curve_given_after_the_scores_holds_until_the_next_score(db):
    ida, goal = patients.add(db, "Ida"), scores.from_pace(50, 0.002, 5)
    patients.assess(db, Assessment(ida, "Arm", 0, 30, 66, DAY))
    curves.set_own(db, ida, "Arm", goal)
    assert arm(db, ida).entry.curve == goal
    patients.assess(db, Assessment(ida, "Arm", 60, 40, 66, DAY))
    assert 35 < arm(db, ida).entry.curve.level(0) * 0.66 < 41


def test_a_goal_that_was_only_filled_in_does_not_centre_the_fit(db):
    ida = patients.add(db, "Ida")
    stored_goals.keep(db, ida, "Arm", Scoring(Scale(max=66), 5).filled_in(20))
    patients.assess(db, Assessment(ida, "Arm", 0, 30, 66, DAY))
    assert "goal" not in remark(arm(db, ida).fit)

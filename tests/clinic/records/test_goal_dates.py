import re

from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.limits import AVOID, Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import goal_dates
from rehabgym_gui.clinic.records.store import patients, prescriptions, recorded_limits
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example
from tests.importing import TODAY


def test_a_goal_lies_in_its_range_and_twice_the_dose_halves_the_wait(tmp_path):
    gym = example()
    who, skill = gym.patients[0].id, next(iter(gym.patients[0].skills))
    gym = setup_edits.set_score_now(setup_edits.set_scale(gym, skill, Scale(max=66)), who, skill, 24)
    gym = setup_edits.set_goal(gym, who, skill, 30, 20)
    with Database(tmp_path).work(writing=True) as db:
        record = gyms.store(db, gym, replace=True)[who]
        assert goal_dates.sentences(db, record, TODAY) == []

        def weeks_at(minutes):
            prescriptions.set_weekly_minutes(db, {(record, skill): minutes})
            (sentence,) = goal_dates.sentences(db, record, TODAY)
            found = re.search(r"goal of 30 is predicted in about (\d+) weeks, .* from (\d+) to (\d+) weeks", sentence)
            return map(int, found.groups())

        (middle, low, high), (sooner, _, _) = weeks_at(120), weeks_at(240)
    assert low < 20 * 60 / 120 < high and abs(middle - 2 * sooner) <= 1


def test_no_date_is_predicted_for_a_skill_whose_robots_are_all_avoided(tmp_path):
    with Database(tmp_path).work(writing=True) as db:
        gyms.store(db, example(), replace=True)
        ana, robots = patients.called(db, "Ana Ruiz"), {each.label: each.id for each in gyms.robots(db).values()}
        prescriptions.set_weekly_minutes(db, {(ana, "Arm"): 60, (ana, "Hand"): 60})
        recorded_limits.tighten(db, ana, {Key(AVOID, robots[name]): 1 for name in ("Arm robot 1", "Hand robot")})
        arm, hand = sorted(goal_dates.sentences(db, ana, TODAY))
    assert "must avoid" not in arm and "must avoid every robot" in hand

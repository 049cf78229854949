"""What is said about a plan at a clinic's paces. All patients are made up."""

import json

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import ObjectiveEntry, PatientEntry, RobotEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import chart_edits
from rehabgym_gui.clinic.reports import amounts, doubts, headline, losses, reasons, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables.files import spreadsheets
from solver import Block, solve
from solver.methods.search import Budget
from solver.solving.replanning import replan


def clinic_gym(names=("Ana", "Ben"), skills=("Arm", "Hand"), *, size=1, longest=None, tires=None, **rules):
    """An hour in which everyone gains about a quarter of a point. Later names and skills gain a little less."""

    def curves(rank):
        return {
            skill: SkillEntry(c1=100 * size, c2=500, c3=500, c4=0.6 * 0.9**rank * 0.85**index)
            for index, skill in enumerate(skills)
        }

    return Gym(
        step_minutes=5,
        steps=12,
        min_block_minutes=10,
        scales=dict.fromkeys(skills, Scale(name="Fugl-Meyer arm", max=66)),
        robots=tuple(RobotEntry(id=f"{skill} robot", skill=skill, max_block_minutes=longest) for skill in skills),
        patients=tuple(
            PatientEntry(id=name, skills=curves(rank), tires_after_minutes=tires) for rank, name in enumerate(names)
        ),
        **{"calm_percent": 2, **rules},
    )


def planned(gym):
    return Timetable.of(gym.with_result(solve(gym.problem)))


def with_first_patient(gym, **changes):
    return gym.changed(patients=(gym.patients[0].changed(**changes), *gym.patients[1:]))


def against_no_switching(gym):
    return headline.with_quality(planned(gym), solve(headline.without_switching(gym.problem)))


@pytest.mark.parametrize(
    ("number", "text"),
    [(12.34, "+12.3"), (0.214, "+0.21"), (-0.034, "−0.034"), (0.0021, "+0.002"), (0.0002, "<0.001"), (0, "0")],
)
def test_a_small_gain_is_never_shown_as_nothing(number, text):
    assert amounts.signed(number) == text


def test_a_plan_without_a_switch_claims_nothing_for_switching():
    assert against_no_switching(clinic_gym(names=("Ana",))) == "Ana trains 60 min. Best possible plan."


def test_the_headline_says_where_no_switching_is_impossible_or_gives_a_smaller_share():
    gym = clinic_gym(longest=20)
    assert "thanks to the switches" in against_no_switching(with_first_patient(gym, min_minutes=30))
    assert "thanks to the switches" in against_no_switching(gym.changed(everyone_minutes=30))


def test_the_timetable_keeps_its_columns_and_adds_points():
    titles, row = spreadsheets.timetable_rows(planned(clinic_gym(names=("Ana",), skills=("Arm",))))
    assert dict(list(zip(titles, row, strict=True))[6:11]) == {
        "Predicted gain": 0.36,
        "Switch": "",
        "Predicted gain (points)": pytest.approx(0.2356, abs=1e-4),
        "Scale": "Fugl-Meyer arm 0–66",
        "Predicted gain (% of scale)": pytest.approx(0.357, abs=1e-3),
    }


def test_a_break_in_mid_session_names_the_one_block_rule():
    gym = clinic_gym(names=("Ana",), skills=("Arm",))
    before, after = planned(gym), planned(with_first_patient(gym, unavailable=((25, 35),)))
    for text in (losses.taken_away(before, after), losses.idle_around_breaks(after)):
        assert "Ana is away 09:25–09:35. Arm robot is free" in text
        assert "one block for each skill" in text
    assert "Ana has 25 minutes in place of 60." in losses.taken_away(before, after)
    assert losses.taken_away(after, before) == losses.idle_around_breaks(before) == ""


def test_an_edit_that_takes_a_robot_from_someone_names_the_edit():
    before = planned(clinic_gym(skills=("Arm",)))
    after = planned(chart_edits.place(before.gym, [], [Block("Ben", "Arm robot", 0, 12)]))
    assert losses.taken_away(before, after) == (
        "Ana gets no Arm in this session, and has 0 minutes in place of 60. You placed Ben on Arm robot, 09:00–10:00."
    )


def test_tiring_and_a_patients_longest_block_are_given_as_reasons():
    gym = clinic_gym(names=("Ana",))
    blocks = Block("Ana", "Arm robot", 0, 6), Block("Ana", "Hand robot", 6, 6)
    for limit, expected in (
        ({"tires_after_minutes": 15}, "Ana is tiring after 30 min of Arm"),
        ({"max_block_minutes": 30}, "Ana may train for at most 30 minutes at a time."),
    ):
        table = Timetable.of(with_first_patient(gym, **limit).with_plan(blocks))
        assert expected in " ".join(reasons.reason(table, table.switches[0]))


def test_a_minimum_that_a_longest_block_rules_out_is_explained():
    gym = with_first_patient(clinic_gym(skills=("Arm",), longest=30), min_minutes=40)
    message = words.message(gym, solve(gym.problem))
    assert "one block for each skill" in message
    assert "A block on Arm robot lasts at most 30 minutes." in message


def test_even_gains_and_calm_give_the_same_plans_at_any_pace():
    def plans(size):
        even = clinic_gym(skills=("Arm",), size=size, objective=ObjectiveEntry(kind="even", strength=0.2))
        gym = clinic_gym(skills=("Arm",), size=size)
        calm = replan(gym.problem, (Block("Ben", "Arm robot", 0, 12),), gym.calm, Budget.of(60))
        return [planned(even).minutes_of(name) for name in even.patient], calm.blocks

    assert plans(1) == plans(0.01) == ([45, 15], (Block("Ana", "Arm robot", 0, 12),))


def test_stored_amounts_and_their_absence_keep_their_meaning():
    def load(**keys):
        fields = {"format": "rehabgym", "version": 1, "step_minutes": 5, "steps": 12, "robots": [], "patients": []}
        gym = gym_file.loads(json.dumps(fields | keys).encode(), "").gym
        gym = gym_file.loads(gym_file.dumps(gym), "").gym
        return gym.calm, gym.problem.objective.penalty

    assert load(objective={"kind": "even"}) == (0.25, 0.05)
    assert load(objective={"kind": "even", "penalty": 0.3}, calm_threshold=2) == (2, 0.3)
    with pytest.raises(InputError, match="not both"):
        load(version=2, objective={"kind": "even", "penalty": 0.3, "strength": 1})
    with pytest.raises(InputError, match="not both"):
        load(version=2, calm_threshold=2, calm_percent=2)


def test_a_patients_longest_block_under_a_robots_shortest_is_named_as_the_cause():
    gym = clinic_gym(names=("Ana",))
    gym = gym.changed(robots=(gym.robots[0].changed(min_block_minutes=20), *gym.robots[1:]))
    limited = with_first_patient(gym, max_block_minutes=15)
    cause = f"{gym.robots[0].label} has a shortest block of 20 min, so with at most 15 at a time Ana cannot use it."
    assert doubts.longest_block(limited, limited.patients[0]) == cause
    assert cause in losses.taken_away(planned(gym), planned(limited))

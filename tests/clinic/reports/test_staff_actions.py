"""What the staff do, and when. All patients are made up."""

from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from rehabgym_gui.clinic.reports.staff_actions import staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.model.plan import SetUp

SKILLS = {name: SkillEntry(c2=5, c3=20) for name in ("Gait", "Hand")}
GYM = Gym(
    step_minutes=5,
    steps=12,
    staff=3,
    robots=(RobotEntry(id="Gait", enter_minutes=10, exit_minutes=5, helpers=2), RobotEntry(id="Hand")),
    patients=(PatientEntry(id="Ana", skills=SKILLS, max_minutes=30), PatientEntry(id="Ben", skills=SKILLS)),
)


def listed(gym, blocks):
    actions = staff_actions(Timetable.of(gym.with_plan(blocks)))
    return [(action.step, action.until, action.people, action.in_words(gym)) for action in actions]


def test_actions_come_in_time_order_and_free_a_robot_before_filling_it():
    blocks = [Block("Ana", "Gait", 2, 3), Block("Ben", "Hand", 0, 6), Block("Ana", "Hand", 6, 3)]
    assert listed(GYM, blocks) == [
        (0, 0, 1, "Start Ben on Hand"),
        (0, 2, 2, "Set up Ana on Gait"),
        (5, 6, 2, "Take Ana off Gait"),
        (6, 6, 1, "Take Ben off Hand"),
        (6, 6, 1, "Start Ana on Hand"),
        (9, 9, 1, "Stop Ana on Hand"),
    ]


def test_a_set_up_that_is_called_off_is_undone():
    gym = GYM.changed(progress=Progress(now=1, set_ups=(SetUp("Ana", "Gait", 2, called_off=True),)))
    assert listed(gym, []) == [(1, 2, 2, "Take Ana off Gait")]

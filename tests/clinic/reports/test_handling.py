"""Handovers, and what is said about set-up times and staff. All patients are made up."""

import re

import pytest

from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from rehabgym_gui.clinic.edits import chart_edits, setup_edits, verdicts
from rehabgym_gui.clinic.reports import bottleneck, losses, names, staff_load, words
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables.files import spreadsheets
from solver import Block, solve
from solver.model.plan import SetUp
from solver.model.switches import Decision, decide
from solver.model.under_way import people_needed

TURNS = Block("Ana", "Arm", 1, 4), Block("Ben", "Arm", 7, 4)


def staffed(patients=("Ana", "Ben"), robots=("Arm", "Hand"), **rules):
    """An hour with one therapist, in which getting in and getting out each take five minutes."""
    skills = {name: SkillEntry(c2=1, c3=5) for name in robots}
    return Gym(
        step_minutes=5,
        steps=12,
        robots=tuple(RobotEntry(id=name, enter_minutes=5, exit_minutes=5) for name in robots),
        patients=tuple(PatientEntry(id=name, skills=skills) for name in patients),
        **{"staff": 1, "exit_inside": True, "min_block_minutes": 10, **rules},
    )


def with_ana(gym, **changes):
    return gym.changed(patients=(gym.patients[0].changed(**changes), *gym.patients[1:]))


def table_of(gym, blocks):
    return Timetable.of(gym.with_plan(blocks))


def test_a_handover_is_reviewed_explained_and_exported():
    table = table_of(staffed(), TURNS)
    (handover,) = table.upcoming
    assert words.timed_move(table.gym, handover) == "hands Arm over to Ben, who starts at 09:35"
    assert reason(table, handover) == ("Ben has more to gain on Arm.", "Ben gains 2.1 times as much from 20 min on it.")
    assert (table.reviewed(), table.draft_mark()) == ("1 switch not reviewed yet", "DRAFT: 1 switch not reviewed")
    accepted = Timetable.of(verdicts.decide(table.gym, [Decision("accept", handover)]))
    assert (accepted.reviewed(), accepted.after_accepted) == ("Every switch is reviewed", {TURNS[1]})
    titles, _, second = spreadsheets.timetable_rows(accepted)
    assert dict(list(zip(titles, second, strict=True))[11:]) == {
        "Set-up from": "09:30",
        "Out by": "10:00",
        "People to get in and out": 1,
        "People while training": 0,
        "Handed over by": "Ana",
        "Handover": "accepted",
    }
    assert second[titles.index("Switch")] == ""


@pytest.mark.parametrize("own_reason", [{"max_minutes": 20}, {"max_block_minutes": 20}, {"unavailable": ((30, 60),)}])
def test_someone_who_must_stop_anyway_hands_nothing_over(own_reason):
    assert not table_of(with_ana(staffed(), **own_reason), TURNS).handovers


def test_a_robot_may_stand_empty_in_a_handover_only_for_lack_of_staff():
    gym, turns = staffed(("Ana", "Ben", "Cy")), (Block("Ana", "Arm", 1, 3), TURNS[1])
    assert not table_of(gym, turns).handovers
    assert table_of(gym, (*turns, Block("Cy", "Hand", 6, 3))).handovers


def test_a_reason_allows_for_getting_in_and_for_busy_staff():
    first, second = Block("Ana", "Arm", 1, 3), Block("Ana", "Hand", 7, 4)
    crowded = table_of(staffed(robots=("Arm", "Hand", "Leg")), [first, second, Block("Ben", "Leg", 6, 3)])
    assert reason(crowded, crowded.switches[0]).figures.endswith("The staff are too busy to take them off at 09:25.")
    taken_over = table_of(staffed(), [first, second, Block("Ben", "Arm", 6, 3)])
    assert reason(taken_over, taken_over.switches[0]).line.startswith("This frees Arm for Ben")


def test_a_rejected_handover_names_whom_it_concerns():
    table = table_of(staffed(), TURNS)
    decided = verdicts.decide(table.gym, [decide("avoid", table.handovers[0], TURNS)])
    said = words.rule(decided, verdicts.overrides(decided)[0])
    assert said == "You rejected the switch from Ana to Ben on Arm (not Arm for Ben in this session)"


@pytest.mark.parametrize(
    ("block", "refusal"),
    [
        (Block("Ben", "Hand", 0, 3), "Ben needs 5 minutes to get into Hand, and cannot start before 09:05."),
        (Block("Ben", "Hand", 8, 4), "Everyone must be out of their robot by 10:00."),
        (
            Block("Ben", "Hand", 6, 3),
            "The staff is 1 person: too few for getting Ana out of Arm and getting Ben into Hand at 09:25.",
        ),
        (
            Block("Ben", "Arm", 6, 3),
            "Ana is on Arm until 09:30, exit included. Getting Ben into Arm would begin at 09:25.",
        ),
        (Block("Ben", "Hand", 7, 3), ""),
    ],
)
def test_a_pin_is_refused_with_the_reason(block, refusal):
    gym = staffed(pins=TURNS[:1])
    assert chart_edits.obstacle(gym, [], [block]) == refusal


def test_a_drop_knows_whom_it_displaces_and_whose_staff_it_takes():
    gym = staffed(("Ana", "Ben", "Cy"))
    assert chart_edits.displaced(gym, TURNS, [Block("Ana", "Arm", 1, 5)]) == list(TURNS)
    new = Block("Cy", "Hand", 2, 4)
    assert chart_edits.rivals_for_staff(gym, TURNS, new, new) == [TURNS[1]]
    assert chart_edits.fitted(gym, Block("Cy", "Hand", 0, 12)) == Block("Cy", "Hand", 1, 10)


def test_a_set_up_under_way_can_be_lengthened_but_not_moved_or_crowded():
    gym, block = staffed(progress=Progress(now=1, set_ups=(SetUp("Ana", "Arm", 2),))), Block("Ana", "Arm", 2, 4)
    assert chart_edits.obstacle(gym, [block], [Block("Ana", "Arm", 2, 6)]) == ""
    assert chart_edits.obstacle(gym, [block], [Block("Ana", "Arm", 4, 4)]) == "Ana is already getting into Arm."
    assert "too few for getting Ana into Arm and getting Ben" in chart_edits.obstacle(
        gym, [], [Block("Ben", "Hand", 2, 4)]
    )


@pytest.mark.parametrize(
    ("gym", "headline"),
    [
        (
            staffed(pins=(TURNS[0], Block("Ben", "Hand", 1, 6))),
            "getting Ana into Arm and getting Ben into Hand at 09:00",
        ),
        (staffed(pins=(Block("Ana", "Arm", 0, 4),)), "Ana needs 5 minutes to get into Arm"),
        (staffed(pins=(Block("Ana", "Arm", 8, 4),)), "leaves no time to get out of Arm by 10:00"),
        (with_ana(staffed(pins=TURNS[:1]), helpers=2), "Ana needs 2 people on Arm, and the staff is 1 person"),
        (with_ana(staffed(), helpers=2, min_minutes=10), "on these robots, with a staff of 1"),
    ],
)
def test_a_clash_names_the_handling(gym, headline):
    assert headline in words.clash_headline(gym, solve(gym.problem).clash)


def test_a_loss_is_put_down_to_the_helper_who_has_gone():
    before = table_of(staffed(staff=2), [Block("Ana", "Arm", 1, 10), Block("Ben", "Hand", 1, 10)])
    after = table_of(staffed(), [Block("Ben", "Arm", 1, 10)])
    assert (
        "Ana gets no Arm in this session, and has 0 minutes in place of 50. The staff is 1 person."
        in losses.taken_away(before, after)
    )


def test_the_staffs_load_is_the_checkers():
    gym = with_ana(staffed(staff=3), helpers=2, extra_minutes=5)
    problem = gym.changed(robots=(gym.robots[0].changed(attendants=1), gym.robots[1])).problem
    plan = Block("Ana", "Arm", 2, 3), Block("Ben", "Hand", 1, 10)
    stretches = staff_load.busy_stretches(problem, plan)
    shown = {step: each.people for each in stretches for step in range(each.start, each.end)}
    assert shown == +people_needed(problem, plan)


def limits_of(table):
    return bottleneck.what_limits(table, lambda what_if: solve(what_if.problem))


def solved(gym):
    return Timetable.of(gym.with_result(solve(gym.problem)))


def test_what_limits_a_plan_is_said_only_when_true_and_large():
    hoisted = with_ana(staffed(), helpers=2)
    hoisted = hoisted.changed(patients=tuple(each.changed(max_blocks=1) for each in hoisted.patients))
    assert limits_of(solved(hoisted)) == "A second helper would add 40 minutes of training."
    one_robot = staffed(robots=("Arm",), staff=2)
    assert limits_of(solved(one_robot)) == "A second robot for Arm would add 60 minutes of training."
    assert limits_of(solved(staffed(staff=2))) == ""


def test_a_helper_gets_no_credit_for_what_a_poor_plan_leaves_unused():
    gym = staffed(("Ana", "Ben"), staff=1)
    gym = gym.changed(patients=tuple(each.changed(max_minutes=20) for each in gym.patients))
    assert limits_of(table_of(gym, TURNS[:1])) == ""


def test_initials_and_short_names_never_look_alike():
    group = ["Ana Ruiz", "Alan Reed", "Éva Toth", "Eva Tan", "Maria Garcia", "Mario Garcia", "Ben Ode", "Patient 12"]
    assert names.initials(group) == ["An.R.", "Al.R.", "É.To.", "E.Ta.", "M.G. 1", "M.G. 2", "B.O.", "P.12"]
    assert names.shorter_forms(["Armeo (no. 1)", "Armeo (no. 2)"]) == [("Armeo 1", "A1"), ("Armeo 2", "A2")]
    twins = ["Arm robot", "Arm robot 2", "Armeo Spring left", "Armeo Spring right"]
    assert names.shorter_forms(twins) == [
        ("Arm", "AR"),
        ("Arm 2", "AR2"),
        ("Armeo left", "ASL"),
        ("Armeo right", "ASR"),
    ]


def test_a_robot_is_shortened_to_the_start_of_its_name_and_never_to_initials():
    robots = ["Arm robot", "Arm robot 2", "Balance board", "Hand robot", "Balancer"]
    assert [forms[-1] for forms in names.shorter_robot_forms(robots)] == ["Arm", "Arm2", "Bal 1", "Hand", "Bal 2"]


def test_initials_leave_out_a_namesakes_chart_number():
    gym = staffed()
    namesakes = (each.changed(name="Kim Lee", tag=f"A-{each.id}", identifier=each.id) for each in gym.patients)
    shown = table_of(gym.changed(patients=tuple(namesakes)), TURNS).with_initials()
    assert [patient.label for patient in shown.gym.patients] == ["K.L. 1", "K.L. 2"]


def test_someone_whose_visit_is_too_short_for_everyones_minutes_is_named_but_not_for_their_own_maximum():
    def remark(**ana):
        gym = with_ana(staffed(everyone_minutes=20), **ana)
        return Timetable.of(gym.with_result(solve(gym.problem))).without_room_for_the_share()

    assert re.fullmatch(r"20 minutes do not fit for Ana \(\d+\)\.", remark(visit=(0, 20)))
    assert remark(max_minutes=10) == remark() == ""


def test_training_that_is_lost_because_someone_must_be_beside_says_so():
    before = table_of(staffed(), [Block("Ana", "Arm", 1, 8), Block("Ben", "Hand", 2, 8)])
    attended = setup_edits.set_beside(staffed(), "Ana", "Arm", beside=True)
    after = table_of(attended, [Block("Ana", "Hand", 1, 8), Block("Ben", "Arm", 2, 8)])
    lost = "Ana now trains Hand in place of Arm. Someone must stay beside them for Arm, with a staff of 1."
    assert lost in losses.taken_away(before, after)

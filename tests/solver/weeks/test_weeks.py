"""Weeks, against exhaustive enumeration of tiny ones."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from rehabgym_gui.clinic.document.week_in_steps import week_of
from solver import Block, Curve, Patient, Problem, Robot, Shortfall, Skill, Tiring, Week, WeeklyDose, check, solve_week
from solver.weeks import balancing
from solver.weeks.accounts import dose_credits
from tests.clinic_gyms import clinic
from tests.gyms import every_plan, share_by_enumeration


@pytest.fixture(autouse=True)
def less_patience(monkeypatch):
    monkeypatch.setattr(balancing, "_PATIENCE_FOR_GAIN", 6)


def tiny_week(seed):
    rng = random.Random(seed)
    robots = Robot("arm", "arm", enter_steps=rng.choice((0, 1))), Robot("hand", "hand", max_block_steps=2)

    def patient(name):
        skills = {r.skill: Skill(Curve(c2=rng.uniform(5, 40), c3=rng.uniform(10, 200))) for r in robots}
        return Patient(name, skills, tiring=rng.choice((None, Tiring(2, 2))))

    patients = patient("ana"), patient("ben")
    session = Problem(3, robots, patients, staff=rng.choice((None, 1)), everyone_steps=rng.choice((0, 1)))
    sessions = {"Mon": session, "Wed": replace(session, patients=patients[: rng.choice((1, 2))]), "Fri": session}
    pairs = rng.sample(list(itertools.product(("ana", "ben"), ("arm", "hand"))), 3)
    return Week(sessions, tuple(WeeklyDose(*pair, rng.choice((1, 2, 3, 4.5, 6))) for pair in pairs))


def standing(week, days):
    """How unevenly doses are missed, and the gain. Each day is the (patient, skill, steps) of its blocks."""
    patients, steps, counted = week.sessions["Mon"].patient, Counter(), Counter()
    for patient, skill, length in itertools.chain(*days):
        steps[patient, skill] += length
        counted[patient, skill] += patients[patient].counted(length)
    missed = (max(0, 1 - steps[dose.patient, dose.skill] / dose.steps) for dose in week.doses)
    gain = sum(patients[patient].skills[skill].curve.gain(n) for (patient, skill), n in counted.items())
    return sorted((round(share, 9) for share in missed), reverse=True), -gain


def lengths(plan):
    return frozenset((block.patient, block.robot, block.steps) for block in plan)


def fullest_days(session):
    """More training never harms a week, so only the days to which nothing can be added matter."""
    days = {lengths(plan) for plan in share_by_enumeration(session, list(every_plan(session)))[1]}
    amounts = {day: Counter({(patient, skill): steps for patient, skill, steps in day}) for day in days}
    return [day for day in days if not any(amounts[day] < other for other in amounts.values())]


@pytest.mark.parametrize("seed", range(10))
def test_the_best_of_a_tiny_week_is_found(seed):
    week = tiny_week(seed)
    missed, loss = min(standing(week, days) for days in itertools.product(*map(fullest_days, week.sessions.values())))
    result = solve_week(week, time_limit=600)
    assert not any(check(week.sessions[day], plan, share=result.shares[day]) for day, plan in result.sessions.items())
    assert standing(week, map(lengths, result.sessions.values())) == (missed, pytest.approx(loss))
    assert result.total_gain == pytest.approx(-loss)
    assert (result.bound is None) == bool(result.shortfalls) == any(missed)
    assert result.bound is None or result.bound >= -loss * (1 - 1e-9)


def test_every_way_to_meet_a_dose_has_full_credit_and_a_fraction_of_one_long_block_has_not():
    for dose, blocks in itertools.product(range(1, 13), itertools.combinations_with_replacement(range(14), 3)):
        credits = dose_credits(np.array(blocks, dtype=float), np.float64(dose)).sum(axis=1)
        assert (credits.min() >= 1 - 1e-12) == (sum(blocks) >= dose)
    assert dose_credits(np.array([30.0]), np.float64(15)).max() == 1


def one_robot(*doses):
    patients = tuple(Patient(name, {"gait": Skill(Curve(c2=50, c3=c3))}) for name, c3 in (("ana", 100), ("ben", 900)))
    return Week(dict.fromkeys(("Mon", "Thu"), Problem(6, (Robot("gait", "gait"),), patients)), doses)


def test_a_shortfall_is_spread_as_a_share_of_each_dose_and_what_is_done_counts():
    result = solve_week(one_robot(WeeklyDose("ana", "gait", 8, done=4), WeeklyDose("ben", "gait", 16)), time_limit=600)
    assert result.shortfalls == (Shortfall("ana", "gait", 2), Shortfall("ben", "gait", 6))


def test_doses_of_very_different_sizes_are_left_as_evenly_short_as_they_can_be():
    """The largest missing share is then 578/600. With a step more for Ana, Ben's would be 29/30."""
    week = one_robot(WeeklyDose("ana", "gait", 600), WeeklyDose("ben", "gait", 30))
    week = replace(week, sessions={day: replace(session, steps=12) for day, session in week.sessions.items()})
    assert solve_week(week, time_limit=600).shortfalls == (Shortfall("ana", "gait", 578), Shortfall("ben", "gait", 28))


def test_a_dose_that_no_session_can_give_is_reported():
    result = solve_week(one_robot(WeeklyDose("ana", "hand", 3)), time_limit=600)
    assert (result.status, result.shortfalls) == ("feasible", (Shortfall("ana", "hand", 3),))


def test_a_day_without_a_plan_is_named_with_its_clash():
    week = one_robot()
    pins = Block("ana", "gait", 0, 3), Block("ben", "gait", 2, 3)
    result = solve_week(Week({**week.sessions, "Thu": replace(week.sessions["Thu"], pins=pins)}))
    assert (result.status, result.failed_day, {rule.pin for rule in result.clash}) == ("infeasible", "Thu", set(pins))


def test_a_calm_week_moves_blocks_for_a_dose_and_not_for_gain():
    start = {"Mon": (Block("ben", "gait", 0, 6),), "Thu": (Block("ben", "gait", 0, 6),)}
    assert solve_week(one_robot(), start=start, calm=100, time_limit=600).sessions == start
    result = solve_week(one_robot(WeeklyDose("ana", "gait", 2)), start=start, calm=100, time_limit=600)
    assert (result.shortfalls, sum(result.sessions[day] == start[day] for day in start)) == ((), 1)


def test_stopping_keeps_a_valid_week():
    week, seen = week_of(clinic(6, 5, 12, staff=2, days=3)), []
    result = solve_week(week, time_limit=600, on_progress=seen.append, should_stop=lambda: len(seen) > 2)
    assert list(result.sessions) == ["Mon", "Tue", "Wed"]
    assert not any(check(week.sessions[day], plan, share=result.shares[day]) for day, plan in result.sessions.items())

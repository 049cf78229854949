"""Minutes trained when set-ups overrun by up to half, for plans in five-minute steps and by the minute.

Run with `python -m tests.benchmarks.overruns`. The gyms are made up, with a new gym's defaults. The staff do their jobs
in the planned order and never early. A block that starts late still ends when planned, so its loss does not spread.
"""

import heapq
import random
from functools import partial
from statistics import mean, stdev

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import robot_kinds, setup_edits
from rehabgym_gui.clinic.reports.staff_actions import staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import solve

GYMS, DRAWS = 12, 200
SIZES = ((4, 4, 1), (6, 5, 2))


def made_up(patients, robots, staff, draw):
    gym = Gym.new().changed(staff=staff)
    for number in range(robots):
        gym = robot_kinds.add_robot(gym, robot_kinds.KINDS[number % len(robot_kinds.KINDS)])
    for _ in range(patients):
        gym = setup_edits.add_patient(gym)
        for skill in draw.sample(gym.skills, draw.choice((2, 3))):
            score = round(draw.uniform(0.2, 0.75) * gym.scale(skill).max)
            gym = setup_edits.set_score_now(gym, gym.patients[-1].id, skill, score)
    return gym


def minutes_trained(table, overrun):
    """The mean over the patients. `overrun` gives the factor by which one job takes longer."""
    gym, free, began, total = table.gym, {}, {}, 0
    staff = [0.0] * gym.staff
    for action in staff_actions(table):
        robot, planned = gym.robot[action.robot], action.step * gym.step_minutes
        start = max(planned, heapq.heappop(staff), free.get(action.patient, 0), free.get(action.robot, 0))
        end = start + (robot.exit_minutes if action.ends_training else robot.enter_minutes) * overrun()
        heapq.heappush(staff, end)
        free[action.patient] = free[action.robot] = end
        if action.ends_training:
            total += max(0, planned - began[action.block])
        else:
            began[action.block] = max(end, action.block.start * gym.step_minutes)
    return total / len(gym.patients)


def main():
    print("gym, step: planned and trained minutes for each patient")
    for size in SIZES:
        draw, trained = random.Random(1), {5: [], 1: []}
        gyms = [made_up(*size, draw) for _ in range(GYMS)]
        for step, results in trained.items():
            stepped = (setup_edits.set_step(gym, step) for gym in gyms)
            tables = [Timetable.of(gym.with_result(solve(gym.problem, time_limit=2))) for gym in stepped]
            planned = mean(minutes_trained(table, lambda: 1) for table in tables)
            for table in tables:
                results.append(mean(minutes_trained(table, partial(draw.uniform, 1, 1.5)) for _ in range(DRAWS)))
            worst = mean(minutes_trained(table, lambda: 1.5) for table in tables)
            print(f"{size}, {step}: {planned:.1f} planned, {mean(results):.1f} trained, {worst:.1f} at worst")
        more = [fine - coarse for fine, coarse in zip(trained[1], trained[5], strict=True)]
        print(f"by the minute: {mean(more):+.1f} ± {2.2 * stdev(more) / GYMS**0.5:.1f}, least {min(more):+.1f}")


if __name__ == "__main__":
    main()

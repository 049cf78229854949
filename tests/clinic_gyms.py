"""Made-up gyms at a clinic's paces, for tests and benchmarks."""

import math
import random

from rehabgym_gui.clinic.document.entries import DAYS, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym

# skill, minutes to get in and out, helpers, longest block
_ROBOTS = (
    ("Arm", 5, 2, 1, None),
    ("Hand", 4, 2, 1, 40),
    ("Gait", 10, 5, 1, 30),
    ("Balance", 0, 0, 0, 30),
    ("Arm", 2, 2, 1, None),
    ("Gait", 2, 0, 1, 30),
)


def clinic(patients, robots, steps, seed=0, *, step_minutes=5, staff=None, tiring=True, mishaps=False, days=0):
    """Everyone is to train for half the session. With `staff`, getting in takes time and everyone is out at the end."""
    rng, minutes = random.Random(seed), steps * step_minutes
    kinds = [_ROBOTS[r % len(_ROBOTS)] for r in range(robots)]
    skills = sorted({kind[0] for kind in kinds})

    def curve():
        level = rng.uniform(0.2, 0.75)
        hours_to_half = 105 * math.exp(rng.gauss(0, 0.8))
        whole = hours_to_half * 60 / step_minutes
        weekly = rng.choice((15, 30, 30)) if days else 0
        return SkillEntry(c2=round(whole * level, 2), c3=round(whole * (1 - level), 2), week_minutes=weekly)

    def limits():
        late = {"unavailable": ((0, 5 * rng.randint(1, minutes // 10)),)}
        hoisted = {"extra_minutes": 5, "helpers": 2} if staff and staff > 1 else {}
        special = (late, hoisted, {"max_minutes": 20}, {"max_block_minutes": 15}, {}, {}, {}, {})
        misses = {"misses": (rng.choice(DAYS[:days]),)} if days and rng.random() < 0.2 else {}
        return (rng.choice(special) if mishaps else {}) | misses

    def patient(number):
        curves = {skill: curve() for skill in rng.sample(skills, min(len(skills), rng.choice((2, 3, 3))))}
        tires = rng.choice((15, 20, 30, 45)) if tiring else None
        return PatientEntry(id=f"p{number}", skills=curves, tires_after_minutes=tires, **limits())

    def robot(number, skill, enter, leave, helpers, longest):
        times = {"enter_minutes": enter if staff else 0, "exit_minutes": leave, "max_block_minutes": longest}
        attendants = int(bool(mishaps and staff and staff > 1 and enter == 10 and rng.random() < 0.5))
        return RobotEntry(id=f"r{number}", skill=skill, helpers=helpers, attendants=attendants, **times)

    return Gym(
        step_minutes=step_minutes,
        steps=steps,
        min_block_minutes=10,
        everyone_minutes=20 if days else minutes / 2,
        staff=staff,
        exit_inside=bool(staff),
        days=DAYS[:days],
        robots=tuple(robot(number, *kind) for number, kind in enumerate(kinds)),
        patients=tuple(map(patient, range(patients))),
    )


# id, skill, minutes to get in and out
_USUAL_ROBOTS = (
    ("arm", "Arm", 4, 2),
    ("hand", "Hand", 4, 2),
    ("gait", "Gait", 7, 3),
    ("balance", "Balance", 2, 1),
    ("arm2", "Arm", 4, 2),
    ("hand2", "Hand", 4, 2),
)


def by_the_minute(patients, robots, minutes, seed=0, *, staff=2, visits="", varied=False):
    """A gym with a new gym's defaults, in one-minute steps.

    With `visits` "fixed", patients come one after another for an hour each; with "open", their hours are yet to be
    chosen. A `varied` gym has breaks, robots of two skills, and patients who train only one skill.
    """
    rng, kinds = random.Random(f"by the minute {seed}"), _USUAL_ROBOTS[:robots]
    skills = sorted({kind[1] for kind in kinds})

    def robot(name, skill, enter, leave):
        trains = {"skills": ("Arm", "Hand")} if varied and name in ("hand", "arm2") else {"skill": skill}
        breaks = {"max_block_minutes": 20, "break_minutes": 3} if varied and name in ("arm", "gait") else {}
        return RobotEntry(
            id=name, enter_minutes=enter, exit_minutes=leave, **{"max_block_minutes": 30} | breaks, **trains
        )

    def patient(number):
        pace, curves = 4500 * math.exp(rng.gauss(0, 0.7)), {}
        for skill in rng.sample(skills, rng.choice((1, 2, 3) if varied else (2, 3))):
            whole, level = pace * math.exp(rng.gauss(0, 0.4)), rng.uniform(0.2, 0.75)
            curves[skill] = SkillEntry(c2=round(whole * level, 2), c3=round(whole * (1 - level), 2))
        comes = 15 * round((minutes - 60) * number / max(1, patients - 1) / 15)
        times = {"fixed": {"visit": (comes, comes + 60)}, "open": {"visit_minutes": 60}, "": {}}[visits]
        return PatientEntry(id=f"p{number}", skills=curves, **times)

    return Gym(
        step_minutes=1,
        steps=minutes,
        min_block_minutes=10,
        everyone_minutes=30 if visits else minutes / 2,
        staff=staff,
        exit_inside=True,
        robots=tuple(robot(*kind) for kind in kinds),
        patients=tuple(map(patient, range(patients))),
    )

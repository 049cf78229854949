"""Made-up gyms for tests and benchmarks."""

import functools
import itertools
import random
from dataclasses import replace
from importlib import resources
from pathlib import Path

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from solver import Block, Costs, Curve, Objective, Patient, Problem, Robot, Skill, Tiring, check
from solver.model.objectives import Criterion, alone
from solver.model.switches import decide, handovers, switches

_MENDABLE = ("skill_min", "patient_min", "decision", "past")


def example(name=None):
    """A shipped example; or by default a version 1 gym with a clinic's rules, and curves as steep as the paper's."""
    if name is None:
        return gym_file.read(Path(__file__).with_name("steep-group.rehabgym")).gym
    return gym_file.loads(resources.files("resources").joinpath(f"examples/{name}.rehabgym").read_bytes(), name).gym


def made_up(patients, robots, steps, seed=0, *, rules=False, exits=(0, 5, 5)):
    """With `rules`, it has windows, doses, twin robots, avoided robots and a staff limit."""
    rng = random.Random(seed)
    skills = [f"Skill {r % max(1, robots * 3 // 4) if rules else r}" for r in range(robots)]

    def away(chance):
        start = rng.randrange(steps) * 5
        return ((start, start + 5 * rng.randint(1, max(1, steps // 5))),) if rules and rng.random() < chance else ()

    def skill():
        most = 5 * max(2, steps // 3) if rules and rng.random() < 0.3 else None
        return SkillEntry(c2=round(rng.uniform(0, 20), 2), c3=round(rng.uniform(10, 60), 2), max_minutes=most)

    def patient(p):
        limits = {"min_minutes": 5 * (steps // 4), "max_blocks": rng.choice((None, 4))} if rules else {}
        avoid = (f"r{rng.randrange(robots)}",) if rules and rng.random() < 0.3 else ()
        curves = {name: skill() for name in dict.fromkeys(skills)}
        return PatientEntry(
            id=f"p{p}", name=f"Patient {p}", skills=curves, avoid=avoid, unavailable=away(0.4), **limits
        )

    return Gym(
        step_minutes=5,
        steps=steps,
        min_block_minutes=10 * rules,
        max_starts_at_once=max(2, robots // 4) if rules else None,
        robots=tuple(
            RobotEntry(
                id=f"r{r}", name=f"Robot {r}", skill=name, exit_minutes=rng.choice(exits), unavailable=away(0.25)
            )
            for r, name in enumerate(skills)
        ),
        patients=tuple(map(patient, range(patients))),
    )


@functools.cache
def tiny(seed):
    """A problem small enough to enumerate, with a random mix of every rule, objective and decision."""
    rng = random.Random(seed)
    count, machines, steps = rng.choice([(2, 2, 5), (2, 3, 4), (3, 2, 3), (1, 3, 6), (2, 3, 3)])

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def away():
        start = rng.randrange(steps)
        return maybe(0.2, ((start, start + rng.randint(1, 2)),), ())

    def skill():
        curve = Curve(c2=rng.uniform(0, 3), c3=rng.uniform(1, 12), c1=rng.choice((34, 100)))
        return Skill(curve, min_steps=maybe(0.1, rng.randint(1, 2), 0), max_steps=maybe(0.2, rng.randint(0, 2)))

    robots = tuple(
        Robot(f"r{r}", maybe(0.2, "s0", f"s{r}"), exit_steps=rng.choice((0, 0, 0, 1, 2)), unavailable=away())
        for r in range(machines)
    )
    patients = tuple(
        Patient(
            f"p{p}",
            {name: skill() for name in dict.fromkeys(robot.skill for robot in robots) if rng.random() < 0.9},
            priority=rng.choice((1, 30)),
            avoid=maybe(0.15, (rng.choice(robots).id,), ()),
            unavailable=away(),
            min_steps=maybe(0.2, rng.randint(1, 3), 0),
            max_steps=maybe(0.2, rng.randint(1, 4)),
            max_blocks=maybe(0.2, rng.randint(1, 2)),
        )
        for p in range(count)
    )
    pin = Block(rng.choice(patients).id, rng.choice(robots).id, rng.randrange(steps), rng.randint(1, 2))
    problem = Problem(
        steps,
        robots,
        patients,
        min_block_steps=maybe(0.15, 2, 1),
        max_starts_at_once=maybe(0.3, 1),
        objective=rng.choice(
            [Objective(), Objective(), Objective("even", rng.choice((0.05, 1))), Objective("relative")]
        ),
        pins=maybe(0.2, (pin,), ()),
    )
    for _ in range(rng.choice((0, 1, 2))):
        if plans := [plan for plan in itertools.islice(every_plan(problem), 400) if switches(plan)]:
            plan = rng.choice(plans)
            decision = decide(rng.choice(["accept", "stay", "avoid", "rest"]), rng.choice(switches(plan)), plan)
            problem = replace(problem, decisions=(*problem.decisions, decision))
    return problem


@functools.cache
def tiny_clinic(seed):
    """The same, with times to get in, staff, longest blocks, tiring, everyone's share and decisions on handovers."""
    rng, base = random.Random(-seed), tiny(seed)

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def robot(old):
        people = {"helpers": rng.choice((0, 1, 1, 1, 2)), "attendants": maybe(0.2, 1, 0)}
        return replace(old, enter_steps=rng.choice((0, 0.4, 1, 1)), max_block_steps=maybe(0.3, 2), **people)

    def patient(old):
        limits = {"max_block_steps": maybe(0.2, rng.randint(1, 2)), "tiring": maybe(0.4, Tiring(rng.uniform(1, 4), 2))}
        skills = {name: replace(skill, min_steps=maybe(0.5, skill.min_steps, 0)) for name, skill in old.skills.items()}
        return replace(old, skills=skills, extra_steps=maybe(0.15, 0.6, 0), helpers=maybe(0.1, 2, 0), **limits)

    problem = replace(
        base.undecided(),
        steps=base.steps + rng.randint(1, 2),
        robots=tuple(map(robot, base.robots)),
        patients=tuple(map(patient, base.patients)),
        pins=tuple(replace(pin, start=pin.start + 1) for pin in base.pins if rng.random() < 0.5),
        staff=rng.choice((None, 1, 1, 2)),
        exit_inside=rng.random() < 0.4,
        everyone_steps=rng.choice((0, 1, 2, 3, 4)),
    )
    for _ in range(rng.choice((0, 1, 2))):
        plans = itertools.islice(every_plan(problem), 200)
        if moves := [(move, plan) for plan in plans for move in (*switches(plan), *handovers(plan))]:
            decision = decide(rng.choice(["accept", "stay", "avoid", "rest"]), *rng.choice(moves))
            if decision.verdict == "stay":
                decision = replace(decision, until=decision.switch.leave + rng.randint(0, 2))
            problem = replace(problem, decisions=(*problem.decisions, decision))
    return problem


@functools.cache
def tiny_morning(seed):
    """The same, with breaks, robots of two skills, shortest blocks, attendants, staff away and visits."""
    rng = random.Random(f"morning {seed}")
    count, machines, steps = rng.choice([(1, 2, 8), (2, 1, 7), (2, 2, 5), (2, 2, 5), (3, 1, 6)])

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def window(least):
        start = rng.randrange(steps - least + 1)
        return start, start + rng.randint(least, least + 2)

    def breaks(chance):
        return maybe(chance, {"max_block_steps": rng.randint(1, 3), "break_steps": rng.choice((0, 1, 1, 2))}, {})

    def robot(number):
        times = {"enter_steps": maybe(0.3, 1, 0), "exit_steps": maybe(0.3, 1, 0), "min_block_steps": maybe(0.2, 3, 0)}
        return Robot(f"r{number}", f"s{number}", skills=maybe(0.5, ("s0", "s1"), ()), **times, **breaks(0.5))

    def skill():
        doses = {"min_steps": maybe(0.08, rng.randint(1, 3), 0), "max_steps": maybe(0.15, rng.randint(1, 4))}
        return Skill(Curve(c2=rng.uniform(0, 3), c3=rng.uniform(1, 30)), attendants=maybe(0.25, 1, 0), **doses)

    def patient(number):
        return Patient(
            f"p{number}",
            {name: skill() for name in ("s0", "s1") if rng.random() < 0.8},
            visit=maybe(0.4, window(4)),
            visit_steps=maybe(0.4, rng.choice((3, 3.5, 4))),
            min_steps=maybe(0.15, rng.randint(1, 3), 0),
            max_steps=maybe(0.15, rng.randint(2, 4)),
            tiring=maybe(0.3, Tiring(2, 3)),
            **breaks(0.35),
        )

    staff = rng.choice((None, 1, 1, 2))
    problem = Problem(
        steps,
        tuple(map(robot, range(machines))),
        tuple(map(patient, range(count))),
        min_block_steps=rng.choice((1, 2, 2)),
        objective=rng.choice([Objective(), Objective(), Objective("even", 0.05), Objective("relative")]),
        everyone_steps=rng.choice((0, 0, 2, 4)),
        staff=staff,
        staff_away=tuple(window(1) for _ in range(rng.choice((0, 1, 2)) if staff else 0)),
        exit_inside=rng.random() < 0.4,
        appointments_every=rng.choice((1, 1.5, 2)),
    )
    plan = rng.choice(list(itertools.islice(every_plan(problem), 200)) or [()])
    if (moves := (*switches(plan), *handovers(plan))) and rng.random() < 0.6:
        decision = decide(rng.choice(["accept", "stay", "avoid", "rest"]), rng.choice(moves), plan)
        return replace(problem, decisions=(decision,))
    return replace(problem, pins=maybe(0.3, plan[:1], ()))


def with_costs(problem, seed):
    """The problem with random costs of every kind, from next to nothing to more than any gain."""
    rng = random.Random(f"costs {seed}")

    def cost():
        return rng.choice((0, 0.5, 3, 10, 60))

    def patient(old):
        robots = {key: {rng.choice(problem.robots).id: cost()} for key in ("on_robot", "without_robot")}
        lengths = {"least_steps": rng.randint(0, 3), "most_steps": rng.randint(1, 3)}
        every = robots | {"step_under": cost(), "step_over": cost()}
        return replace(old, costs=Costs(**lengths, **{key: each for key, each in every.items() if rng.random() < 0.5}))

    return replace(problem, patients=tuple(map(patient, problem.patients)), switch_cost=cost())


def may_be_planned(problem, block):
    """False if the block alone breaks a rule that no other block could put right."""
    return not any(each.blocks == (block,) and each.rule.kind not in _MENDABLE for each in check(problem, [block]))


def every_plan(problem):
    """Exhaustive enumeration, judged by the checker alone. In a running session, each plan holds its past."""
    spans = list(itertools.combinations(range(problem.now, problem.steps + 1), 2))

    def new_blocks(patient, robot, skill):
        blocks = (Block(patient, robot.id, start, end - start, robot.label_for(skill)) for start, end in spans)
        return [block for block in blocks if may_be_planned(problem, block)]

    def going_on(running):
        return [replace(running, steps=end - running.start) for end in range(problem.now, problem.steps + 1)]

    def apart(a, b):
        if (a.patient, problem.skill_of(a)) == (b.patient, problem.skill_of(b)):
            return False
        return problem.held(a)[1] <= problem.held(b)[0] or problem.held(b)[1] <= problem.held(a)[0]

    def extend(plan, rest):
        if not rest:
            if not check(problem, plan):
                yield plan
            return
        for block in rest[0]:
            rivals = (other for other in plan if other.patient == block.patient or other.robot == block.robot)
            if block.end <= problem.now or all(apart(block, other) for other in rivals if other.end > problem.now):
                yield from extend((*plan, block), rest[1:])
        if not rest[0] or rest[0][0].start >= problem.now:
            yield from extend(plan, rest[1:])

    options = [going_on(running) for running in problem.running.values()]
    options += [
        new_blocks(p, robot, skill) for p in problem.patient for robot in problem.robots for skill in robot.trains
    ]
    return extend(problem.finished, options)


def steps_of(problem, plan, patient):
    return sum(problem.trained_steps(block) for block in plan if block.patient == patient)


def share_by_enumeration(problem, plans):
    """Rule 11, to the letter: the share, and those of the plans that give it."""

    def most(patient):
        decisions = (d for d in problem.decisions if d.concerns == patient.id and (d.rejects or not d.switch.successor))
        by_themselves = replace(
            problem, patients=(patient,), pins=(), decisions=tuple(d.without_others() for d in decisions)
        )
        return max((steps_of(problem, plan, patient.id) for plan in every_plan(by_themselves)), default=0)

    limits = {patient.id: most(patient) for patient in problem.patients} if problem.everyone_steps else {}
    for share in range(problem.everyone_steps, -1, -1):
        if fair := [plan for plan in plans if all(steps_of(problem, plan, p) >= min(share, limits[p]) for p in limits)]:
            return share, fair
    return None, []


def _solo(problem, patient):
    by_themselves = alone(problem, patient)
    return max((sum(map(by_themselves.gain_of, plan)) for plan in every_plan(by_themselves)), default=0)


def best_by_enumeration(problem):
    """The best objective, or None if there is no plan."""
    solo = {}
    if problem.objective.kind == "relative":
        solo = {p.id: _solo(problem, p.id) for p in problem.patients}
    goal, (_, plans) = Criterion.of(problem, solo), share_by_enumeration(problem, list(every_plan(problem)))
    return max((goal.objective(problem, plan) for plan in plans), default=None)

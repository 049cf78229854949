"""Does planning still pay when curves are wrong, scores are noisy, patients leave and robots fail?"""

import math
import random
from dataclasses import dataclass, replace
from statistics import fmean

from solver.fitting.in_session import SCORE_NOISE, observed
from solver.methods.search import Budget
from solver.model import time_passing
from solver.model.curve import Curve
from solver.model.objectives import gains
from solver.model.participants import Patient, Robot, Skill
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.solving.replanning import replan
from solver.solving.session import solve
from solver.study.report import Figure, Panel, Report, Series, Track, mean_with_interval

ERRORS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0)
"""The standard deviation of the logarithm of true pace over entered pace."""
POLICIES = ("no switching", "switch halfway", "fixed plan", "live re-planning", "perfect knowledge")
_PATIENTS, _ROBOTS, _STEPS, _EXIT = 6, 5, 12, 1
_CHANCE_OF_EVENT = 0.4
_SCORE_EVERY = 3
_THRESHOLD = 0.25


@dataclass(frozen=True)
class _Session:
    entered: Problem
    true: Problem
    lost: dict[str, int]
    """The step at which a patient leaves or a robot fails."""
    seed: int

    def gain(self, plan: Plan) -> float:
        """What following a plan really gains."""
        ends = [min(b.end, self.lost.get(b.patient, b.end), self.lost.get(b.robot, b.end)) for b in plan]
        done = (replace(b, steps=end - b.start) for b, end in zip(plan, ends, strict=True) if end > b.start)
        return sum(gains(self.true, done).values())


def _session(seed: int, error: float) -> _Session:
    """One seed gives the same group and events at every error."""
    rng = random.Random(seed)
    robots = tuple(Robot(f"r{r}", f"r{r}", exit_steps=_EXIT) for r in range(_ROBOTS))

    def curve() -> Curve:
        level, pace = rng.uniform(0.1, 0.7), rng.uniform(0.1, 0.6)
        whole = _STEPS * (1 - pace) / pace
        return Curve(c2=whole * level, c3=whole * (1 - level), u=0)

    patients = tuple(Patient(f"p{p}", {robot.id: Skill(curve()) for robot in robots}) for p in range(_PATIENTS))
    truth = tuple(
        replace(p, skills={k: Skill(replace(s.curve, c4=math.exp(error * rng.gauss()))) for k, s in p.skills.items()})
        for p in patients
    )
    victims = rng.choice(patients).id, rng.choice(robots).id
    lost = {victim: rng.randrange(2, _STEPS - 1) for victim in victims if rng.random() < _CHANCE_OF_EVENT}
    entered = Problem(_STEPS, robots, patients, min_block_steps=2)
    return _Session(entered, replace(entered, patients=truth), lost, seed)


def _closed(problem: Problem, lost: dict[str, int]) -> Problem:
    windows = {name: ((step + _EXIT, _STEPS),) for name, step in lost.items()}  # the exit may follow the event
    return replace(
        problem,
        patients=tuple(replace(p, unavailable=windows.get(p.id, ())) for p in problem.patients),
        robots=tuple(replace(r, unavailable=windows.get(r.id, ())) for r in problem.robots),
    )


def _run_live(session: _Session, plan: Plan, time_limit: float) -> Plan:
    """Re-plan at each event, and after scoring everyone in training every quarter of an hour."""
    problem, rng = session.entered, random.Random(-session.seed)
    for now in sorted({*range(_SCORE_EVERY, _STEPS, _SCORE_EVERY), *session.lost.values()}):
        problem = replace(problem, now=now, facts=time_passing.facts_after(problem, plan, now))
        patients = dict(problem.patient)
        for name, block in problem.running.items() if now % _SCORE_EVERY == 0 else ():
            seen = session.true.curve_of(block).level(block.steps) + rng.gauss(0, SCORE_NOISE)
            curve = observed(session.entered.curve_of(block), block.steps, min(max(seen, 0.1), 99.9))
            patients[name] = replace(patients[name], skills={**patients[name].skills, block.robot: Skill(curve)})
        known = {name: step for name, step in session.lost.items() if step <= now}
        problem = _closed(replace(problem, patients=tuple(patients.values())), known)
        plan = replan(problem, plan, _THRESHOLD, Budget.of(time_limit)).blocks or plan
    return plan


def evaluate(time_limit: float, runs: int, track: Track) -> Report:
    results: dict[tuple[float, str], list[float]] = {(error, policy): [] for error in ERRORS for policy in POLICIES}
    for seed in track(range(1, runs + 1), "Sessions"):
        entered = _session(seed, 0).entered
        fixed = [solve(entered, m, time_limit=time_limit).blocks for m in ("best-robot", "switch-halfway", "auto")]
        for error in ERRORS:
            session = _session(seed, error)
            # A block that an event cuts short may be a short one, so perfect knowledge is allowed those too.
            known = replace(_closed(session.true, session.lost), min_block_steps=1)
            plans = *fixed, _run_live(session, fixed[-1], time_limit), solve(known, time_limit=time_limit).blocks
            for policy, plan in zip(POLICIES, plans, strict=True):
                results[error, policy].append(session.gain(plan))
    return _report(results, runs)


def _report(results: dict[tuple[float, str], list[float]], runs: int) -> Report:
    def percent(error: float, policy: str, baseline: str) -> tuple[float, float, float]:
        """Paired differences over the baseline's mean. A mean of ratios would be ruled by its worst sessions."""
        pairs = zip(results[error, policy], results[error, baseline], strict=True)
        usual = fmean(results[error, baseline])
        return mean_with_interval([100 * (gain - base) / usual for gain, base in pairs])

    def columns(prefix: str, figures: tuple[float, float, float]) -> dict[str, float]:
        return dict(zip((prefix, f"{prefix}_low_95", f"{prefix}_high_95"), figures, strict=True))

    rows: list[dict[str, object]] = [
        {
            "curve_error": error,
            "policy": policy,
            "sessions": runs,
            **columns("gain", mean_with_interval(values)),
            **columns("percent_over_no_switching", percent(error, policy, POLICIES[0])),
            **columns("percent_over_switch_halfway", percent(error, policy, POLICIES[1])),
            **columns("percent_over_perfect_knowledge", percent(error, policy, POLICIES[-1])),
        }
        for (error, policy), values in results.items()
    ]
    series = []
    for policy in POLICIES:
        mean, low, high = zip(*(percent(error, policy, POLICIES[-1]) for error in ERRORS), strict=True)
        series.append(Series(policy, ERRORS, mean, (low, high)))
    notes = []
    for policy in POLICIES[2:4]:
        for baseline in POLICIES[:2]:
            clear = [f"{error:g}" for error in ERRORS if percent(error, policy, baseline)[1] > 0]
            notes.append(
                f"{policy.capitalize()} clearly beats {baseline} at these errors: {', '.join(clear) or 'none'}."
            )
    notes.append("An error of 1 means that a true pace is typically 2.7 times the entered one, or as much slower.")
    axes = "Error of the entered curves (standard deviation of log pace)", "Gain against perfect knowledge, in percent"
    figure = Figure("Does planning pay?", *axes, [Panel(f"{runs} simulated sessions, with 95% intervals", series)])
    return Report({"uncertainty": rows}, {"uncertainty": figure}, notes)

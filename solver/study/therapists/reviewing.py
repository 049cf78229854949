"""A simulated therapist reviews one plan: each switch once, and then each patient's blocks once."""

import random
from dataclasses import replace

from solver.model.plan import Block
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.switches import REJECTIONS, Decision, Switch, Verdict, decide, switches
from solver.preferences import choices
from solver.preferences.weighing import worth_in_minutes
from solver.study.therapists.sessions import STEP_MINUTES, Plans
from solver.study.therapists.tastes import Taste

ERROR_RATE = 0.1
Edit = tuple[Block | None, Block | None]
"""A block before and after. One that is added has no before, and one that is deleted no after."""


class Reviewing:
    """A wrong decision lets stand what she dislikes, or overrides at random what she likes.

    Whether she errs depends only on `seed` and on what she is looking at, so it is the same with and without learning.
    """

    def __init__(self, plans: Plans, taste: Taste, problem: Problem, seed: str) -> None:
        self._plans, self._taste, self._problem, self._seed = plans, taste, problem, seed
        self.result = plans.first(problem)
        self.choices: choices.Choices = ()
        self.overrides = self.wrong_overrides = 0

    def run(self) -> None:
        seen: set[tuple[str, str, str]] = set()
        while switch := next((s for s in switches(self.result.blocks) if _move(s) not in seen), None):
            seen.add(_move(switch))
            self._judge_switch(switch)
        for patient in self._problem.patient:
            self._judge_blocks(patient)

    def _judge_switch(self, switch: Switch) -> None:
        rng = random.Random(f"{self._seed} {_move(switch)}")
        worth = self._worth(self._trial("stay", switch))
        verdict: Verdict = "stay" if self._taste.dislikes(switch, worth) else "accept"
        if (switch.patient, switch.target) in self._taste.off:
            verdict = "avoid"
        if errs := rng.random() < ERROR_RATE:
            verdict = rng.choice(REJECTIONS) if verdict == "accept" else "accept"
        if verdict != "accept" and (trial := self._trial(verdict, switch)):
            decision = trial[0].decisions[-1]
            self._override(
                *trial, choices.with_verdict(self.choices, self._problem, decision, self._worth(trial)), errs
            )
        elif worth is not None:
            self.choices = choices.with_verdict(self.choices, self._problem, Decision("accept", switch), worth)

    def _trial(self, verdict: Verdict, switch: Switch) -> tuple[Problem, Result] | None:
        plan = self.result.blocks
        problem = self._plans.deciding(self._problem, decide(verdict, switch, plan), plan)
        result = problem and self._plans.after_an_override(problem, plan)
        return (problem, result) if problem and result and result.has_plan else None

    def _worth(self, trial: tuple[Problem, Result] | None) -> float | None:
        if trial is None:
            return None
        return worth_in_minutes(self._problem, self.result.total_gain - trial[1].total_gain, STEP_MINUTES)

    def _judge_blocks(self, patient: str) -> None:
        rng = random.Random(f"{self._seed} {patient}")
        if rng.random() >= ERROR_RATE:
            for _ in self._problem.robots:
                if not any(self._edit(*edit, is_wrong=False) for edit in self._wanted_edits(patient)):
                    break
        elif not self._wanted_edits(patient) and (own := self._blocks(patient)):
            block = rng.choice(own)
            resized = self._fitted(block, block.steps + rng.choice((-2, -1, 1, 2)))
            self._edit(block, rng.choice((None, resized, resized)), is_wrong=True)

    def _blocks(self, patient: str) -> list[Block]:
        return [block for block in self.result.blocks if block.patient == patient]

    def _wanted_edits(self, patient: str) -> list[Edit]:
        taste, own, steps = self._taste, self._blocks(patient), self._problem.steps
        edits: list[Edit] = [(block, None) for block in own if (patient, block.robot) in taste.off]
        for block in own:
            liked = min(max(block.steps, taste.least_steps.get(patient, 0)), taste.most_steps.get(patient, steps))
            edits += [(block, self._fitted(block, liked))] if liked != block.steps else []
        for who, robot in taste.on:
            if who == patient and all(block.robot != robot for block in own):
                edits += [(None, Block(patient, robot, start, 3)) for start in (steps - 3, 0)]
        return edits

    def _fitted(self, block: Block, steps: int) -> Block:
        steps = min(max(steps, self._problem.min_block_steps), self._problem.steps)
        return replace(block, start=min(block.start, self._problem.steps - steps), steps=steps)

    def _edit(self, old: Block | None, new: Block | None, *, is_wrong: bool) -> bool:
        """An edit that leaves no plan is refused, as in the window, and does not count."""
        problem, plan = self._problem, self.result.blocks
        pins = tuple(pin for pin in problem.pins if pin != old)
        if new and new != old:
            edited = replace(problem, pins=(*pins, new))
            noted = choices.with_placing(self.choices, problem, plan, old, new, STEP_MINUTES)
        elif old and not new:
            edited = replace(problem, pins=pins, removed=(*problem.removed, (old.patient, old.robot)))
            noted = choices.with_deleting(self.choices, problem, old)
        else:
            return False
        if (result := self._plans.after_an_override(edited, plan)).has_plan:
            self._override(edited, result, noted, is_wrong)
        return result.has_plan

    def _override(self, problem: Problem, result: Result, noted: choices.Choices, is_wrong: bool) -> None:
        self._problem, self.result, self.choices = problem, result, noted
        self.overrides += 1
        self.wrong_overrides += is_wrong


def _move(switch: Switch) -> tuple[str, str, str]:
    return switch.patient, switch.source, switch.target

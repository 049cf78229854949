"""The gym document: everything that a gym file holds, as one immutable value."""

from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import model_validator

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import consistency, fingerprints, in_steps
from rehabgym_gui.clinic.document.bookings import as_absences
from rehabgym_gui.clinic.document.entries import (
    MANY,
    Entry,
    Number,
    Text,
)
from rehabgym_gui.clinic.document.gym_input import CALM_PERCENT, SWITCH_MINUTES, GymInput
from solver import Block, Problem, Result, Share, check
from solver.model.plan import Plan
from solver.model.yardstick import typical_gain
from solver.preferences.weighing import weighed


class SavedPlan(Entry):
    """A plan that has passed the checker, and what is known about it."""

    blocks: Annotated[tuple[Block, ...], MANY]
    proven: bool = False
    objective: Number | None = None
    bound: Number | None = None
    share: Share | None = None
    """What the plan gives everyone, where the gym asks for that and the solver made the plan."""
    moved: Annotated[tuple[Block, ...], MANY] = ()
    """The blocks that the last re-plan changed, and those that it dropped."""
    fingerprint: Text = ""
    """Ties the plan and its proof to the input that they were made for."""
    gym: "Gym | None" = None
    """That input, once the document has moved on from it and the plan is outdated."""


class Gym(GymInput):
    """One session: its robots, patients and rules, the therapist's decisions, and the plan."""

    plan: SavedPlan | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        consistency.check(self)
        return self

    @classmethod
    def new(cls, step_minutes: int = 1) -> "Gym":
        """An empty hour, in which everyone is to train for half of it. One therapist has all out by its end."""
        return cls(
            step_minutes=step_minutes,
            steps=60 // step_minutes,
            min_block_minutes=10,
            everyone_minutes=30,
            calm_percent=CALM_PERCENT,
            switch_minutes=SWITCH_MINUTES,
            everyone_is_half=True,
            staff=1,
            exit_inside=True,
            robots=(),
            patients=(),
        )

    @cached_property
    def problem(self) -> Problem:
        """The gym in steps."""
        problem = as_absences(in_steps.problem_of(self), self.bookings, self.step_minutes)
        return weighed(problem, self.preferences, self.step_minutes, self.switch_minutes)

    def without_preferences(self) -> Self:
        return self.changed(preferences=(), switch_minutes=min(self.switch_minutes, SWITCH_MINUTES), plan=None)

    def trained_steps(self, blocks: Iterable[Block]) -> int:
        """The steps of training in some blocks, without their breaks and rests."""
        return sum(map(self.problem.trained_steps, blocks))

    def trained_minutes(self, blocks: Iterable[Block]) -> float:
        return round(self.trained_steps(blocks) * self.step_minutes, 6)

    @cached_property
    def typical_gain(self) -> float:
        return typical_gain(self.problem)

    @property
    def calm(self) -> float:
        """The predicted gain that moving a block must bring, in a re-plan."""
        return self.calm_threshold if self.calm_percent is None else self.calm_percent / 100 * self.typical_gain

    @cached_property
    def question(self) -> str:
        """A digest of all that a plan depends on. Two gyms that share it have the same plans."""
        return fingerprints.of_input(self)

    def fingerprint(self, blocks: Iterable[Block]) -> str:
        return fingerprints.of_plan(self.question, blocks)

    @property
    def current_plan(self) -> SavedPlan | None:
        """The plan, unless it is outdated."""
        return self.plan if self.plan and self.plan.gym is None else None

    def changed(self, **changes: Any) -> Self:
        """A copy with some fields replaced. A plan that the change outdates keeps the gym that it was made for."""
        new = super().changed(**changes)
        if self.plan is None or "plan" in changes:
            return new
        fits = self.plan.fingerprint == new.fingerprint(self.plan.blocks)
        return new.changed(plan=self.plan.changed(gym=None if fits else self.plan.gym or self.changed(plan=None)))

    def with_plan(
        self,
        blocks: Iterable[Block],
        *,
        proven: bool = False,
        objective: float | None = None,
        bound: float | None = None,
        moved: Plan = (),
        share: Share | None = None,
    ) -> "Gym":
        """The gym with a current plan. This is the only way in for a plan, and it leads past the checker."""
        plan = tuple(blocks)
        if check(self.problem, plan, share=share):
            raise InputError("The plan breaks a rule of this gym.")
        mark = self.fingerprint(plan)
        saved = SavedPlan(
            blocks=plan, proven=proven, objective=objective, bound=bound, share=share, moved=moved, fingerprint=mark
        )
        return self.changed(plan=saved)

    def with_result(self, result: Result, previous: Plan = ()) -> "Gym":
        """Blocks that differ from a `previous` plan are marked, but for those that the therapist placed."""
        proven = result.status == "optimal"
        moved = tuple(block for block in result.blocks if previous and block not in previous and block not in self.pins)
        pairs = {(block.patient, block.robot) for block in result.blocks}
        moved += tuple(block for block in previous if (block.patient, block.robot) not in pairs)
        return self.with_plan(
            result.blocks,
            proven=proven,
            objective=result.objective,
            bound=result.bound,
            moved=moved,
            share=result.share,
        )

"""The robots and the patients of a gym, with their limits in steps."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import NDArray

from solver.model.curve import LARGEST, Curve, Tiring
from solver.model.plan import Window


def require_non_negative(owner: object, *names: str) -> None:
    for name in names:
        value = getattr(owner, name)
        if value is not None and not 0 <= value <= LARGEST:
            raise ValueError(f"{name} must be a finite number, at least 0")


@dataclass(frozen=True)
class Robot:
    """A robot that trains one `skill`, or one of its `skills` in each block. Windows are `[from, to)` in steps."""

    id: str
    skill: str = ""
    _: KW_ONLY
    exit_steps: float = 0
    unavailable: tuple[Window, ...] = ()
    enter_steps: float = 0
    """Like `exit_steps`, this need not be whole: it is rounded up once a patient's `extra_steps` are added."""
    helpers: int = 1
    """The people needed while a patient gets in or out."""
    attendants: int = 0
    """The people needed while a patient trains."""
    max_block_steps: int | None = None
    skills: tuple[str, ...] = ()
    """In place of `skill`, which is then the first of them."""
    break_steps: int = 0
    """With a break, `max_block_steps` limits each stretch of a block, and not the whole (rule 12)."""
    min_block_steps: int = 0

    def __post_init__(self) -> None:
        require_non_negative(self, "exit_steps", "enter_steps", "helpers", "attendants", "max_block_steps")
        require_non_negative(self, "break_steps", "min_block_steps")
        if len(set(self.skills)) < len(self.skills) or not all(self.skills):
            raise ValueError("skills must each have a name, and be listed once")
        if self.skills:
            object.__setattr__(self, "skill", self.skills[0])

    @property
    def trains(self) -> tuple[str, ...]:
        """Its one skill, or its several."""
        return self.skills or (self.skill,)

    def label_for(self, skill: str) -> str:
        """The `Block.skill` of a block that trains this skill here."""
        return skill if len(self.skills) > 1 else ""


@dataclass(frozen=True)
class Skill:
    """A skill that a patient may train: their curve for it, and its dose."""

    curve: Curve
    _: KW_ONLY
    min_steps: int = 0
    max_steps: int | None = None
    wished_steps: int = 0
    """A minimum that is met as far as the rules and everyone's share allow, and so never rules a plan out."""
    attendants: int = 0
    """The people needed beside the patient while they train it, on any robot."""

    def __post_init__(self) -> None:
        require_non_negative(self, "min_steps", "max_steps", "wished_steps", "attendants")


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What the therapist would rather not see in one patient's plan, in the unit of their gain. It is no rule."""

    on_robot: Mapping[str, float] = field(default_factory=dict)
    """For each block on a robot."""
    without_robot: Mapping[str, float] = field(default_factory=dict)
    """For having no block on a robot."""
    least_steps: int = 0
    step_under: float = 0
    """For each step that a block trains fewer than `least_steps`."""
    most_steps: int = 0
    step_over: float = 0
    """For each step that a block trains beyond `most_steps`."""

    def __post_init__(self) -> None:
        require_non_negative(self, "least_steps", "step_under", "most_steps", "step_over")
        if not all(0 <= cost <= LARGEST for cost in (*self.on_robot.values(), *self.without_robot.values())):
            raise ValueError("a robot's cost must be a finite number, at least 0")

    def of_lengths(self, trained: NDArray[np.int64]) -> NDArray[np.float64]:
        """For blocks that train so many steps."""
        under, over = np.maximum(self.least_steps - trained, 0), np.maximum(trained - self.most_steps, 0)
        return float(self.step_under) * under + float(self.step_over) * over


@dataclass(frozen=True)
class Patient:
    """A patient, their skills by name, and their limits. `unavailable` holds `[from, to)` windows in steps."""

    id: str
    skills: Mapping[str, Skill]
    _: KW_ONLY
    priority: float = 1
    avoid: tuple[str, ...] = ()
    unavailable: tuple[Window, ...] = ()
    min_steps: int = 0
    max_steps: int | None = None
    max_blocks: int | None = None
    max_block_steps: int | None = None
    tiring: Tiring | None = None
    extra_steps: float = 0
    """What they need beyond a robot's own time, both to get in and to get out."""
    helpers: int = 0
    """The people that they need to get in or out of any robot."""
    visit: tuple[float, float] | None = None
    """When they come and leave; by default, the whole session. Steps that are not whole round inward."""
    visit_steps: float | None = None
    """The length of an appointment inside the `visit`, which the plan chooses (rule 13)."""
    break_steps: int = 0
    """With a break, `max_block_steps` limits each stretch of a block, and not the whole (rule 12)."""
    costs: Costs = field(default_factory=Costs)

    def __post_init__(self) -> None:
        require_non_negative(self, "priority", "min_steps", "max_steps", "max_blocks")
        require_non_negative(self, "max_block_steps", "extra_steps", "helpers", "visit_steps", "break_steps")
        if self.visit is not None and not 0 <= self.visit[0] <= self.visit[1] <= LARGEST:
            raise ValueError("visit must begin at step 0 or later, and must not end before it begins")

    @property
    def has_costs(self) -> bool:
        costs = self.costs
        return bool(costs.on_robot or costs.without_robot or costs.step_under or costs.step_over)

    def counted(self, steps: int) -> float:
        """How far a block of so many steps moves them along a curve."""
        return self.tiring.counted(steps) if self.tiring else steps

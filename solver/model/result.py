"""The result of a solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from solver.model.plan import Plan, Share
from solver.model.rules import Rule

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

TOLERANCE = 1e-6
"""A plan is optimal when no plan can beat it by more than this, relatively."""


def slack(value: float) -> float:
    """How far above `value` a bound may lie and still prove it best."""
    return TOLERANCE * max(abs(value), 1e-3)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best plan found, if any, and what is known about it."""

    status: Status
    blocks: Plan = ()
    objective: float | None = None
    bound: float | None = None
    """No plan scores more than this."""
    gains: Mapping[str, float] = field(default_factory=dict)
    seconds: float = 0.0
    message: str = ""
    clash: tuple[Rule, ...] = ()
    """Where no plan exists: rules that cannot all hold."""
    share: Share | None = None
    """What the plan gives everyone, where rule 11 applies."""
    appointments: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """When each patient with `visit_steps` is to come and leave, in steps."""

    @property
    def has_plan(self) -> bool:
        """Whether `blocks` is a valid plan. It may still be an empty one."""
        return self.status in ("optimal", "feasible")

    @property
    def total_gain(self) -> float:
        """The sum of the patients' gains."""
        return sum(self.gains.values())

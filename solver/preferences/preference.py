"""One thing that the therapist likes, in minutes."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["switch", "keep_off", "put_on", "at_most", "at_least"]
_NEEDS: dict[Kind, tuple[str, ...]] = {
    "switch": ("minutes",),
    "keep_off": ("patient", "robot"),
    "put_on": ("patient", "robot"),
    "at_most": ("patient", "minutes"),
    "at_least": ("patient", "minutes"),
}
MOST_MINUTES = 1440


@dataclass(frozen=True, order=True)
class Preference:
    """A soft wish about plans.

    - `switch`: a switch must gain as much as `minutes` of training.
    - `keep_off`, `put_on`: the patient has no block on the robot, or has one.
    - `at_most`, `at_least`: each block of the patient trains for at most or at least `minutes`.
    """

    kind: Kind
    patient: str = ""
    robot: str = ""
    minutes: float = 0
    strength: float = 1
    """It falls toward 0 as the preference fades."""

    def __post_init__(self) -> None:
        if not 0 <= self.minutes <= MOST_MINUTES:
            raise ValueError(f"must have `minutes` from 0 to {MOST_MINUTES}")
        if not 0 < self.strength <= 1:
            raise ValueError("must have a `strength` above 0 and at most 1")
        for name in ("patient", "robot", "minutes"):
            if bool(getattr(self, name)) != (name in _NEEDS[self.kind]):
                verb = "must not have" if getattr(self, name) else "must have"
                raise ValueError(f"{verb} `{name}`, since its kind is {self.kind}")

    @property
    def subject(self) -> tuple[Kind, str, str]:
        """Two preferences with the same subject differ only in degree."""
        return self.kind, self.patient, self.robot

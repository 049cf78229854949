"""A weekly dose, and how far the week has got with it."""

from dataclasses import dataclass

from rehabgym_gui.clinic.reports import amounts


@dataclass(frozen=True)
class Dose:
    """A patient's weekly minutes in one skill. A skill that is trained without a prescription has a dose of 0."""

    person: str
    label: str
    skill: str
    minutes: float
    done: float = 0
    """The minutes trained in finished sessions of any group."""
    elsewhere: float = 0
    """The minutes planned in other groups, or in a session that has begun."""
    planned: float = 0
    """The minutes planned in the days to come."""

    @property
    def needed(self) -> float:
        """The minutes that the days to come must provide."""
        return max(0, round(self.minutes - self.done - self.elsewhere, 6))

    @property
    def owed(self) -> float:
        """The minutes that will still be missing if all goes as planned."""
        return max(0, round(self.needed - self.planned, 6))

    def shortfall(self) -> str:
        return f"{self.label} misses {self.owed:g} of {self.minutes:g} minutes of {self.skill}."


def cost(with_doses: float, without: float) -> str:
    """Describe what the doses cost, given the predicted gains of the same days with and without them."""
    if amounts.change(with_doses, without) >= 0:
        return "The doses seem to cost no predicted gain."
    return f"The doses cost about {amounts.percent(1 - with_doses / without)} of the predicted gain."

"""What a sheet's rows and columns are, and what typing into them does to a gym."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.widgets.cell_grid import Typed


@dataclass(frozen=True)
class Look:
    """What sets a cell apart, and the tooltip that says why."""

    filled_in: bool = False
    doubtful: bool = False
    remark: str = ""


@dataclass(frozen=True)
class Column:
    title: str
    show: Callable[[Gym, Any], str]
    put: Callable[[Gym, Any, str], Gym] | None
    """Takes the row's entry and the typed text. May raise `InputError`. Without it, nothing can be typed here."""
    hint: str = ""
    chars: int = 12
    rare: bool = False
    pick: Callable[[QWidget, Gym, Any], Gym] | None = None
    """Opens a picker in place of a text editor."""
    look: Callable[[Gym, Any], Look] | None = None
    other_titles: str = ""
    """What a pasted sheet may call it, with commas between."""
    skill: str = ""
    """The skill whose score it holds, or with `is_goal` whose goal."""
    is_goal: bool = False

    @property
    def plain_title(self) -> str:
        return self.title.replace("\n", " ")


@dataclass(frozen=True)
class Layout:
    name: str
    rows: Callable[[Gym], Sequence[Named]]
    columns: Callable[[Gym], list[Column]]
    add_row: Callable[[Gym], Gym] | None
    empty: str
    named_rows: bool = False
    """Whether the names stand in the margin."""
    new_row: str = ""
    """The words in an empty last row, into which one can type. Without them there is none."""

    def with_new_row(self, gym: Gym) -> Gym:
        if self.add_row is None:
            raise InputError("No row can be added here. Nothing was changed.")
        return self.add_row(gym)

    def typed_into(self, gym: Gym, cells: Sequence[Typed]) -> Gym:
        """The gym with all of these cells set, and with rows added as needed."""
        columns = self.columns(gym)
        for row, index, typed in cells:
            column, text = columns[index], typed.strip()
            while text and row >= len(self.rows(gym)):
                gym = self.with_new_row(gym)
            if column.put is None or row >= len(self.rows(gym)):
                continue
            entry = self.rows(gym)[row]
            try:
                if text != column.show(gym, entry):
                    gym = column.put(gym, entry, text)
            except InputError as error:
                place = f"{entry.label} (row {row + 1}), {column.plain_title}"
                raise InputError(f"{place}: {error} Nothing was changed.") from None
        return gym
